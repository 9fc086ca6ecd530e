source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
library(rstanarm)

data <- read_data()
report(
  function() stan_glm(y ~ ., binomial(), data, prior = normal(0, 2.5), prior_intercept = NULL, cores = cores, refresh = 0, seed = 1),
  function(fit) colMeans(as.matrix(fit)),
  work = function(fit) min(apply(as.array(fit), 3, posterior::ess_bulk)) / 1000
)
