# Eaves & Chang (1992): prints the values that EavesChang*Tests.cs expect, beside the paper's.
# Run in this folder; needs brglm2 and numDeriv.
suppressMessages({library(brglm2); library(numDeriv)})
csv <- function(n) read.csv(file.path("../../../../samples/data", paste0(n, ".csv")))
num <- function(x, d = 10) paste(sprintf("%.*g", d, x), collapse = ", ")
line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
tab <- function(id, cols = c("quantity", "printed", "recomputed", "verdict")) {
  cat("\n## ", id, "\n", sep = ""); line(cols); line(rep("---", length(cols)))
}
# One row. The verdict is computed: within half a unit of the last printed digit or not.
cmp <- function(q, printed, x, why = "cause not found", note = NULL) {
  if (is.null(printed)) return(line(q, "-", num(x), c(note, "not printed")[1]))
  ok <- all(abs(as.numeric(printed) - x) <= 0.5000001 * 10^-nchar(sub("^[^.]*\\.?", "", printed)))
  line(q, paste(printed, collapse = ", "), num(x),
       if (ok) paste(c("agrees", note), collapse = " ") else paste("**differs**:", why))
}
root <- function(f, lo, hi) uniroot(f, c(lo, hi), tol = 1e-14)$root
fit <- function(X, z, w, fam = quasibinomial(), off = rep(0, length(z))) {
  f <- glm.fit(X, z, w, offset = off, family = fam, control = glm.control(1e-13, 200))
  eta <- f$linear.predictors; b <- f$coefficients
  for (i in 1:30) {                       # polish; information is taken at the final estimate
    mu <- fam$linkinv(eta); D <- fam$mu.eta(eta); V <- solve(crossprod(X, w * D^2 / fam$variance(mu) * X))
    b <- b + drop(V %*% crossprod(X, w * D * (z - mu) / fam$variance(mu))); eta <- drop(X %*% b) + off
  }
  list(b = unname(b), se = unname(sqrt(diag(V))), mu = mu, dev = sum(fam$dev.resids(z, mu, w)))
}

# omega for distinct sizes n, each held by cnt patterns: tilt, then invert the characteristic function.
omega <- function(n, d, cnt = rep(1, length(n))) {
  m <- sum(cnt); if (d == m) return(rep(1, length(n)))
  ln <- log(n); c0 <- qlogis(d / m)
  u <- uniroot(function(u) sum(cnt * plogis(ln + u)) - d, c(c0 - max(ln) - 1, c0 - min(ln) + 1), tol = 1e-12)$root
  p <- plogis(ln + u); q <- plogis(-ln - u)
  M <- 2 * ceiling(5 * sqrt(sum(cnt * p * q)) + 16) + 1
  top <- rep(1, length(n)); bottom <- 1
  for (l in 1:((M - 1) / 2)) {
    a <- 2 * pi * l / M; g <- 4 * p * q * sin(a / 2)^2
    R <- exp(sum(cnt * log1p(-g)) / 2); if (R < 1e-20) break
    A <- sum(cnt * atan2(p * sin(a), q + p * cos(a))) - d * a
    bottom <- bottom + 2 * R * cos(A)
    top <- top + 2 * R * (p * cos(A) + q * cos(A + a)) / (1 - g)
  }
  p * top / bottom
}
brute <- function(n, d) { S <- combn(length(n), d); w <- apply(S, 2, function(s) prod(n[s]))
  sapply(seq_along(n), function(j) sum(w[colSums(S == j) > 0])) / sum(w) }

## Tables 1, 2a, 2b, 3: numerical identities
k <- 4
fams <- list(
  normal = list(v = function(m) 1 + 0 * m, th = function(m) m, b = function(x) x^2 / 2, lo = -Inf, hi = Inf, ref = c(0, 0),
    f = function(m, a, l) exp(-l / 2 * (m - a / l)^2), lam = function(m, s) 1 / s^2),
  Poisson = list(v = function(m) m, th = log, b = exp, lo = 0, hi = Inf, ref = c(.5, 0),
    f = function(m, a, l) m^(a - 1) * exp(-l * m), lam = function(m, s) m / s^2),
  `binomial(4)` = list(v = function(m) m - m^2 / k, th = function(m) log(m / (k - m)), b = function(x) k * log1p(exp(x)), lo = 0, hi = k, ref = c(.5, 1 / k),
    f = function(m, a, l) m^(a - 1) * (k - m)^(k * l - a - 1), lam = function(m, s) (m * (k - m) - s^2) / (k * s^2)),
  gamma = list(v = function(m) m^2, th = function(m) -1 / m, b = function(x) -log(-x), lo = 0, hi = Inf, ref = c(0, -1),
    f = function(m, a, l) exp(-(l + 2) * log(m) - a / m), lam = function(m, s) m^2 / s^2 + 1),
  `neg. binomial(4)` = list(v = function(m) m + m^2 / k, th = function(m) log(m / (k + m)), b = function(x) -k * log1p(-exp(x)), lo = 0, hi = Inf, ref = c(.5, -1 / k),
    f = function(m, a, l) exp((a - 1) * log(m) - (k * l + a + 1) * log(m + k)), lam = function(m, s) (m * (k + m) + s^2) / (k * s^2)))
