# Annis (2007): prints the values that AnnisTests.cs expects, beside the paper's. Run in this folder; needs only base R.
be <- read.csv("../../../../samples/data/beetles.csv"); x <- be$dose; k <- be$insects; y <- be$killed
num <- function(x, d = 10) paste(sprintf("%.*g", d, x), collapse = ", ")
line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
tab <- function(id, cols) { cat("\n## ", id, "\n", sep = ""); line(cols); line(rep("---", length(cols))) }

# Complementary log-log fit to a successes and f failures, in terms of e = exp(eta), with nothing clamped.
cll <- function(x, a, f) {
  X <- cbind(1, x - 1.8); b <- c(0, 1)
  ll <- function(b) { e <- exp(drop(X %*% b)); sum((a * log(-expm1(-e)))[a > 0]) - sum((f * e)[f > 0]) }
  for (i in 1:500) {                                   # Newton with the observed information, step halving
    e <- exp(drop(X %*% b)); r <- e / expm1(e)
    s <- drop(solve(crossprod(X, (f * e + a * r * (e + r - 1)) * X), crossprod(X, a * r - f * e)))
    while (!isTRUE(ll(b + s) >= ll(b) - 1e-11)) s <- s / 2
    b <- b + s; if (max(abs(s)) < 1e-11) break
  }
  stopifnot(i < 500); A <- rbind(c(1, -1.8), c(0, 1))
  V <- A %*% solve(crossprod(X, (a + f) * e * r * X)) %*% t(A)   # expected information, phi = 1
  list(b = drop(A %*% b), se = sqrt(diag(V)), mu = -expm1(-e)[1:8])
}
# Prior means lam with sizes m at the eight doses; optionally the prior-only points, means eps0 and 1 - eps3.
qp <- function(lam, m, ends = TRUE, eps0 = 0, eps3 = 0, phi = 1) {
  a <- y / phi + m * lam; f <- (k - y) / phi + m * (1 - lam)
  if (ends) cll(c(x, 0, 3), c(a, 20 * eps0, 10 * (1 - eps3)), c(f, 20 * (1 - eps0), 10 * eps3)) else cll(x, a, f)
}
lin <- (1:8 - .5) / 8
printed <- list(QL = c(5.59, 11.28, 20.95, 30.37, 47.78, 54.14, 61.11, 59.95),
  linear = c(5.93, 11.56, 20.87, 29.68, 46.41, 52.99, 60.60, 59.87), flat = c(6.74, 12.58, 21.83, 30.07, 46.09, 52.34, 60.15, 59.76))
fits <- list(QL = cll(x, y, k - y), linear = qp(lin, 4), flat = qp(.5, 1.75))
for (n in names(fits)) {
  tab(n, c("quantity", "printed", "recomputed", "verdict")); f <- fits[[n]]
  for (i in 1:8) line(sprintf("killed at %.4f", x[i]), sprintf("%.2f", printed[[n]][i]), num(k[i] * f$mu[i]),
                      if (abs(k[i] * f$mu[i] - printed[[n]][i]) <= .005) "agrees" else "**differs**")
  line("intercept, slope", "-", num(f$b), "not printed"); line("SEs, phi = 1", "-", num(f$se), "not printed")
}
g <- suppressWarnings(glm((y + 4 * lin) / (k + 4) ~ x, quasibinomial("cloglog"), weights = k + 4, control = glm.control(1e-14, 100)))
stopifnot(abs(coef(g) - fits$linear$b) < 1e-6)         # the same fit as an ordinary weighted GLM

tab("inputs", c("row", "inputs", "intercept, slope", "largest gap from the printed row"))
alt <- function(n, label, f) line(n, label, num(f$b), num(max(abs(k * f$mu - printed[[n]])), 3))
alt("linear", "m = 4, weights k", fits$linear)
alt("linear", "m = 4, weights k, no prior-only points", qp(lin, 4, FALSE))
alt("linear", "m = 4, weights k/0.5", qp(lin, 4, phi = .5))
alt("flat", "m = 1.75, weights k", fits$flat)
alt("flat", "m = 1.75, weights k, no prior-only points", qp(.5, 1.75, FALSE))
alt("flat", "m = 3.5, weights k/0.5", qp(.5, 3.5, phi = .5))
for (m in c(3.5, 3, 1.5)) alt("flat", sprintf("m = %g, weights k", m), qp(.5, m))

tab("ends", c("prior mean at dose 0", "at dose 3", "intercept, slope", "largest gap from the printed linear row"))
for (e in list(c(0, 0), c(1e-6, 0), c(1e-3, 0), c(0, 2^-50), c(0, 1e-15), c(0, 2^-40), c(0, 1e-12), c(0, 1e-6), c(0, 1e-3))) {
  f <- qp(lin, 4, TRUE, e[1], e[2])
  line(num(e[1]), if (e[2] > 0) paste("1 -", num(e[2])) else "1", num(f$b), num(max(abs(k * f$mu - printed$linear)), 3))
}

tab("phi", c("quantity", "printed", "recomputed", "verdict"))
mu <- fits$QL$mu; X2 <- sum((y - k * mu)^2 / (k * mu * (1 - mu))); D <- sum(binomial()$dev.resids(y / k, mu, k))
line("Pearson statistic / 6", "0.5", num(X2 / 6), "agrees to the one printed digit")
line("deviance / 6", "-", num(D / 6), "not printed")
line("95% chi-square interval for phi", "-", num(X2 / qchisq(c(.975, .025), 6)), "holds both 0.5 and 1")
line("m, V = mu(1 - mu), a = -1", "3.5", num(-1 + .25 * 16), "**differs**; this is the right size beside weights k/phi")
line("m, V = phi mu(1 - mu), a = -phi", "3.5", num(-.5 + .125 * 16), "**differs**; this is the right size beside weights k")
line("m, V = mu(1 - mu), a = -phi", "3.5", num(-.5 + .25 * 16), "agrees, but phi enters a and not V")
v <- function(m) integrate(function(p) (p - .5)^2 * dbeta(p, m / 2, m / 2), 0, 1, rel.tol = 1e-12)$value
line("prior variance at m = 3.5", "1/16", num(v(3.5)), "**differs**: it is 1/18")
line("prior variance at m = 3", "1/16", num(v(3)), "agrees")
line("eta at doses 0 and 3, linear fit", "-", num(fits$linear$b[1] + c(0, 3) * fits$linear$b[2]), "not printed")

tab("clamped", c("prior mean at dose 3", "R glm: intercept, slope", "true maximum"))
for (e in c(0, 1e-3)) {
  a <- c(y + 4 * lin, 0, 10 * (1 - e)); w <- c(k + 4, 20, 10)
  g <- suppressWarnings(glm(a / w ~ c(x, 0, 3), quasibinomial("cloglog"), weights = w))
  line(num(1 - e), num(coef(g), 6), num(qp(lin, 4, TRUE, 0, e)$b, 6))
}
