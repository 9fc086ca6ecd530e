# Writes every-family.json: the posterior quartiles and standard deviations of the models of SampleTests.cs, by importance
# sampling around the mode. Run in this folder; needs jsonlite.
set.seed(1)
i <- 0:23
x <- i / 12
y <- 1 + (i * 7) %% 11 + (i * i) %% 5 * (i %% 3) * 2
hit <- as.numeric((i * 7) %% 5 < 2)
kind <- (i * i) %% 7 %% 3

# Each log density takes a matrix with a column for each point: the coefficients, then any log dispersion or log size.
predictor <- function(p, first = 1) cbind(1, x) %*% p[first + 0:1, , drop = FALSE]
positive <- function(value) ifelse(value > 0, value, NaN)
square <- function(eta) positive(eta)^2
reciprocal <- function(eta) 1 / eta
third <- function(p) rep(exp(p[3, ]), each = length(x))
total <- function(terms) colSums(matrix(terms, length(x)))

normal <- function(mean) function(p) total(dnorm(y, mean(predictor(p)), sqrt(third(p)), log = TRUE))
gamma <- function(mean) function(p) total(dgamma(y, 1 / third(p), scale = positive(mean(predictor(p))) * third(p), log = TRUE))
inverse_gaussian <- function(mean) function(p) total(-(y / mean(predictor(p)) - 1)^2 / (2 * y * third(p)) - log(third(p)) / 2)
negative_binomial <- function(mean) function(p) {
  total(dnbinom(y, third(p), mu = mean(predictor(p)), log = TRUE)) - exp(-p[3, ] / 2) - p[3, ] / 2
}
poisson <- function(mean) function(p) total(dpois(y, mean(predictor(p)), log = TRUE))
binomial <- function(mean) function(p) total(dbinom(hit, 1, mean(predictor(p)), log = TRUE))
multinomial <- function(p) {
  total((kind == 1) * predictor(p) + (kind == 2) * predictor(p, 3) - log(1 + exp(predictor(p)) + exp(predictor(p, 3))))
}
proper <- function(density) function(p) density(p) - colSums(p[1:2, , drop = FALSE]^2) / (2 * 3^2)

top <- function(density, start) {
  cost <- function(p) -suppressWarnings(density(cbind(p)))
  for (round in 1:3) start <- optim(start, cost, control = list(reltol = 1e-14, maxit = 1e4))$par
  list(point = start, covariance = solve(optimHess(start, cost, control = list(ndeps = rep(1e-5, length(start))))))
}

# A quasi-likelihood, divided by Pearson's dispersion at its maximum.
quasi <- function(response, mean, variance, term, start) {
  density <- function(p) total(term(mean(predictor(p))))
  mu <- mean(predictor(cbind(top(density, start)$point)))
  function(p) density(p) / (sum((response - mu)^2 / variance(mu)) / (length(x) - 2))
}

# The proposal is a t distribution, moved and scaled to the moments of the round before.
summarise <- function(density, start, coefficients = 2, freedom = 4) {
  fit <- top(density, start)
  size <- length(start)
  for (count in c(2e4, 2e4, 5e5)) {
    z <- matrix(rnorm(size * count), size) * rep(sqrt(freedom / rchisq(count, freedom)), each = size)
    p <- fit$point + t(chol(fit$covariance)) %*% z
    log_weight <- suppressWarnings(density(p)) + (freedom + size) / 2 * log1p(colSums(z^2) / freedom)
    weight <- ifelse(is.finite(log_weight), exp(log_weight - max(log_weight[is.finite(log_weight)])), 0)
    weighted <- cov.wt(t(p), weight)
    fit <- list(point = weighted$center, covariance = weighted$cov)
  }
  stopifnot(sum(weight)^2 / sum(weight^2) > 1e5)
  quartile <- function(share) sapply(1:coefficients, function(j) {
    rising <- order(p[j, ])
    p[j, rising][which.max(cumsum(weight[rising]) >= share * sum(weight))]
  })
  list(lower = quartile(0.25), upper = quartile(0.75), sds = unname(sqrt(diag(fit$covariance)))[1:coefficients])
}

cloglog <- function(eta) -expm1(-exp(eta))
tangent <- function(eta) ifelse(abs(eta) < pi / 2, tan(eta), NaN)
whittemore <- function(eta) 1 - 1 / (1 + pmax(exp(eta) - 0.1, 0))
bernoulli <- function(mu) dbinom(hit, 1, mu, log = TRUE)

jsonlite::write_json(list(
  "normal, identity link" = summarise(normal(identity), c(8, 0, 3)),
  "normal, log link" = summarise(proper(normal(exp)), c(2, 0, 3)),
  "normal, inverse link" = summarise(proper(normal(reciprocal)), c(0.1, 0, 3)),
  "normal, sqrt link" = summarise(normal(square), c(3, 0, 3)),
  "Poisson, log link" = summarise(poisson(exp), c(2, 0)),
  "Poisson, identity link" = summarise(poisson(positive), c(8, 0)),
  "quasi-Poisson, sqrt link" = summarise(quasi(y, square, identity, function(mu) y * log(mu) - mu, c(3, 0)), c(3, 0)),
  "gamma, inverse link" = summarise(gamma(reciprocal), c(0.1, 0, -1)),
  "gamma, log link" = summarise(gamma(exp), c(2, 0, -1)),
  "gamma, identity link" = summarise(proper(gamma(identity)), c(8, 0, -1)),
  "inverse Gaussian, 1/mu^2 link" = summarise(inverse_gaussian(function(eta) eta^-0.5), c(0.01, 0, -2)),
  "inverse Gaussian, log link" = summarise(proper(inverse_gaussian(exp)), c(2, 0, -2)),
  "Tweedie(1.5), log link" = summarise(quasi(y, exp, function(mu) mu^1.5, function(mu) -2 * (y + mu) / sqrt(mu), c(2, 0)), c(2, 0)),
  "quadratic(1, 0, 1), canonical link" = summarise(
    quasi(y, tangent, function(mu) 1 + mu^2, function(mu) y * atan(mu) - log1p(mu^2) / 2, c(1.4, 0)), c(1.4, 0)
  ),
  "negative binomial, log link" = summarise(negative_binomial(exp), c(2, 0, 1)),
  "negative binomial, sqrt link" = summarise(proper(negative_binomial(square)), c(3, 0, 1)),
  "binomial, probit link" = summarise(binomial(pnorm), c(0, 0)),
  "binomial, log link" = summarise(binomial(exp), c(-1, 0)),
  "quasi-binomial, cloglog link" = summarise(quasi(hit, cloglog, function(mu) mu * (1 - mu), bernoulli, c(-1, 0)), c(-1, 0)),
  "binomial, cauchit link" = summarise(proper(binomial(pcauchy)), c(0, 0)),
  "binomial, Whittemore(0.1) link" = summarise(proper(binomial(whittemore)), c(0, 0)),
  "multinomial, logit link" = summarise(multinomial, c(0, 0, 0, 0), coefficients = 4)
), "every-family.json", digits = I(5), pretty = TRUE)