tab("moments", c("family", "kappa, lambda for mean 1.5, SD 0.5", "mean, SD by quadrature"))
for (nm in names(fams)) with(fams[[nm]], {
  l <- lam(1.5, .5); a <- 1.5 * l; x <- c(.3, 1.1, 2.7)
  stopifnot(abs(grad(th, x) * v(x) - 1) < 1e-7, abs(grad(b, th(x)) - x) < 1e-7, abs(grad(v, x) / 2 - ref[1] + ref[2] * x) < 1e-7,
            sd(log(f(x, a, l)) - (a * th(x) - l * b(th(x)) - log(v(x)))) < 1e-10)
  I <- sapply(0:2, function(j) integrate(function(m) m^j * f(m, a, l) / f(1.5, a, l), lo, hi, rel.tol = 1e-11)$value)
  line(nm, num(c(a, l)), num(c(I[2] / I[1], sqrt(I[3] / I[1] - (I[2] / I[1])^2))))
})
line("95% points, in the same order", "-", num(c(qnorm(.95, 1.5, .5), qgamma(.95, 9, 6), 4 * qbeta(.95, 5.25, 8.75),
                                                 1 / qgamma(.05, 11, 15), 51 / 35 * qf(.95, 25.5, 70)), 11))
b3 <- function(x) k * log(1 + sum(exp(x)))   # trinomial: Jeffreys is kappa = 1/2, lambda = 3/(2k)
stopifnot(sd(sapply(list(c(.2, -1), c(1, 2), c(-.7, .4)), function(x) log(det(hessian(b3, x))) / 2 - sum(x) / 2 + 1.5 / k * b3(x))) < 1e-5)

## Quadratic variance: closed forms against quadrature
quad <- function(r, s, t) {
  De <- s^2 - 4 * r * t; e <- sqrt(abs(De)); v <- function(m) r + s * m + t * m^2; u <- function(m) s + 2 * t * m
  if (t == 0 && s == 0) return(list(v = v, th = function(m) m / r, mu = function(x) r * x, b = function(x) r * x^2 / 2, D = function(y, m) (y - m)^2 / r))
  if (t == 0) return(list(v = v, th = function(m) log(v(m)) / s, mu = function(x) (exp(s * x) - r) / s, b = function(x) exp(s * x) / s^2 - r * x / s,
                          D = function(y, m) 2 / s^2 * (v(y) * log(v(y) / v(m)) - s * (y - m))))
  ro <- sort((-s + c(-e, e)) / (2 * t))
  D2 <- function(y, m) 2 / (t * diff(ro)) * ((y - ro[2]) * log((y - ro[2]) / (m - ro[2])) - (y - ro[1]) * log((y - ro[1]) / (m - ro[1])))
  if (t < 0) { th <- function(m) log((m - ro[1]) / (ro[2] - m)) / e; U <- function(x) -e * tanh(e * x / 2); C <- function(x) cosh(e * x / 2); D <- D2
  } else if (De > 0) { th <- function(m) log((m - ro[2]) / (m - ro[1])) / e; U <- function(x) -e / tanh(e * x / 2); C <- function(x) abs(sinh(e * x / 2)); D <- D2
  } else if (De == 0) { th <- function(m) -2 / u(m); U <- function(x) -2 / x; C <- abs; D <- function(y, m) 2 / t * ((y - m) / (m - ro[1]) - log((y - ro[1]) / (m - ro[1])))
  } else { th <- function(m) 2 / e * atan(u(m) / e); U <- function(x) e * tan(e * x / 2); C <- function(x) cos(e * x / 2)
    D <- function(y, m) (u(y) * (th(y) - th(m)) - log(v(y) / v(m))) / t }
  list(v = v, th = th, mu = function(x) (U(x) - s) / (2 * t), b = function(x) -log(C(x)) / t - s * x / (2 * t), D = D)
}
tab("quadratic", c("r, s, t", "mu", "y", "theta(mu)", "b(theta)", "D(y, mu)"))
for (z in list(c(2, 0, 0, 1, 3), c(1, 2, 0, 1, 3), c(5, -1, 0, 1, 3), c(2, 3, -.5, 1, 3), c(1, 3, 1, 1, 3), c(1, 3, 1, -4, -6), c(1, 2, 1, 1, 3), c(1, 2, 1, -4, -6), c(2, 1, .5, 1, -3))) {
  Q <- quad(z[1], z[2], z[3]); m <- z[4]; y <- z[5]; x <- Q$th(m)
  stopifnot(abs(c(grad(Q$th, m) * Q$v(m) - 1, Q$mu(x) - m, grad(Q$b, x) - m, Q$D(y, m) - 2 * integrate(function(a) (y - a) / Q$v(a), m, y, rel.tol = 1e-12)$value)) < 1e-7)
  line(num(z[1:3]), m, y, num(x), num(Q$b(x)), num(Q$D(y, m)))
}

