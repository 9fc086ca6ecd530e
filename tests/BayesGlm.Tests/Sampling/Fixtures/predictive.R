# Prints the numbers that PredictiveTests and PredictiveCheckTests expect. Run it from the root of the checkout.
options(digits = 10)
sample_data <- function(name) read.csv(file.path("samples", "data", paste0(name, ".csv")), stringsAsFactors = TRUE)

# The chain ladder as an over-dispersed Poisson model, with its analytic prediction error.
cells <- sample_data("claims-triangle")
future <- is.na(cells$paid)
fit <- glm(paid ~ factor(origin) + factor(development), quasipoisson, cells, epsilon = 1e-14)
phi <- summary(fit)$dispersion
x <- model.matrix(~ factor(origin) + factor(development), cells)[future, ]
mu <- drop(exp(x %*% coef(fit)))
error <- sqrt(phi * sum(mu) + drop(mu %*% x %*% vcov(fit) %*% t(x) %*% mu))
print(c(dispersion = phi, reserve = sum(mu), error = error))

# Its exact moments under a flat prior. In units of phi, each origin's expected claims to date are gamma, the inverse of each
# development factor is beta, and all are independent.
paid <- matrix(cells$paid / phi, 10, byrow = TRUE)
cumulative <- t(apply(paid, 1, cumsum))
a <- colSums(paid, na.rm = TRUE)[-1]
b <- sapply(1:9, function(j) sum(cumulative[1:(10 - j), j]))
f1 <- (a + b - 1) / (b - 1)
f2 <- f1 * (a + b - 2) / (b - 2)
latest <- rowSums(paid, na.rm = TRUE)
ahead <- function(i) 1:9 > 10 - i
growth <- sapply(1:10, function(i) prod(f1[ahead(i)]))
together <- outer(1:10, 1:10, Vectorize(function(i, k)
  prod(f2[ahead(i) & ahead(k)], f1[xor(ahead(i), ahead(k))]) - growth[i] - growth[k] + 1))
expected <- sum(latest * (growth - 1))
variance <- sum((outer(latest, latest) + diag(latest)) * together) - expected^2 + expected
print(phi * c(mean = expected, sd = sqrt(variance)))

# Replicates of a negative binomial model. The prior of 1 / sqrt(size) is put right by importance weights.
pupils <- sample_data("quine")
draws <- rstanarm::stan_glm(days ~ eth + sex + age + lrn, rstanarm::neg_binomial_2, pupils, prior = NULL, prior_intercept = NULL,
  prior_aux = NULL, chains = 1, iter = 41000, warmup = 1000, seed = 1, refresh = 0)
size <- as.matrix(draws)[, "reciprocal_dispersion"]
weight <- exp(-1 / sqrt(size)) * size^-1.5
replicates <- rstanarm::posterior_predict(draws, seed = 1)
for (statistic in list(function(y) sum(y == 0), sd)) {
  values <- apply(replicates, 1, statistic)
  centre <- weighted.mean(values, weight)
  print(c(observed = statistic(pupils$days), mean = centre, sd = sqrt(weighted.mean((values - centre)^2, weight)),
    atLeast = weighted.mean(values >= statistic(pupils$days), weight)))
}
