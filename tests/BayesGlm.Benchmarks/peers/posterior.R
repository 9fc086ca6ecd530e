source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
library(rstanarm)

data <- read_data()
fit_under <- function(...) stan_glm(y ~ ., binomial(), data, ..., cores = cores, refresh = 0, seed = 1)
has_default_prior <- "default" %in% commandArgs(trailingOnly = TRUE)
report(
  function() if (has_default_prior) fit_under() else fit_under(prior = normal(0, 2.5), prior_intercept = NULL),
  function(fit) colMeans(as.matrix(fit)),
  work = function(fit) min(apply(as.array(fit), 3, posterior::ess_bulk)) / 1000
)