## Sections 1, 2.2, 3.2 and the k = 2 intervals
tab("small")
cmp("1: P(pi < 0.006), Beta(1/2, 1/2)", "0.025", pbeta(.006, .5, .5), "0.006 is the 5% point, as 3.2 has it")
cmp("1: the true 2.5% point", NULL, qbeta(.025, .5, .5))
cmp("3.2: upper 5% point of F(1, 1)", "161.4", qf(.95, 1, 1))
cmp("3.2: lower 5% point, t = 2", "0.006", qbeta(.05, .5, .5))
for (t in 2:4) cmp(paste("3.2: upper 5% point, t =", t), c("0.994", "0.90", "0.77")[t - 1], qbeta(.95, .5, (t - 1) / 2))
for (y in 1:2) { p <- (y + .5) / 3; se <- 1 / sqrt(3 * p * (1 - p)); ci <- plogis(qlogis(p) + c(-1, 1) * se)
  cmp(sprintf("4.1: k = 2, y = %d: theta, SE", y), NULL, c(qlogis(p), se))
  cmp("interval for pi, theta +/- 1 SE", list(c("0.240", "0.760"), c("0.515", "0.959"))[[y]], ci)
  cmp("its exact posterior probability", c("0.632", "0.582")[y], diff(pbeta(ci, y + .5, 2.5 - y)))
}
y <- c(1.2, .7, 3.1, 2.4, 1.6); f <- fit(matrix(1, 5), y + .5 / 5, rep(1, 5), quasipoisson())
stopifnot(abs(c(f$b - log(mean(y) + .1), f$se - (sum(y) + .5)^-.5)) < 1e-12)
cmp("2.2: y = 1.2, 0.7, 3.1, 2.4, 1.6: theta, SE", NULL, c(f$b, f$se), note = "own case; equals the printed closed form")
cmp("2.2: interval for mu", NULL, exp(f$b + c(-1, 1) * f$se), note = "own case; equals the printed closed form")

## Percentile elicitation, alpha = 0.05. Solved with chi-square and F points, checked by quadrature of the prior density.
al <- .05; P <- c(al, 1 - al); k <- 10
check <- function(logf, lo, hi, l, u) { g <- function(m) exp(logf(m) - logf((l + u) / 2))
  I <- c(integrate(g, lo, l, rel.tol = 1e-11)$value, integrate(g, l, u, rel.tol = 1e-11)$value, integrate(g, u, hi, rel.tol = 1e-11)$value)
  num(I[c(1, 3)] / sum(I), 8) }
G <- function(n1, n2) n1 / n2 * qf(P, n1, n2)
two <- function(lo, hi) { n2 <- function(n1) exp(root(function(x) pf(hi * exp(x) / n1, n1, exp(x)) - (1 - al), -6, 12))
  n1 <- exp(root(function(x) { b <- n2(exp(x)); pf(lo * b / exp(x), exp(x), b) - al }, -1, 6)); c(n1, n2(n1)) }
