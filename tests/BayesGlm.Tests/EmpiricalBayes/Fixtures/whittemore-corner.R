# Prints the maxima that WhittemoreCornerTests expects, by Nelder and Mead's method, which needs no derivatives.
d <- read.csv("whittemore-corner.csv")
loglik <- function(beta, lambda, gamma) {
  odds <- pmax(0, exp(beta[1] + beta[2] * d$x) - gamma)
  a <- lambda * odds / (1 + odds)
  rows <- ifelse(odds > 0, lchoose(d$k, d$y) + lbeta(a + d$y, lambda - a + d$k - d$y) - lbeta(a, lambda - a), ifelse(d$y == 0, 0, -1e10))
  sum(rows)
}
climb <- function(f, start) {
  for (restart in 1:30) start <- optim(start, f, control = list(fnscale = -1, reltol = 1e-15, maxit = 5000))$par
  cat(format(c(f(start), start), digits = 10), "\n")
}
climb(function(p) loglik(p, exp(p[3]), p[4]), c(-1, 0.8, 2, 0.2))
climb(function(p) loglik(p, 10, p[3]), c(-1, 0.8, 0.2))
for (gamma in c(0.25, 0.35, 0.4)) climb(function(p) loglik(p, exp(p[3]), gamma), c(-0.5, 0.8, 2))
climb(function(p) loglik(p, 10, 0.35), c(-0.5, 0.8))
