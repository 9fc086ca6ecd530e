# Demirhan & Hamurkaroglu (2006): normal priors for log-linear parameters.
# Prints the values of SkinCancerCase.cs and DemirhanHamurkarogluTests.cs. Run in this folder; needs coda.
say <- function(key, x, d = 10) cat(key, ": ", paste(sprintf("%.*g", d, x), collapse = " "), "\n", sep = "")
set.seed(2006)
d <- read.csv("../../../../samples/data/skin-cancer.csv"); y <- d$count
for (v in 1:3) d[[v]] <- factor(d[[v]], unique(d[[v]]))
say("totals.sex.by.type", xtabs(count ~ sex + type, d)); say("totals.site.by.type", xtabs(count ~ site + type, d)); say("total", sum(y))

printed <- list(
  mle = c(-1.750985113, -0.008052855, -0.381914929, 0.19729938, -3.824214123, -0.219551426, -0.28684926, 0.695668566),
  tau = c(-1.68554084, -0.06951882, -0.40279793, 0.17844316, -3.79476511, -0.22285423, -0.27682759, 0.66529336),
  taurandom = c(-1.750811502, -0.007962351, -0.381661032, 0.197719215, -3.823869793, -0.2193746, -0.286279317, 0.696276107),
  xi = c(-1.750952825, -0.008036772, -0.381929293, 0.197446479, -3.824182879, -0.219367624, -0.286845778, 0.695666129),
  xirandom = c(-1.750751651, -0.007971609, -0.382000615, 0.197287176, -3.824238483, -0.219585117, -0.286828099, 0.695709563))
for (k in names(printed)) { say(paste0("printed.", k), printed[[k]]); say(paste0("printed.", k, ".from.mle"), max(abs(printed[[k]] - printed$mle)), 2) }

cat("## The Poisson MLE, sum-to-zero coding\n")
X <- model.matrix(~site + sex + type + site:sex, d, contrasts.arg = list(site = "contr.sum", sex = "contr.sum", type = "contr.sum"))
g <- glm.fit(X, y, family = poisson(), control = glm.control(1e-14, 100)); b9 <- unname(g$coef); m <- g$fitted
V9 <- unname(solve(crossprod(X, m * X))); X8 <- X[, -1]
say("mle", b9); say("mle.se", sqrt(diag(V9))); say("deviance", g$deviance); say("fitted", m)
say("mle.nointercept", glm.fit(X8, y, family = poisson(), control = glm.control(1e-14, 100))$coef)

cat("## The printed 'MLE': weighted least squares with no intercept\n")
wls <- function(w) unname(drop(solve(crossprod(X8, w * X8), crossprod(X8, w * log(pmax(y, 1e-7))))))
w <- round(m, 2); say("wls.weights", w); say("wls", wls(w)); say("wls.maxdiff", max(abs(wls(w) - printed$mle)), 2)
say("wls.unrounded.maxdiff", max(abs(wls(m) - printed$mle)), 2)

cases <- list(
  A = list(b = b9, V = V9, mu = rep(0, 9)),                                   # prior on all nine
  B = list(b = b9[-1], V = V9[-1, -1], mu = rep(mean(b9[-1]), 8)),            # flat prior on the intercept
  P = list(b = printed$mle, V = unname(solve(crossprod(X8, w * X8))), mu = rep(mean(printed$mle), 8)))
given <- function(z, S0) { P <- solve(z$V); Q <- solve(S0); S <- solve(P + Q)
  list(mean = drop(S %*% (P %*% z$b + Q %*% z$mu)), S = S) }
logml <- function(z, S0) { R <- chol(z$V + S0)
  -sum(log(diag(R))) - sum(backsolve(R, z$b - z$mu, transpose = TRUE)^2) / 2 - length(z$b) / 2 * log(2 * pi) }
show <- function(key, r) { say(paste0(key, ".mean"), r$mean); say(paste0(key, ".sd"), sqrt(diag(r$S))) }

# tau ~ U(0,1): trapezoid rule in u = log(alpha). power = 2 gives the printed, double-counted density.
taurandom <- function(z, c0, h = .05, power = 1, scale = function(a) a * c0) {
  u <- seq(-25, 30, h); I <- diag(length(z$b)); tau <- plogis(-u)
  lw <- power * sapply(u, function(u) logml(z, scale(exp(u)) * I)) + dlogis(u, log = TRUE)
  p <- exp(lw - max(lw)); ev <- max(lw) + log(sum(p) * h); p <- p / sum(p)
  r <- lapply(u, function(u) given(z, scale(exp(u)) * I)); M <- sapply(r, `[[`, "mean"); mean <- drop(M %*% p)
  v <- drop((sapply(r, function(r) diag(r$S)) + (M - mean)^2) %*% p); tm <- sum(p * tau)
  list(mean = mean, S = diag(v), tau = c(tm, sqrt(sum(p * (tau - tm)^2))), logml = ev) }
