# The slope and its spread for sleepstudy under a t prior, in StudentPriorTests. The restricted likelihood integrates
# the coefficients out by Laplace's method, about the peak that lies in a given range.
d <- read.csv("../../../../samples/data/sleepstudy.csv")
y <- matrix(d$Reaction, 10)
X <- cbind(1, 0:9)

criterion <- function(p, df, scale, range) {
  V <- exp(p[1]) * diag(10) + tcrossprod(X %*% matrix(c(p[2], p[3], 0, p[4]), 2))
  A <- ncol(y) * t(X) %*% solve(V, X)
  free <- solve(A, t(X) %*% solve(V, rowSums(y)))
  r <- y - drop(X %*% free)
  a <- A[2, 2] - A[1, 2]^2 / A[1, 1]
  b <- uniroot(function(b) a * (free[2] - b) - (df + 1) * b / (df * scale^2 + b^2), range, tol = 1e-13)$root
  bend <- (df + 1) * (df * scale^2 - b^2) / (df * scale^2 + b^2)^2
  misfit <- ncol(y) * determinant(V)$modulus[1] + sum(r * solve(V, r)) + a * (b - free[2])^2
  structure(dt(b / scale, df, log = TRUE) - (misfit + log(A[1, 1] * (a + bend))) / 2, slope = b)
}

for (case in list(list(scale = 2.5, range = c(5, 11), start = 6), list(scale = 0.5, range = c(0, 1), start = 11))) {
  at <- function(p) criterion(p, 7, case$scale, case$range)
  p <- c(6.5, 25, 0.5, case$start)
  for (round in 1:4) {
    p <- optim(p, function(p) tryCatch(-at(p), error = function(e) 1e9), control = list(reltol = 1e-15, maxit = 5000))$par
  }
  print(c(case$scale, attr(at(p), "slope"), sqrt(p[3]^2 + p[4]^2)), digits = 8)
}
