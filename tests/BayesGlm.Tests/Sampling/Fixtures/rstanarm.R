# Writes rstanarm.json: posterior means and standard deviations from long runs of rstanarm, with their Monte Carlo errors.
# The intercept is flat, and the slopes are flat or independent normals with mean 0. Run from this folder: Rscript rstanarm.R
library(rstanarm)

run <- function(data, formula, family, slope_sd = NULL) {
  rows <- read.csv(file.path("../../../../samples/data", paste0(data, ".csv")))
  fit <- stan_glm(
    as.formula(formula), family, rows, prior = if (!is.null(slope_sd)) normal(0, slope_sd), prior_intercept = NULL,
    iter = 26000, warmup = 1000, seed = 1, refresh = 0
  )
  summary <- posterior::summarise_draws(as.array(fit), "mean", "sd", "mcse_mean", "mcse_sd")
  list(
    data = data, formula = formula, link = family$link, slopeSd = slope_sd, names = summary$variable,
    means = c(unclass(summary$mean)), sds = c(unclass(summary$sd)),
    meanErrors = c(unclass(summary$mcse_mean)), sdErrors = c(unclass(summary$mcse_sd))
  )
}

jsonlite::write_json(list(
  run("vaso", "y ~ log(volume) + log(rate)", binomial(), 2.5),
  run("separated", "y ~ x", binomial(), 2.5),
  run("ingots", "cbind(failed, not_failed) ~ age", binomial("probit")),
  run("british-doctors", "deaths ~ factor(age) + smoker + offset(log(person_years))", poisson())
), "rstanarm.json", digits = 6, auto_unbox = TRUE, null = "null", pretty = TRUE)
