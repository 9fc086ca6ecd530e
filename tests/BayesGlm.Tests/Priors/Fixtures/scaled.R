# Writes scaled.json: the numbers of rstanarm's default priors, and posterior modes found by optim on plain densities.
# Run from this folder: Rscript scaled.R
suppressMessages({ library(rstanarm); library(lme4); library(jsonlite) })
sleep <- read.csv("../../../../samples/data/sleepstudy.csv")
quine <- read.csv("../../../../samples/data/quine.csv", stringsAsFactors = TRUE)
pure <- read.csv("../../Groups/Fixtures/Dyestuff2.csv", stringsAsFactors = TRUE)

peak <- function(start, density) {
  for (round in 1:4) start <- optim(start, density, method = "BFGS", control = list(fnscale = -1, reltol = 1e-15, ndeps = rep(1e-5, length(start))))$par
  start
}
scales <- function(formula, data, family) {
  priors <- prior_summary(stan_glm(formula, family, data, algorithm = "optimizing", seed = 1, refresh = 0))
  list(slopes = I(priors$prior$adjusted_scale), centre = priors$prior_intercept$location,
       intercept = c(priors$prior_intercept$adjusted_scale, 2.5)[1], sigma = c(priors$prior_aux$adjusted_scale, 0)[1])
}
x <- model.matrix(~ eth + sex + age, quine)
counts <- scales(days ~ eth + sex + age, quine, poisson())
weak <- function(b) dnorm(sum(colMeans(x) * b), 0, 2.5, log = TRUE) + sum(dnorm(b[-1], 0, counts$slopes, log = TRUE))
poisson_of <- function(b) sum(dpois(quine$days, exp(x %*% b), log = TRUE))
start <- c(2.8, rep(0, 5))

student <- function(b) poisson_of(b) + sum(dt((b[-1] - 0.1) / 0.5, 3, log = TRUE))
of_student <- peak(start, student)
negbin <- peak(c(start, 0), function(p) sum(dnbinom(quine$days, exp(-2 * p[7]), mu = exp(x %*% p[1:6]), log = TRUE)) + weak(p[1:6]) + p[7] - exp(p[7]))

# REML in the logs of both standard deviations, with a half-normal(2) on the batches' and an exponential(0.5) on the rows'.
reml <- peak(c(0, 1), function(p) {
  v <- exp(2 * p[1]) * outer(pure$Batch, pure$Batch, "==") + exp(2 * p[2]) * diag(30)
  r <- pure$Yield - mean(pure$Yield)
  -(determinant(v)$modulus[1] + log(sum(solve(v))) + sum(r * solve(v, r))) / 2 + sum(p) - exp(2 * p[1]) / 8 - exp(p[2]) / 2
})

write_json(list(
  normal = scales(Reaction ~ Days + I(Days^2), sleep, gaussian()), counts = counts,
  weak = peak(start, function(b) poisson_of(b) + weak(b)),
  student = of_student, studentErrors = unname(sqrt(diag(solve(-optimHess(of_student, student))))),
  negbin = c(negbin[1:6], exp(-2 * negbin[7])), reml = exp(reml)
), "scaled.json", auto_unbox = TRUE, digits = 12, pretty = TRUE)