tauquantile <- function(z, c0, ev, q) { f <- Vectorize(function(u) exp(logml(z, exp(u) * c0 * diag(length(z$b))) - ev) * dlogis(u))
  sapply(q, function(q) plogis(-uniroot(function(u) integrate(f, u, 30, rel.tol = 1e-11)$value - q, c(0, 12), tol = 1e-11)$root)) }

# xi ~ U(0,1), Gamma = I. Integrate each lambda out of its own prior by quadrature, then
# importance-sample beta from N(b, V) in antithetic pairs.
ld <- seq(-22, 3, .02); u <- seq(-30, 25, .05)
Kern <- outer(exp(ld), exp(u), function(d, l) dnorm(d, 0, l)) * rep(dlogis(u), each = length(ld))
logprior <- splinefun(ld, log(rowSums(Kern))); xi1 <- splinefun(ld, drop(Kern %*% plogis(-u)) / rowSums(Kern))
xi.is <- function(z, batches = 40, n = 25000) { p <- length(z$b); R <- chol(z$V)
  r <- replicate(batches, { E <- matrix(rnorm(n * p), n) %*% R; E <- rbind(E, -E)
    L <- pmax(log(abs(E + rep(z$b - z$mu, each = 2 * n))), -22); w <- exp(rowSums(matrix(logprior(L), 2 * n))); w <- w / sum(w)
    e <- colSums(w * E); c(z$b + e, sqrt(colSums(w * E^2) - e^2), colSums(w * matrix(xi1(L), 2 * n))) })
  list(est = matrix(rowMeans(r), p), se = matrix(apply(r, 1, sd) / sqrt(batches), p)) }
# Any Gamma: many independent chains; single-site Gibbs for beta, Metropolis for log(lambda).
xi.mcmc <- function(z, G, n = 2000, sweeps = 1200, burn = 200) {
  p <- length(z$b); P <- solve(z$V); Q <- solve(tcrossprod(G)); d0 <- z$b - z$mu; h <- drop(P %*% d0)
  D <- matrix(rnorm(n * p), n) %*% chol(z$V) + rep(d0, each = n); L <- abs(D) + .1; s1 <- s2 <- s3 <- 0
  for (s in 1:sweeps) { Z <- D / L
    for (i in 1:p) { l <- L[, i]; o <- drop(Z %*% Q[, i]) - Z[, i] * Q[i, i]; prec <- P[i, i] + Q[i, i] / l^2
      x <- D[, i] <- (h[i] - drop(D %*% P[, i]) + D[, i] * P[i, i] - o / l) / prec + rnorm(n) / sqrt(prec)
      f <- function(l) -2 * log1p(l) - Q[i, i] * (x / l)^2 / 2 - o * x / l
      l2 <- l * exp(1.8 * rnorm(n)); k <- log(runif(n)) < f(l2) - f(l); l[k] <- l2[k]; L[, i] <- l; Z[, i] <- x / l }
    if (s > burn) { s1 <- s1 + D; s2 <- s2 + D^2; s3 <- s3 + 1 / (1 + L) } }
  N <- sweeps - burn; m <- colMeans(s1) / N; sd <- sqrt(colMeans(s2) / N - m^2); se <- function(A) apply(A / N, 2, stats::sd) / sqrt(n)
  list(est = cbind(z$mu + m, sd, colMeans(s3) / N),
       se = cbind(se(s1), se(s2 - 2 * s1 * rep(m, each = n)) / (2 * sd), se(s3))) }
showmc <- function(key, r) for (j in 1:3) { k <- paste0(key, c(".mean", ".sd", ".xi")[j])
  say(k, round(r$est[, j], 5)); say(paste0(k, ".mcse"), r$se[, j], 1) }

