# Writes smoothing.json: what the loo package makes of log-likelihoods that the tests rebuild.
# Run from this folder: Rscript smoothing.R
series <- function(n, correlation, seed = 1) {
  r <- seed
  x <- numeric(n + 1)
  for (t in 1:n) {
    r <- (16807 * r) %% 2147483647
    x[t + 1] <- correlation * x[t] + sqrt(1 - correlation^2) * qnorm(r / 2147483647)
  }
  x[-1]
}

# The log-likelihood is -(spread * x - shift)^2 / 2. A chain that sticks repeats each draw. Chains = 0 means independent draws.
smooth <- function(name, chains, draws, correlation, spread, shift, repeats = 1) {
  x <- rep(series(draws / repeats, correlation, 48271), each = repeats)
  ll <- matrix(-(spread * x - shift)^2 / 2)
  efficiency <- if (chains == 0) 1 else loo::relative_eff(exp(ll - max(ll)), rep(1:chains, each = draws / chains))
  fit <- suppressWarnings(loo::loo(ll, r_eff = efficiency, save_psis = TRUE))
  weights <- sort(weights(fit$psis_object), decreasing = TRUE)
  list(
    name = name, chains = chains, draws = draws, correlation = correlation, spread = spread, shift = shift, repeats = repeats,
    efficiency = efficiency, k = fit$diagnostics$pareto_k, elpd = fit$pointwise[[1, "elpd_loo"]], logWeights = weights[c(1, 2, 10, 19, draws)]
  )
}

# Row i has the log density -(y - centre)^2 / (2 scale^2) - log(scale) under each model.
stack <- function(name, centres, scales) {
  y <- series(200, 0, 48271)
  lpd <- mapply(function(centre, scale) -(y - centre)^2 / (2 * scale^2) - log(scale), centres, scales)
  weights <- loo::stacking_weights(lpd, optim_control = list(reltol = 1e-15, maxit = 10000))
  list(name = name, centres = centres, scales = scales, weights = as.numeric(weights))
}

jsonlite::write_json(list(
  smoothing = list(
    smooth("light", 4, 4000, 0.3, 0.1, 0.5),
    smooth("moderate", 4, 4000, 0.6, 0.5, 1.5),
    smooth("heavy", 4, 4000, 0, 1.2, 2),
    smooth("wild", 2, 1000, 0.2, 3, 9),
    smooth("antithetic", 4, 2000, -0.5, 0.3, 2),
    smooth("sticky", 4, 1000, 0.98, 0.4, 1),
    smooth("repeated draws", 4, 2400, 0.2, 0.5, 1, repeats = 3),
    smooth("one chain", 1, 1001, 0.5, 0.6, 0),
    smooth("independent", 0, 4000, 0, 0.7, 1),
    smooth("few", 0, 100, 0, 0.5, 1)
  ),
  stacking = list(
    stack("two", c(-0.6, 0.9), c(1, 1)),
    stack("three", c(-1, 0, 1), c(0.8, 0.5, 0.8)),
    stack("one left out", c(-0.5, 0.5, 4), c(0.9, 0.9, 1))
  )
), "smoothing.json", digits = NA, auto_unbox = TRUE, pretty = TRUE)
