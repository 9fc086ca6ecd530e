source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
suppressMessages(library(geepack))

data <- read_data()
formula <- reformulate(setdiff(names(data), c("y", "id")), "y")
report(function() geeglm(formula, binomial(), data, id = id, corstr = arguments[2]), coef)