chi <- function(r) exp(root(function(x) diff(log(qchisq(P, exp(x)))) - log(r), -2, 8))
ray <- function(n2, r) { n1 <- exp(root(function(x) diff(log(G(exp(x), n2(exp(x))))) - log(r), -1, 6)); c(n1, n2(n1)) }
lbin <- function(a, l) function(m) (a - 1) * log(m) + (k * l - a - 1) * log(k - m)
lnb <- function(a, l) function(m) (a - 1) * log(m) - (k * l + a + 1) * log(k + m)
tab("elicitation", c("scheme and input", "kappa", "lambda", "5%, 95% points", "tail areas by quadrature"))
l <- 4 * qnorm(1 - al)^2 / 36; a <- 5 * l
line("(i) normal, l = 2, u = 8", num(a), num(l), num(qnorm(P, a / l, l^-.5)), check(function(m) a * m - l * m^2 / 2, -Inf, Inf, 2, 8))
a <- chi(4) / 2; l <- qchisq(1 - al, 2 * a) / 16
line("(ii) Poisson, l = 2, u = 8", num(a), num(l), num(qgamma(P, a, l)), check(function(m) (a - 1) * log(m) - l * m, 0, Inf, 2, 8))
n <- two(1 / 9, 6 / 4); a <- n[1] / 2; l <- sum(n) / (2 * k)
line("(iii) binomial(10), l = 1, u = 6", num(a), num(l), num(k * qbeta(P, a, k * l - a)), check(lbin(a, l), 0, k, 1, 6))
n <- ray(function(n1) n1 * 7 / 3, 13.5); a <- n[1] / 2; l <- sum(n) / (2 * k); q <- k * qbeta(P, a, k * l - a)
line("(iii) binomial(10), mean 3, odds ratio 13.5", num(a), num(l), num(q), check(lbin(a, l), 0, k, q[1], q[2]))
l <- chi(4) / 2 - 1; a <- 8 * qchisq(al, 2 * l + 2) / 2
line("(iv) gamma, l = 2, u = 8", num(a), num(l), num(1 / qgamma(rev(P), l + 1, a)), check(function(m) -(l + 2) * log(m) - a / m, 0, Inf, 2, 8))
n <- two(2 / k, 8 / k); a <- n[1] / 2; l <- (n[2] / 2 - 1) / k
line("(v) neg. binomial(10), l = 2, u = 8", num(a), num(l), num(k * G(n[1], n[2])), check(lnb(a, l), 0, Inf, 2, 8))
n <- ray(function(n1) k / 4 * n1 + 2, 4); a <- n[1] / 2; l <- (n[2] / 2 - 1) / k; q <- k * G(n[1], n[2])
line("(v) neg. binomial(10), mean 4, u/l = 4", num(a), num(l), num(q), check(lnb(a, l), 0, Inf, q[1], q[2]))
n <- ray(function(n1) n1, 9); l <- sum(n) / (2 * k); a <- l * c(5, 3, 2); q <- k * qbeta(P, a[1], sum(a[-1]))
line("(vi) trinomial(10), means 5, 3, 2, odds ratio 9 for the first", num(a), num(l), num(q), check(lbin(a[1], l), 0, k, q[1], q[2]))

## omega. Exact values: Newton's identities in mpmath, identical at 2500 and 3500 digits.
tab("omega", c("sizes", "d", "n_j", "omega_j, exact", "largest relative error"))
om <- function(label, n, d, at, exact, cnt = rep(1, length(n))) { w <- omega(n, d, cnt); stopifnot(abs(sum(cnt * w) / d - 1) < 1e-11)
  line(label, d, num(n[at]), num(exact, 15), num(max(abs(w[at] / exact - 1)), 1)) }
om("55, 157, 159, 16", c(55, 157, 159, 16), 2, 1:4, c(0.37821827295511506, 0.74794424076720727, 0.75088547815820543, 0.12295200811947223))
om("1, 10, ..., 10^9", 10^(0:9), 5, c(1, 5, 10), c(9.99990000099999e-6, 0.099000207690550315, 0.999990000099999))
om("1, 2, ..., 601", 1:601, 600, c(1, 2, 601), c(0.85666457376192144, 0.92833228688096072, 0.99976150511441251))
om("1, 2, ..., 1000", 1:1000, 600, c(1, 500, 1000), c(0.0040107909019262949, 0.66888538384277704, 0.80169988871753269))
om("1, 2, ..., 10^6", 1:1e6, 600, c(1, 5e5, 1e6), c(1.2009578674876734e-9, 0.0006001191762583266, 0.001199519696304939))
om("999000 of 1, 990 of 1000, 10 of 10^6", c(1, 1e3, 1e6), 600, 1:3, c(0.00033936900819466504, 0.25353502564291657, 0.99706854270422185), c(999000, 990, 10))
set.seed(1); worst <- max(replicate(300, { m <- sample(2:10, 1); n <- exp(runif(m, 0, 14)); d <- sample(m, 1); max(abs(omega(n, d) / brute(n, d) - 1)) }))
line("300 random designs, m <= 10, sizes 1 to 10^6", "any", "all", "by listing subsets", num(worst, 1))
tab("lemma", c("A = 3, a = 2, B = 4, b = 5, d = 3", "omega of an a pattern, of a b pattern"))
H <- 0:3; g <- dhyper(H, 3, 4, 3) * 2^H * 5^(3 - H)
line("Lemma 4.1, scaled to sum to d", num(c(sum(H * g) / 3, sum((3 - H) * g) / 4) / sum(g)))
line("listing subsets", num(brute(rep(c(2, 5), 3:4), 3)[c(1, 7)]))

