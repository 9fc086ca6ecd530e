source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
suppressMessages(library(glmnet))

data <- read_data()
y <- data$y
x <- as.matrix(data[names(data) != "y"])

# Given its lambdas, glmnet does not end the path early.
deviations <- sqrt(colMeans(x^2) - colMeans(x)^2)
lambda <- max(abs(crossprod(x, y - mean(y))) / deviations) / nrow(x) * 0.01^(0:99 / 99)
report(function() glmnet(x, y, "binomial", lambda = lambda), function(fit) as.vector(coef(fit)[, c(25, 50, 75, 100)]))
