source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
library(rstanarm)

data <- transform(read_data(), livch = factor(livch), district = factor(district))

# The last parameter is the districts' variance.
draws_of <- function(fit) {
  draws <- as.array(fit)
  draws[, , dim(draws)[3]] <- sqrt(draws[, , dim(draws)[3]])
  draws
}
report(
  function() stan_glmer(
    y ~ age + I(age^2) + urban + livch + (1 | district), data, binomial(),
    prior = normal(0, 2.5), prior_intercept = normal(0, 2.5), prior_covariance = decov(shape = 1, scale = 1),
    adapt_delta = 0.8, warmup = 500, iter = 1500, cores = cores, refresh = 0, seed = 1),
  function(fit) { means <- apply(draws_of(fit), 3, mean); means[c(1:7, length(means))] },
  work = function(fit) min(apply(draws_of(fit), 3, posterior::ess_bulk)) / 1000
)