## Table 4, by the Poisson form of the multinomial likelihood
pn <- csv("pneumoconiosis"); Y <- as.matrix(pn[2:4]); W <- cbind(1, log(pn$years))
mfit <- function(Y) { f <- fit(cbind(kronecker(rbind(0, diag(2)), W)[, c(1, 3, 2, 4)], kronecker(rep(1, 3), diag(8))), c(Y), rep(1, 24), quasipoisson())
  f$b <- f$b[1:4]; f$se <- f$se[1:4]; f }
M <- cbind(1, exp(-10.5) * pn$years^2.5, exp(-10.5) * pn$years^2.5); M <- M / rowSums(M); nm <- c("beta2", "beta3", "gamma2", "gamma3")
tab("table4")
f <- mfit(Y); g <- mfit(Y + 1.5 * M)
for (i in 1:4) cmp(paste("MQLE", nm[i]), c("-8.936", "-11.97", "2.165", "3.067")[i], f$b[i], "by 0.0051, just past rounding")
cmp("MQLE SEs, phi = 1", NULL, f$se); cmp("MQLE deviance, 12 df", NULL, f$dev)
cmp("MQLE SEs x sqrt(deviance/12)", c("1.052", "1.322", "0.3045", "0.3736"), f$se * sqrt(f$dev / 12), "by 1% at most; see below")
XP <- cbind(kronecker(rbind(0, diag(2)), W)[, c(1, 3, 2, 4)], kronecker(rep(1, 3), diag(8)))
h <- suppressWarnings(glm(c(Y) ~ 0 + XP, poisson, mustart = pmax(c(Y), 1), control = glm.control(maxit = 3)))
cmp("the same after only 3 IRLS steps from max(y, 1)", NULL, sqrt(diag(vcov(h))[1:4] * deviance(h) / 12), note = "diagnostic only")
for (i in 1:4) cmp(paste("PME", nm[i]), c("-8.972", "-11.88", "2.174", "3.035")[i], g$b[i], "by 0.3% to 0.5%; cause not found")
cmp("PME SEs, phi = 1", NULL, g$se); cmp("PME deviance of the adjusted counts", NULL, g$dev)
cmp("PME SEs x sqrt(deviance/12)", c("1.031", "1.287", "0.2985", "0.3640"), g$se * sqrt(g$dev / 12), "by 1.4% at most; see below")
h <- mfit(Y + round(1.5 * M, 1)); cmp("PME, additions rounded to one decimal", NULL, h$b, note = "diagnostic only")
h <- mfit(Y + .75 * M); cmp("PME with omega = 2/8", NULL, h$b); cmp("its SEs, phi = 1", NULL, h$se)
h2 <- mfit(Y + 1 / 8); cmp("reference PME, omega = 2/8", NULL, h2$b); cmp("its SEs, phi = 1", NULL, h2$se)
h4 <- mfit(Y + 1 / 4); cmp("reference PME, omega = 4/8", NULL, h4$b)
logJ <- function(b) { E <- exp(cbind(0, W %*% matrix(b, 2, byrow = TRUE))); p <- E / rowSums(E)
  I <- Reduce(`+`, lapply(1:8, function(j) sum(Y[j, ]) * kronecker(tcrossprod(W[j, ]), diag(p[j, -1]) - tcrossprod(p[j, -1]))))
  sum(Y * log(p)) + log(det(I)) / 2 }
b <- f$b; for (i in 1:6) b <- b - solve(hessian(logJ, b), grad(logJ, b))
cmp("exact Jeffreys mode", NULL, signif(b, 8))

## Contingency tables. Columns are the samples.
mat <- function(n) unclass(xtabs(count ~ category + sample, csv(n)))
tests <- function(T, a = 0, rescale = FALSE) { k <- colSums(T); T <- T + a
  if (rescale) T <- sweep(T, 2, k / colSums(T), "*")
  E <- outer(rowSums(T), colSums(T)) / sum(T); C <- kronecker(cbind(-1, diag(ncol(T) - 1)), cbind(-1, diag(nrow(T) - 1)))
  s <- c(2 * sum((T * log(T / E))[T > 0]), sum((T - E)^2 / E))
  if (all(T > 0)) { b <- C %*% log(c(T)); s <- c(s, sum(b * solve(C %*% (t(C) / c(T)), b))) }
  list(s = s, p = pchisq(s, nrow(C), lower.tail = FALSE)) }
sn <- c("deviance", "Pearson", "Wald"); dpw <- "deviance, Pearson, Wald"
rows <- function(label, r, s, p, why = rep("cause not found", 3), note = NULL) for (i in seq_along(s)) {
  cmp(paste(label, sn[i]), s[i], r$s[i], why[i], note); cmp("its p-value", p[i], r$p[i], if (s[1] == "5.545") "cut off, not rounded" else "follows the statistic", note) }
