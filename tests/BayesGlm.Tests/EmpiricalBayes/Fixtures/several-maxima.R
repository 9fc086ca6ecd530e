# Prints the highest maxima that SeveralMaximaTests expects, from many starts: the log-likelihood, the coefficients and log lambda.
highest <- function(x, k, y, lambda = NULL) {
  loglik <- function(p) {
    size <- if (is.null(lambda)) exp(p[3]) else lambda
    a <- size * pcauchy(p[1] + p[2] * x)
    sum(lchoose(k, y) + lbeta(a + y, size - a + k - y) - lbeta(a, size - a))
  }
  ends <- lapply(seq(-1, 2, 0.25), function(slope) optim(c(0, slope, 2), loglik, control = list(fnscale = -1, reltol = 1e-14, maxit = 5000)))
  best <- ends[[which.max(sapply(ends, `[[`, "value"))]]
  cat(format(c(best$value, best$par), digits = 9), "\n")
}
x <- c(10.13, 0.02, -0.95, 2.19, -1.71, 0.63, 1.12, -0.19, -1.92, 1.23)
k <- c(58, 44, 57, 27, 21, 41, 50, 25, 11, 39)
y <- c(15, 29, 11, 26, 5, 31, 43, 12, 2, 32)
highest(x, k, y)
highest(x, k, y, lambda = 4)
highest(c(14.96, -1.11, 1.15, -0.56, -1.59, 0.38, -1.11, 0.09), c(10, 31, 32, 17, 53, 43, 14, 55), c(5, 3, 27, 6, 15, 21, 4, 34))
