source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
library(glmmTMB)

data <- read_data()
formula <- reformulate(grep("^x", names(data), value = TRUE), quote(cbind(successes, failures)))
report(
  function() glmmTMB(formula, data, betabinomial(), control = glmmTMBControl(parallel = cores)),
  function(fit) c(fixef(fit)$cond, sigma(fit))
)