for (k in names(cases)) { z <- cases[[k]]; p <- length(z$b); I <- diag(p); K <- function(s) paste0(k, ".", s)
  cat("## Case", k, "\n"); tr <- sum(diag(solve(z$V))); c0 <- p / tr
  say(K("mu"), z$mu[1]); say(K("trace"), tr); say(K("c"), c0); say(K("priorvar"), 9999 * c0)
  for (tau in c(1e-4, .01, .5)) { S0 <- (1 - tau) / tau * c0 * I
    show(K(paste0("tau", tau)), given(z, S0)); say(K(paste0("tau", tau, ".logml")), logml(z, S0)) }
  xi <- c(rep(1e-4, p - 3), rep(.01, 3)); r <- given(z, diag(((1 - xi) / xi)^2)); show(K("xipaper"), r)
  if (k == "P") say("P.xipaper.maxdiff", max(abs(r$mean - printed$xi)), 2)
  xi <- c(rep(.5, p - 3), rep(.9, 3)); Lam <- diag((1 - xi) / xi); show(K("xi"), given(z, Lam^2))
  G <- I; G[row(G) == col(G) + 1] <- .5; show(K("xigamma"), given(z, tcrossprod(Lam %*% G)))
  r <- taurandom(z, c0); r2 <- taurandom(z, c0, h = .1); stopifnot(abs(c(r$mean - r2$mean, r$tau / r2$tau - 1)) < 1e-10)
  show(K("taurandom"), r); say(K("taurandom.tau"), r$tau); say(K("taurandom.logml"), r$logml)
  say(K("taurandom.quantiles"), tauquantile(z, c0, r$logml, c(.025, .5, .975)), 8)
  a <- xi.is(z); showmc(K("xirandom"), a); b <- xi.mcmc(z, I, n = 1000)
  say(K("xirandom.maxz.between.methods"), max(abs(a$est - b$est) / sqrt(a$se^2 + b$se^2)), 3)
  if (k == "B") showmc(K("xirandomgamma"), xi.mcmc(z, G))
  if (k == "P") {
    r <- given(z, I / (9999 * c0)); show("P.swapped", r); say("P.swapped.maxdiff", max(abs(r$mean - printed$tau)), 2)
    say("P.tau1e-04.maxdiff", max(abs(given(z, 9999 * c0 * I)$mean - printed$tau)), 2)
    say("P.mcse.of.261.draws", range(sqrt(diag(z$V) / 261)), 2)
    say("P.doublecounted.tau", taurandom(z, c0, power = 2)$tau, 6)
    say("P.swapped.tau", taurandom(z, c0, h = .02, scale = function(a) 1 / (a * c0))$tau, 6)
    taus <- c(1e-5, 1e-4, 1e-3, .01, .1, .2, .4, .5, .7, .9); say("P.sensitivity.tau", taus)
    say("P.sensitivity.beta1", sapply(taus, function(t) given(z, (1 - t) / t * c0 * I)$mean[1]), 8)
    say("P.sensitivity.swapped.beta1", sapply(taus, function(t) given(z, t / (1 - t) / c0 * I)$mean[1]), 5) } }

cat("## Geweke's z, written out, against coda\n")
spec0 <- function(x) { n <- length(x); x <- x - mean(x); K <- min(n - 1, floor(10 * log10(n)))
  r <- sapply(0:K, function(k) sum(x[1:(n - k)] * x[(1 + k):n]) / n); v <- r[1]; a <- list(numeric(0))
  for (k in 1:K) { o <- a[[k]]; f <- (r[k + 1] - sum(o * rev(r[1 + seq_along(o)]))) / v[k]
    a[[k + 1]] <- c(o - f * rev(o), f); v[k + 1] <- v[k] * (1 - f^2) }
  j <- which.min(n * log(v) + 2 * (0:K)); c(v[j] * n / (n - j) / (1 - sum(a[[j]]))^2, j - 1) }
s <- 1; x <- numeric(1000); prev <- 0
for (t in 1:1000) { s <- (16807 * s) %% 2147483647; prev <- x[t] <- .7 * prev + s / 2147483647 - .5 }
n <- 1000; A <- x[1:ceiling(1 + .1 * (n - 1))]; B <- x[floor(n - .5 * (n - 1)):n]
z <- (mean(A) - mean(B)) / sqrt(spec0(A)[1] / length(A) + spec0(B)[1] / length(B))
say("geweke.first", x[1:3]); say("geweke.lengths", c(length(A), length(B))); say("geweke.means", c(mean(A), mean(B)))
say("geweke.spec", c(spec0(A)[1], spec0(B)[1])); say("geweke.orders", c(spec0(A)[2], spec0(B)[2])); say("geweke.z", z)
stopifnot(abs(z - coda::geweke.diag(coda::mcmc(x))$z) < 1e-10)
w3 <- as.numeric(arima.sim(list(ar = c(.5, -.3, .4)), 700)); stopifnot(abs(spec0(w3)[1] / coda::spectrum0.ar(w3)$spec - 1) < 1e-10)
