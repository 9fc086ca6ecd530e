source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
suppressMessages(library(mgcv))

data <- read_data()
formula <- y ~ s(x1, bs = "cr") + s(x2, bs = "cr") + s(x3, bs = "cr") + s(x4, bs = "cr")
report(function() bam(formula, binomial(), data, discrete = TRUE, nthreads = parallel::detectCores()),
       function(fit) as.vector(predict(fit, data[1:20, ])))
