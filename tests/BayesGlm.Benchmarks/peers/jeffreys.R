source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
library(brglm2)

data <- read_data()
report(function() glm(y ~ ., binomial(), data, method = "brglmFit", type = "MPL_Jeffreys"), coef)