T <- mat("table-2x2"); tab("2x2")
rows("unadjusted", tests(T), c("5.545", "4.000"), c("0.018", "0.045"))
rows("add 1/4, rescaled:", tests(T, .25, TRUE), c("2.945", "2.556", "1.738"), c("0.086", "0.110", "0.187"), c("cause not found", "by 0.004; cause not found", ""))
cmp("add 1/4: log odds", "2.197", log(9)); cmp("its SE, rescaled", "2.357", sqrt(1 / .2 + 1 / 1.8))
cmp("add 1/4: size of the log odds ratio", "2.556", log(81), "misprint; the printed Wald needs 4.394"); cmp("its SE, rescaled", "3.333", sqrt(2 / .2 + 2 / 1.8))
cmp("exact p, both samples binomial(2, 1/2)", "0.125", 2 * dbinom(0, 2, .5)^2, note = "(Fisher's conditional p is 1/3)")
cmp("add 1/4, not rescaled: the two SEs", NULL, sqrt(1:2 * (4 + 1 / 2.25))); cmp(paste("add 1/4, not rescaled:", dpw), NULL, tests(T, .25)$s)
cmp("add 1/2 (omega = 1): log odds, log odds ratio", NULL, log(c(5, 25))); cmp("their SEs", NULL, sqrt(1:2 * 2.4)); cmp(paste("add 1/2:", dpw), NULL, tests(T, .5)$s)
T <- mat("table-3x9"); tab("3x9"); r <- tests(T)
cmp("unadjusted deviance, Pearson", NULL, r$s); cmp("their p-values, 16 df", c("0.119", "0.169"), r$p)
# All tables with these column totals; the six columns of total 1 are pooled, which changes neither statistic.
comp <- function(n) { g <- expand.grid(0:n, 0:n); g <- as.matrix(g[rowSums(g) <= n, ]); cbind(g, n - rowSums(g)) }
ks <- c(16, 2, 2, 6); L <- lapply(ks, comp); ix <- expand.grid(lapply(L, function(x) seq_len(nrow(x)))); L <- lapply(1:4, function(i) L[[i]][ix[[i]], ])
R <- Reduce(`+`, L); xl <- function(x) ifelse(x > 0, x * log(x), 0); ways <- exp(Reduce(`+`, lapply(1:4, function(i) lfactorial(ks[i]) - rowSums(lfactorial(L[[i]])))))
dev <- 2 * (rowSums(xl(L[[1]]) + xl(L[[2]]) + xl(L[[3]])) - sum(xl(ks[1:3])) - rowSums(xl(R)) + xl(26))
pea <- 26 * (rowSums((L[[1]]^2 / 16 + L[[2]]^2 / 2 + L[[3]]^2 / 2 + L[[4]]) / pmax(R, 1)) - 1)
pv <- function(w) c(sum(w[dev >= r$s[1] - 1e-9]), sum(w[pea >= r$s[2] - 1e-9])) / sum(w)
cmp("exact p (deviance, Pearson), both margins fixed", c("0.045", "0.041"), pv(ways * (R[, 1] == 9 & R[, 2] == 7)))
cmp("exact p, column totals fixed, equal probabilities", NULL, pv(ways))
cmp("exact p, column totals fixed, pooled probabilities", NULL, pv(ways * exp(drop(R %*% log(rowSums(T) / 26)))))
cmp(paste("add 4/9:", dpw), c("8.792", "9.164", "7.316"), tests(T, 4 / 9)$s)
cmp("add 4/9, rescaled", c("8.792", "9.164", "7.316"), tests(T, 4 / 9, TRUE)$s)
cmp("add 1/3, rescaled", c("8.792", "9.164", "7.316"), tests(T, 1 / 3, TRUE)$s)
cmp("add 1/2 (omega = 1)", NULL, tests(T, .5)$s)
T <- mat("table-3x2"); tab("3x2")
rows("unadjusted", tests(T), c("9.362", "8.989", "6.840"), c("0.009", "0.011", "0.033"))
for (a in c(4, 3)) for (rs in c(FALSE, TRUE)) cmp(paste0("add 1/", a, if (rs) ", rescaled", ": ", dpw), c("8.422", "8.186", "6.433"), tests(T, 1 / a, rs)$s)
cmp("p-values of the printed adjusted statistics", c("0.015", "0.017", "0.040"), pchisq(c(8.422, 8.186, 6.433), 2, lower.tail = FALSE))
cmp(paste("add 1/2 (omega = 1):", dpw), NULL, tests(T, .5)$s)

## Cox ingots
ing <- csv("ingots"); X <- cbind(1, ing$age); y <- ing$failed; k <- ing$trials; w <- omega(k, 2)
pme <- function(X, y, k, w, fam = quasibinomial()) fit(X, (y + w / 2) / (k + w), k + w, fam)
lsq <- function(y, k, w = 1) { b <- c(-5, .07)       # least squares on counts, Gauss-Newton
  for (i in 1:200) { p <- plogis(drop(X %*% b)); J <- k * p * (1 - p) * X; b <- b + drop(solve(crossprod(J, w * J), crossprod(J, w * (y - k * p)))) }
  list(b = b, se = sqrt(diag(solve(crossprod(X, J))))) }
