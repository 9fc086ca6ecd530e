# Run from this folder.
suppressMessages({ library(geepack); library(jsonlite) })
write <- function(data, name) write.csv(data, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
write(with(ohio, data.frame(id, age, smoke, ill = resp)), "ohio")
write(dietox[c("Pig", "Time", "Cu", "Weight")], "dietox")

set.seed(7)
sizes <- sample(1:7, 60, TRUE); id <- rep(seq_along(sizes), sizes); n <- length(id)
u <- pnorm(0.6 * rnorm(60)[id] + 0.8 * rnorm(n))
made <- data.frame(id, visit = unlist(lapply(sizes, function(m) sort(sample(9, m)))), x = round(rnorm(n), 2),
                   f = sample(c("a", "b", "c"), n, TRUE), years = round(runif(n, 0.5, 2), 1), w = round(runif(n, 0.3, 3), 1),
                   trials = sample(2:12, n, TRUE), copies = sample(3, n, TRUE), design = sample(3, 60, TRUE)[id])
made <- within(made, {
  eta <- 0.3 * x + 0.4 * (f == "b")
  day <- round(30 * visit + runif(n, -8, 8), 1)
  y <- round(eta + qnorm(u) / sqrt(w), 3); events <- qnbinom(u, 4, mu = 3 * years * exp(eta))
  amount <- round(qgamma(u, 4, 4 / exp(eta)), 3); yes <- as.numeric(u > plogis(0.5 - eta)); wins <- qbinom(u, trials, plogis(eta))
  swing <- round(eta + unlist(lapply(sizes, function(m) arima.sim(list(ar = -0.5), m))), 3)
  rm(eta)
})
write(made, "made-up")

by_geepack <- function(formula, data, family, corstr, ...) {
  frame <- glm(formula, family, data)
  fit <- geese.fit(model.matrix(frame), frame$y, data$id, weights = frame$prior.weights, family = family, corstr = corstr,
                   offset = if (is.null(frame$offset)) 0 * frame$y else frame$offset,
                   control = geese.control(epsilon = 1e-11, maxit = 500), ...)
  stopifnot(fit$error == 0)
  list(estimates = I(unname(fit$beta)), errors = I(sqrt(diag(fit$vbeta))), correlation = unname(fit$alpha))
}
pigs <- transform(dietox, id = Pig)
wheeze <- transform(ohio, ill = resp)
both <- function(name, fit, ...) setNames(list(fit(..., corstr = "exchangeable"), fit(..., corstr = "ar1")),
                                          paste(name, c("Exchangeable", "Autoregressive")))
save <- function(fits, name) write_json(fits, paste0(name, ".json"), auto_unbox = TRUE, digits = 12, pretty = TRUE)
save(c(
  both("ohio", by_geepack, ill ~ age * smoke, wheeze, binomial()),
  both("dietox", by_geepack, Weight ~ Time + Cu, pigs, gaussian()),
  both("exposure", by_geepack, events ~ x + f + offset(log(years)), made, poisson()),
  both("probit", by_geepack, yes ~ x * f, made, binomial("probit")),
  both("gamma", by_geepack, amount ~ x + f, made, Gamma()),
  both("negative", by_geepack, swing ~ x, made, gaussian()),
  list("visits Autoregressive" = by_geepack(events ~ x, made, poisson(), "ar1", waves = made$visit),
       # From its usual start of 0, geepack cannot move unless two times are 1 apart.
       "days Autoregressive" = by_geepack(events ~ x, made, poisson(), "ar1", corp = made$day, alpha = 0.97))
), "geepack")

# The same equations with a dense matrix for each cluster. A prior gives its score and information at unit dispersion.
dense <- function(formula, family, corstr, weights = rep(1, n), sampling = rep(1, n), prior = NULL, dispersion = 1) {
  frame <- glm(formula, family, cbind(made, weights), weights = weights)
  X <- model.matrix(frame); beta <- coef(frame); w <- frame$prior.weights * sampling
  clusters <- split(seq_len(n), id)
  pairs <- do.call(rbind, lapply(clusters[sizes > 1], function(rows) t(combn(rows, 2))))
  lag <- if (corstr == "ar1") pairs[, 2] - pairs[, 1] else 1
  for (step in 1:200) {
    eta <- drop(X %*% beta); mu <- family$linkinv(eta); root <- sqrt(w / family$variance(mu))
    r <- root * (frame$y - mu); D <- X * root * family$mu.eta(eta)
    products <- r[pairs[, 1]] * r[pairs[, 2]] / (sum(r^2) / sum(sampling))
    alpha <- uniroot(function(a) sum(lag * a^(lag - 1) * (products - sampling[pairs[, 1]] * a^lag)), c(0, 0.99), tol = 1e-15)$root
    parts <- lapply(clusters, function(rows) {
      apart <- abs(outer(rows, rows, "-"))
      crossprod(D[rows, , drop = FALSE], solve(alpha^(if (corstr == "ar1") apart else sign(apart)), cbind(r, D)[rows, , drop = FALSE]))
    })
    own <- if (is.null(prior)) list(score = 0, information = 0) else prior(beta, X, mu)
    total <- Reduce(`+`, parts); bread <- solve(total[, -1] + dispersion * own$information)
    beta <- beta + drop(bread %*% (total[, 1] + dispersion * own$score))
  }
  scores <- scale(t(sapply(parts, function(part) part[, 1])), scale = FALSE)
  covariance <- bread %*% (crossprod(scores) + dispersion^2 * own$information) %*% bread
  list(estimates = I(unname(beta)), errors = I(unname(sqrt(diag(covariance)))), correlation = alpha)
}
agree <- function(a, b) stopifnot(isTRUE(all.equal(unlist(a), unlist(b), tolerance = 1e-8)))
agree(both("", dense, amount ~ x + f, Gamma()), both("", by_geepack, amount ~ x + f, made, Gamma()))

# With unequal weights geepack estimates another correlation. Given this one, it agrees.
weighted <- dense(cbind(wins, trials - wins) ~ x + f, binomial(), "exchangeable")
given <- by_geepack(cbind(wins, trials - wins) ~ x + f, made, binomial(), "fixed", zcor = rep(weighted$correlation, sum(choose(sizes, 2))))
agree(weighted[1:2], given[1:2])

normal <- function(beta, X, mu) { P <- diag(c(0, rep(1 / 0.2^2, ncol(X) - 1))); list(score = -drop(P %*% beta), information = P) }
beliefs <- function(X, mu, mean, size) list(score = colSums(X * size * (mean - mu)), information = crossprod(X * sqrt(size * mu * (1 - mu))))
at_rows <- function(beta, X, mu) beliefs(X, mu, 0.3, 0.25)
at_points <- function(beta, X, mu) { P <- cbind(1, c(-2, 2)); beliefs(P, plogis(drop(P %*% beta)), c(0.3, 0.6), 20) }
jeffreys <- function(beta, X, mu) list(score = colSums(X * hat(X * sqrt(mu * (1 - mu)), FALSE) * (0.5 - mu)), information = 0)

# The dispersion at the mode of independent rows.
X <- model.matrix(~ x + f, made); phi <- 1
for (step in 1:100) phi <- sum((made$y - X %*% solve(crossprod(X) + phi * normal(rep(0, 4), X)$information, crossprod(X, made$y)))^2) / (n - 4)
size <- MASS::glm.nb(events ~ x + f, made, control = glm.control(1e-13, 200))$theta
tweedie <- quasi("log", list(name = "power", varfun = function(mu) mu^1.5, validmu = function(mu) TRUE, initialize = quote(mustart <- y + 0.1),
                             dev.resids = function(y, mu, wt) 4 * wt * (sqrt(y) - sqrt(mu))^2 / sqrt(mu)))
save(c(
  both("precision", dense, y ~ x + f, gaussian(), weights = made$w),
  both("sampling", dense, events ~ x + f, poisson(), sampling = made$design),
  both("trials", dense, cbind(wins, trials - wins) ~ x + f, binomial()),
  both("negative-binomial", dense, events ~ x + f, MASS::negative.binomial(size)),
  both("inverse-gaussian", dense, amount ~ x + f, inverse.gaussian("log")),
  both("tweedie", dense, events ~ x + f, tweedie),
  both("normal-prior", dense, yes ~ x + f, binomial(), prior = normal),
  both("weighed-prior", dense, y ~ x + f, gaussian(), prior = normal, dispersion = phi),
  both("at-rows", dense, yes ~ x + f, binomial(), prior = at_rows),
  both("at-points", dense, yes ~ x, binomial(), prior = at_points),
  both("jeffreys", dense, yes ~ x + f, binomial(), prior = jeffreys)
), "dense")
