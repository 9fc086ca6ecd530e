# Writes awkward-counts.json: generated multinomial and negative binomial units, with the maximum of each marginal
# likelihood found from many starts in plain R. Usage: Rscript awkward-counts.R [sets of each kind] [seed]
library(numDeriv)
arguments <- as.integer(commandArgs(TRUE))
sets <- if (length(arguments) > 0) arguments[1] else 16
set.seed(if (length(arguments) > 1) arguments[2] else 1)
pick <- function(values) values[[sample.int(length(values), 1)]]

# The log of the rising factorial a (a + 1) ... over y terms, which keeps its digits for a large a.
rise <- function(a, y) ifelse(y > 0, lgamma(pmax(y, 1e-9)) - lbeta(a, pmax(y, 1e-9)), 0)

dirichlet_multinomial <- function(y, p, lambda) {
  n <- rowSums(y)
  lfactorial(n) - rowSums(lfactorial(y)) +
    if (is.finite(lambda)) rowSums(rise(lambda * p, y)) - rise(lambda, n) else rowSums(ifelse(y > 0, y * log(p), 0))
}

# A count that is the sum of w others, each of size k and of a mean whose prior has the mean m.
beta_negative_binomial <- function(y, m, w, lambda, k) {
  if (!is.finite(lambda)) return(dnbinom(y, size = w * k, mu = w * m, log = TRUE))
  if (!is.finite(k)) return(dnbinom(y, size = lambda * m, mu = w * m, log = TRUE))
  a <- lambda * m; b <- lambda * k + 1
  rise(w * k, y) - lfactorial(y) + lbeta(a + y, b + w * k) - lbeta(a, b)
}

stopifnot(all.equal(beta_negative_binomial(0:9, 2.5, 3, 0.7, 1.5), extraDistr::dbnbinom(0:9, 4.5, 2.05, 1.75, log = TRUE)))

# The best of several climbs, finished by Newton's method. Logs of precisions and sizes stay within 12 of 0.
climb <- function(f, starts, logs) {
  g <- function(theta) { value <- suppressWarnings(-f(theta)); if (is.finite(value)) value else 1e100 }
  bound <- c(rep(Inf, length(starts[[1]]) - logs), rep(12, logs))
  ends <- lapply(starts, nlminb, objective = g, lower = -bound, upper = bound, control = list(iter.max = 500, eval.max = 1000))
  theta <- ends[[which.min(sapply(ends, `[[`, "objective"))]]$par
  for (step in 1:2) {
    moved <- tryCatch(theta - solve(curvature(g, theta), grad(g, theta, method.args = steps)), error = function(e) theta)
    if (isTRUE(max(abs(moved - theta)) < 0.1 && g(moved) <= g(theta) + 1e-6)) theta <- moved
  }
  list(theta = theta, value = f(theta))
}
steps <- list(eps = 0.02, d = 0, zero.tol = Inf)
curvature <- function(g, theta) hessian(g, theta, method.args = steps)

# A limit wins unless a point with more parameters is clearly higher.
best <- function(fits) fits[[which.max(sapply(fits, function(fit) fit$value - 1e-6 * length(fit$theta)))]]

# The estimates, and the first units' means with their variances by Kass and Steffey's formula.
describe <- function(fit, columns, posterior) {
  result <- list(logLikelihood = fit$value, precision = fit$lambda, coefficients = I(fit$theta[1:columns]))
  covariance <- tryCatch(solve(curvature(function(theta) -fit$f(theta), fit$theta)), error = function(e) NULL)
  at <- posterior(fit$theta)
  result$means <- I(at$mean)
  if (is.finite(fit$lambda) && !is.null(covariance) && all(diag(covariance) > 0)) {
    slopes <- jacobian(function(theta) posterior(theta)$mean, fit$theta, method.args = steps)
    result$errors <- I(sqrt(diag(covariance)) * c(rep(1, columns), exp(fit$theta[-(1:columns)])))
    result$variances <- I(at$variance + rowSums((slopes %*% covariance) * slopes))
  }
  result
}