tab("ingots"); ls <- "the printed pair is a least-squares fit (below)"
f <- fit(X, y / k, k); cmp("MQLE alpha, beta", c("-5.172", "0.0753"), f$b, ls); cmp("SEs", c("0.692", "0.0212"), f$se)
long <- cbind(1, rep(ing$age, k)); y01 <- unlist(lapply(1:4, function(i) rep(1:0, c(y[i], k[i] - y[i]))))
cmp("MQLE, 387 binary rows", c("-5.115", "0.0720"), fit(long, y01, rep(1, 387))$b, ls)
f <- pme(X, y, k, .5); cmp("PME, omega = 1/2", c("-5.099", "0.0744"), f$b, ls); cmp("SEs", c("0.701", "0.0219"), f$se)
cmp("omega for n = 55, 157, 159, 16", c("0.378", "0.748", "0.751", "0.123"), w)
f <- pme(long, y01, 1, rep(w / k, k)); stopifnot(abs(f$b - pme(X, y, k, w)$b) < 1e-10)
cmp("PME with these omega (387 rows or 4)", NULL, f$b); cmp("SEs", NULL, f$se)
cmp("unweighted least squares on the 4 counts", c("-5.172", "0.0753"), lsq(y, k)$b, note = "(diagnostic only)")
cmp("unweighted least squares on the 387 rows", c("-5.115", "0.0720"), lsq(y, k, 1 / k)$b, note = "(diagnostic only)")
cmp("unweighted least squares, y + 1/4 of k + 1/2", c("-5.099", "0.0744"), lsq(y + .25, k + .5)$b, note = "(diagnostic only)")
cmp("information SEs at the first of these", c("0.692", "0.0212"), lsq(y, k)$se)
cmp("information SEs at the third", c("0.701", "0.0219"), lsq(y + .25, k + .5)$se)

## Table 10: all 5202 outcomes
ks <- c(5, 16, 16, 2); S <- as.matrix(expand.grid(lapply(ks, function(n) 0:n))); x <- ing$age
pr <- apply(S, 1, function(y) prod(dbinom(y, ks, plogis(-5 + .1 * x))))
none <- apply(S, 1, function(y) { a <- x[y > 0]; b <- x[y < ks]; !length(a) || !length(b) || max(b) <= min(a) || max(a) <= min(b) })
newton <- function(y, k) { b <- c(0, 0); ll <- function(b) { e <- drop(X %*% b); sum(y * plogis(e, log.p = TRUE) + (k - y) * plogis(-e, log.p = TRUE)) }
  for (i in 1:100) { p <- plogis(drop(X %*% b)); s <- drop(solve(crossprod(X, k * p * (1 - p) * X), crossprod(X, y - k * p)))
    while (ll(b + s) < ll(b) - 1e-12) s <- s / 2
    b <- b + s; if (max(abs(s)) < 1e-11) return(b) }
  stop("no convergence") }
mom <- function(B, p) { p <- p / sum(p); m <- drop(B %*% p); v <- drop((B - m)^2 %*% p)
  list(m = m, sd = sqrt(v), sem = sqrt(v / 100), ses = sqrt((drop((B - m)^4 %*% p) - v^2) / (400 * v))) }
tab("table10"); o <- mom(apply(S, 1, function(y) newton(y + .25, ks + .5)), pr)
mc <- function(p, x, se) { z <- abs(as.numeric(p) - x) / se
  sprintf("by %.1f Monte Carlo SEs of 100 draws; %s", z, if (z < 2) "consistent" else "not chance") }
for (i in 1:2) { nm <- c("alpha", "beta")[i]; p <- c("-4.619", "0.078")[i]; cmp(paste("PME (omega = 1/2) mean of", nm), p, o$m[i], mc(p, o$m[i], o$sem[i]))
  p <- c("2.563", "0.089")[i]; cmp(paste("PME SD of", nm), p, o$sd[i], mc(p, o$sd[i], o$ses[i])) }
cmp("P(MQLE does not exist)", NULL, sum(pr[none]), note = paste(sum(none), "of 5202 outcomes"))
o <- mom(apply(S[!none, ], 1, newton, ks), pr[!none]); no <- "the unconditional moments do not exist"
cmp("MQLE means, given existence", c("-12.44", "0.240"), o$m, no); cmp("MQLE SDs, given existence", c("19.09", "0.506"), o$sd, no)
keep <- pr > 1e-7                                    # diagnostic: least squares on the adjusted counts
o <- mom(apply(S[keep, ], 1, function(y) optim(c(-5, .1), function(b) sum((y + .25 - (ks + .5) * plogis(drop(X %*% b)))^2),
  control = list(reltol = 1e-15, parscale = c(1, .03), maxit = 5000))$par), pr[keep])
