# Writes diagnostics.json: what the posterior and coda packages say of series that the tests rebuild.
# Run from this folder: Rscript diagnostics.R
series <- function(n, correlation) {
  r <- 1
  x <- numeric(n + 1)
  for (t in 1:n) {
    r <- (16807 * r) %% 2147483647
    x[t + 1] <- correlation * x[t] + r / 2147483647 - 0.5
  }
  x[-1]
}

describe <- function(name, chains, length, correlation, shift = 0, shape = "plain") {
  x <- matrix(series(chains * length, correlation), length) + rep(shift * (1:chains - 1), each = length)
  x <- switch(shape, plain = x, skewed = exp(3 * x), tied = floor(8 * x))
  list(
    name = name, chains = chains, length = length, correlation = correlation, shift = shift, shape = shape,
    mean = mean(x), sd = sd(x), quantiles = unname(quantile(x, c(0, 0.025, 0.3, 0.5, 0.975, 1))),
    shortest = c(coda::HPDinterval(coda::mcmc(c(x)), 0.9)),
    rhat = posterior::rhat(x), bulk = posterior::ess_bulk(x), tail = posterior::ess_tail(x), error = posterior::mcse_mean(x),
    geweke = I(apply(x, 2, function(chain) unname(coda::geweke.diag(coda::mcmc(chain))$z)))
  )
}

jsonlite::write_json(list(
  describe("one chain", 1, 1000, 0.7),
  describe("odd length", 4, 251, 0.5),
  describe("sticky", 2, 300, 0.99),
  describe("antithetic", 4, 200, -0.3),
  describe("capped", 2, 200, -0.9),
  describe("unmixed", 3, 100, 0.2, shift = 0.4),
  describe("skewed", 4, 250, 0.6, shape = "skewed"),
  describe("tied", 4, 250, 0.8, shape = "tied")
), "diagnostics.json", digits = NA, auto_unbox = TRUE, pretty = TRUE)