multinomial <- function(index) {
  n <- pick(list(6, 15, 40)); categories <- pick(list(2, 3, 3, 4, 6)); lambda <- pick(list(0.3, 2, 20, 300, 1e9))
  if (index == 1) { n <- 40; categories <- 3; lambda <- 8 }
  repeat {
    x <- round(rnorm(n), 2); X <- cbind(1, x)
    trials <- pmax(1, round(exp(rnorm(n, log(pick(list(4, 30, 1e4))), pick(list(0, 0.5, 2))))))
    shares <- function(beta) { odds <- exp(cbind(0, X %*% matrix(beta, 2))); odds / rowSums(odds) }
    truth <- shares(rnorm(2 * (categories - 1), 0, pick(list(0.3, 1.2))))
    y <- t(sapply(1:n, function(i) rmultinom(1, trials[i], rgamma(categories, lambda * truth[i, ]) + 1e-300)))
    if (all(colSums(y > 0) >= 4) && any(rowSums(y > 0) > 1)) break
  }
  copies <- if (index %% 4 == 0) sample(1:5, n, TRUE) else rep(1, n)
  columns <- 2 * (categories - 1)
  fit_with <- function(free) {
    lambda_of <- function(theta) if (free) exp(theta[columns + 1]) else Inf
    f <- function(theta) sum(copies * dirichlet_multinomial(y, shares(theta[1:columns]), lambda_of(theta)))
    fit <- climb(f, if (free) lapply(c(-1, 2, 6), function(t) c(rep(0, columns), t)) else list(rep(0, columns)), free)
    c(fit, list(f = f, lambda = lambda_of(fit$theta), lambda_of = lambda_of))
  }
  fit <- best(list(fit_with(FALSE), fit_with(TRUE)))
  if (index == 1) {
    # VGAM's likelihood lacks the multinomial coefficients, has the last category as its baseline, and takes logit(1 / (1 + lambda)).
    p <- shares(fit$theta[1:columns]); eta <- cbind(log(p[, -categories] / p[, categories]), -log(fit$lambda))
    peer <- VGAM::dirmultinomial()@loglikelihood(NULL, y / trials, trials, eta = eta, extra = list(n2 = trials))
    stopifnot(all.equal(peer + sum(lfactorial(trials)) - sum(lfactorial(y)), fit$value))
  }
  posterior <- function(theta) {
    lambda <- fit$lambda_of(theta); own <- trials / (trials + lambda)
    mean <- own * y / trials + (1 - own) * shares(theta[1:columns])
    list(mean = c(t(mean[1:2, ])), variance = c(t((mean * (1 - mean) / (trials + lambda + 1))[1:2, ])))
  }
  c(list(kind = "multinomial", x = x, counts = t(y), copies = copies), describe(fit, columns, posterior))
}

negative_binomial <- function(index, gives_size) {
  n <- pick(list(10, 30, 80)); size <- pick(list(0.4, 2, 15)); lambda <- pick(list(0.7, 3, 30, 1e9)) / pick(list(1, size))
  link <- if (index %% 5 == 0) "sqrt" else "log"
  inverse <- if (link == "log") exp else function(eta) ifelse(eta > 0, eta^2, NaN)
  repeat {
    x <- round(runif(n, -1, 1), 2); X <- cbind(1, x)
    w <- if (index %% 3 == 0) sample(1:12, n, TRUE) else rep(1, n)
    exposure <- if (index %% 4 == 1 && link == "log") round(exp(rnorm(n)), 2) + 0.01 else rep(1, n)
    level <- pick(list(1.5, 8, 500))
    beta <- if (link == "log") c(log(level), pick(list(0.2, 1.5))) else sqrt(level + 4) * c(1, 0.3)
    m <- exposure * inverse(c(X %*% beta))
    y <- rnbinom(n, size = w * size, mu = w * size * rgamma(n, lambda * m) / rgamma(n, lambda * size + 1))
    if (sum(y > 0) >= 5) break
  }
  copies <- if (index %% 6 == 2) sample(1:5, n, TRUE) else rep(1, n)
  means <- function(theta) exposure * inverse(c(X %*% theta[1:2]))
  level <- sum(y) / sum(w * exposure)
  fit_with <- function(frees_lambda, frees_size) {
    lambda_of <- function(theta) if (frees_lambda) exp(theta[3]) else Inf
    size_of <- function(theta) if (frees_size) exp(theta[length(theta)]) else if (gives_size) size else Inf
    f <- function(theta) sum(copies * beta_negative_binomial(y, means(theta), w, lambda_of(theta), size_of(theta)))
    logs <- frees_lambda + frees_size
    grid <- as.matrix(expand.grid(c(list(if (link == "log") log(level) else sqrt(level), 0), rep(list(c(-5, -2, 1, 4)), logs))))
    fit <- climb(f, lapply(1:nrow(grid), function(i) unname(grid[i, ])), logs)
    c(fit, list(f = f, lambda = lambda_of(fit$theta), size = size_of(fit$theta), lambda_of = lambda_of))
  }
  fit <- best(c(list(fit_with(FALSE, FALSE), fit_with(TRUE, FALSE)), if (!gives_size) list(fit_with(FALSE, TRUE), fit_with(TRUE, TRUE))))
  posterior <- function(theta) {
    lambda <- fit$lambda_of(theta); own <- w / (w + lambda)
    mean <- own * y / w + (1 - own) * means(theta)
    variance <- ifelse(w + lambda > 1 / fit$size, (mean + mean^2 / fit$size) / (w + lambda - 1 / fit$size), Inf)
    list(mean = (mean / exposure)[1:4], variance = (variance / exposure^2)[1:4])
  }
  data <- list(kind = if (gives_size) "size given" else "size estimated", link = link, x = x, counts = rbind(y),
               weights = w, exposure = exposure, copies = copies, size = fit$size)
  data <- Filter(function(column) length(column) == 1 || any(column != 1), data)
  if (fit$lambda * fit$size < 1e-3) c(data, list(lacksMean = TRUE)) else c(data, describe(fit, 2, posterior))
}

cases <- c(lapply(1:sets, multinomial), lapply(1:sets, negative_binomial, TRUE), lapply(1:sets, negative_binomial, FALSE))
lines <- sapply(cases, jsonlite::toJSON, auto_unbox = TRUE, digits = I(12), na = "string")
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), "awkward-counts.json")