dg <- function(se) paste("diagnostic only; Monte Carlo SEs", num(se, 2))
line("least squares on the adjusted counts: means", "-4.619, 0.078", num(o$m, 4), dg(o$sem))
line("least squares on the adjusted counts: SDs", "2.563, 0.089", num(o$sd, 4), dg(o$ses))
ws <- omega(ks, 2); o <- mom(apply(S, 1, function(y) newton(y + ws / 2, ks + ws)), pr)
cmp("PME with n_j = trials: means", NULL, o$m); cmp("PME with n_j = trials: SDs", NULL, o$sd)

## Section 5.1: gamma variance, canonical link -1/mu, m = 3, k = 2, d = 2, so c = -1/3
Xg <- cbind(1, rep(1:3, each = 2)); yg <- c(1.1, 1.9, 2.2, 3.4, 3.9, 6.3); cc <- -1 / 3
f <- fit(-Xg, yg, rep(1, 6), Gamma()); g <- fit(-Xg, yg / (1 + cc), rep(1 + cc, 6), Gamma())
stopifnot(abs(grad(function(b) { th <- drop(Xg %*% b); sum(yg * th + log(-th)) - 2 / 3 * sum(log(-th[c(1, 3, 5)])) }, g$b)) < 1e-7)
tab("dispersion", c("quantity", "value"))
line("MQLE", num(f$b)); line("its SEs, phi = 1", num(f$se)); line("PME", num(g$b)); line("its SEs, phi = 1", num(g$se))
line("Pearson phi at the MQLE", num(sum((yg / f$mu - 1)^2) / 4))
line("Pearson phi, raw y about the PME (5.1's formula)", num(sum((yg / g$mu - 1)^2) / 4))
line("Pearson phi of the adjusted fit (z and w*)", num(sum((1 + cc) * (yg / (1 + cc) / g$mu - 1)^2) / 4))

## Offsets: two Poisson groups, counts (0, 0, 1) and (4), exposures (1, 2, 5) and (3)
Xo <- cbind(c(1, 1, 1, 0), c(0, 0, 0, 1)); yo <- c(0, 0, 1, 4); ex <- c(1, 2, 5, 3)
tab("offset", c("rule", "the two fitted rates"))
line("exact Jeffreys", num(exp(coef(glm(yo ~ 0 + Xo + offset(log(ex)), poisson, method = brglmFit, type = "MPL_Jeffreys", epsilon = 1e-12)))))
line("pattern = row of X", num(exp(fit(Xo, yo + c(1, 1, 1, 3) / 6, rep(1, 4), quasipoisson(), log(ex))$b)))
line("pattern = row of X and offset", num(exp(fit(Xo, yo + 1 / 4, rep(1, 4), quasipoisson(), log(ex))$b)))

## Distance from the exact Jeffreys mode
tab("jeffreys", c("data", "fit", "intercept, slope", "SEs", "gap in Jeffreys SEs"))
versus <- function(label, X, y, k, ws, link = "logit") {
  j <- suppressWarnings(glm(cbind(y, k - y) ~ 0 + X, binomial(link), method = brglmFit, type = "MPL_Jeffreys", epsilon = 1e-12, maxit = 2000))
  stopifnot(j$converged); b <- unname(coef(j)); se <- sqrt(diag(vcov(j))); line(label, "Jeffreys", num(b), num(se), "")
  if (link == "logit") stopifnot(abs(pme(X, y, k, hatvalues(j))$b - b) < 1e-7)   # leverages in place of omega give Jeffreys
  for (n in names(ws)) { f <- pme(X, y, k, ws[[n]], quasibinomial(link)); line("", n, num(f$b), num(f$se), num(round((f$b - b) / se, 3))) }
}
versus("ingots", X, y, k, list(`PME, n_j = 1` = .5, `PME, n_j = trials` = w))
versus("2x2", cbind(1, 0:1), c(0, 2), c(2, 2), list(`PME, omega = 1` = 1, `add 1/4` = .5))
s <- csv("separated"); versus("separated.csv", cbind(1, s$x), s$y, rep(1, 10), list(`PME, omega = 0.2` = .2))
versus("separated, x = 1..100, y = (x > 50)", cbind(1, 1:100), 1 * (1:100 > 50), rep(1, 100), list(`PME, omega = 0.02` = .02))
versus("0 of 5, intercept only, cloglog", matrix(1), 0, 5, list(`PME, omega = 1` = 1), "cloglog")
