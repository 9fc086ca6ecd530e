# Piegorsch & Casella (1990): empirical Bayes GLM with the conjugate prior.
# Prints the values that PiegorschCasella*Tests.cs expect. Run in this folder.
# Needs numDeriv, glmmTMB, nlme. Parameter order everywhere: beta, (gamma), lambda.
suppressMessages({library(numDeriv); library(glmmTMB)})
rd <- function(f) read.csv(file.path("../../../../samples/data", f))
say <- function(key, x, d = 10) cat(key, ": ", paste(sprintf("%.*g", d, x), collapse = " "), "\n", sep = "")

# Per-observation marginal log-likelihood and its derivatives in (m, lambda).
# y is on the mean scale (proportion, rate); V(mu) = v0 + v1 mu + v2 mu^2.
binom <- list(v = c(0, 1, -1), ok = function(m) all(m > 0 & m < 1), d = function(y, f, m, L) {
  w <- round(y * f); a <- L * m; b <- L * (1 - m)
  A1 <- digamma(w + a) - digamma(a); B1 <- digamma(f - w + b) - digamma(b); C1 <- digamma(f + L) - digamma(L)
  A2 <- trigamma(a) - trigamma(w + a); B2 <- trigamma(b) - trigamma(f - w + b); C2 <- trigamma(L) - trigamma(f + L)
  list(l = lchoose(f, w) + lbeta(w + a, f - w + b) - lbeta(a, b),
       m = L * (A1 - B1), L = m * A1 + (1 - m) * B1 - C1, mm = -L^2 * (A2 + B2),
       mL = A1 - B1 - a * A2 + b * B2, LL = C2 - m^2 * A2 - (1 - m)^2 * B2) })
pois <- list(v = c(0, 1, 0), ok = function(m) all(m > 0), d = function(y, f, m, L) {
  w <- round(y * f); a <- L * m; R <- -log1p(f / L)
  A1 <- digamma(w + a) - digamma(a); A2 <- trigamma(a) - trigamma(w + a)
  list(l = lgamma(w + a) - lgamma(a) - lgamma(w + 1) + a * R + w * log(f / (L + f)),
       m = L * (A1 + R), L = m * (A1 + R) + (f * m - w) / (L + f), mm = -L^2 * A2,
       mL = A1 + R - a * A2 + f / (L + f), LL = -m^2 * A2 + m * f / (L * (L + f)) - (f * m - w) / (L + f)^2) })
norm <- list(v = c(1, 0, 0), ok = function(m) TRUE, d = function(y, f, m, L) {
  s <- 1 / f + 1 / L; r <- y - m; u <- (r^2 / s - 1) / (2 * s)
  list(l = -log(2 * pi * s) / 2 - r^2 / (2 * s), m = r / s, L = -u / L^2, mm = -1 / s,
       mL = r / (s * L)^2, LL = (1 / (2 * s^2) - r^2 / s^3) / L^4 + 2 * u / L^3) })
gam <- list(v = c(0, 0, 1), ok = function(m) all(m > 0), d = function(y, f, m, L) {
  S <- L * m + f * y; K <- L + f + 1
  list(l = f * log(f) + (f - 1) * log(y) - lbeta(f, L + 1) + (L + 1) * log(L * m) - K * log(S),
       m = (L + 1) / m - K * L / S, L = log(L * m / S) + 1 + 1 / L + digamma(K) - digamma(L + 1) - K * m / S,
       mm = -(L + 1) / m^2 + K * L^2 / S^2, mL = 1 / m - (K + L) / S + K * L * m / S^2,
       LL = 1 / L - 1 / L^2 - 2 * m / S + trigamma(K) - trigamma(L + 1) + K * m^2 / S^2) })
Vf <- function(fam, m) fam$v[1] + fam$v[2] * m + fam$v[3] * m^2

# Mean models: m, its Jacobian J, and H(u) = sum_i u_i * Hessian(m_i).
plain <- function(X, link, off = 0) function(t) {
  e <- drop(X %*% t) + off
  m <- switch(link, logit = plogis(e), log = exp(e), identity = e)
  d1 <- switch(link, logit = m * (1 - m), log = m, identity = 1 + 0 * m)
  d2 <- switch(link, logit = d1 * (1 - 2 * m), log = m, identity = 0 * m)
  list(m = m, J = d1 * X, H = function(u) crossprod(X, u * d2 * X)) }
whittemore <- function(X) function(t) {
  g <- t[length(t)]; E <- exp(drop(X %*% t[-length(t)])); D <- 1 + E - g
  list(m = pmax(E - g, 0) / pmax(D, 1), J = cbind(E / D^2 * X, -1 / D^2), H = function(u) {
    x <- colSums(u * 2 * E / D^3 * X)
    rbind(cbind(crossprod(X, u * E * (1 - E - g) / D^3 * X), x), c(x, sum(-2 * u / D^3))) }) }

at <- function(M, p) {
  k <- length(p); L <- p[k]; z <- M$mean(p[-k])
  if (L <= 0 || !M$fam$ok(z$m)) return(list(l = -1e100))
  d <- M$fam$d(M$y, M$f, z$m, L); x <- colSums(d$mL * z$J)
  list(l = sum(d$l), g = c(colSums(d$m * z$J), sum(d$L)), m = z$m, J = z$J,
       H = unname(rbind(cbind(crossprod(z$J, d$mm * z$J) + z$H(d$m), x), c(x, sum(d$LL))))) }
inv <- function(A) { s <- 1 / sqrt(abs(diag(A))); solve(A * outer(s, s)) * outer(s, s) }
newton <- function(M, p, free = seq_along(p)) {
  for (i in 1:200) { a <- at(M, p); s <- drop(inv(-a$H[free, free]) %*% a$g[free])
    repeat { q <- p; q[free] <- p[free] + s; if (at(M, q)$l >= a$l - 1e-10) break; s <- s / 2 }
    p <- q; if (max(abs(s / p[free])) < 1e-12) break }
  p }
fit <- function(M, p) {
  k <- length(p); un <- function(q) c(q[-k], exp(q[k]))
  o <- optim(c(p[-k], log(p[k])), function(q) -at(M, un(q))$l, control = list(maxit = 5000, reltol = 1e-12))
  p <- newton(M, un(o$par)); stopifnot(all(eigen(cov2cor(inv(-at(M, p)$H)))$values > 0)); p }
eb <- function(M, p) {
  a <- at(M, p); L <- p[length(p)]; mu <- (M$f * M$y + L * a$m) / (M$f + L); S <- inv(-a$H)
  D <- cbind(L / (M$f + L) * a$J, M$f * (a$m - M$y) / (M$f + L)^2)
  v0 <- Vf(M$fam, mu) / (M$f + L - M$fam$v[3])
  part <- function(j) v0 + rowSums((D[, j] %*% inv(-a$H[j, j])) * D[, j])   # only parameters j are uncertain
  c(a, list(mu = mu, v0 = v0, v = part(seq_along(p)), S = S, part = part)) }
report <- function(key, M, p, rows = seq_along(M$y)) {
  e <- eb(M, p); k <- length(p); K <- function(s) paste0(key, ".", s)
  say(K("coef"), p[-k]); say(K("lambda"), p[k]); say(K("loglik"), e$l, 12)
  if (all(diag(e$S) > 0)) say(K("se"), sqrt(diag(e$S)))
  say(K("rows"), rows); say(K("m"), e$m[rows]); say(K("mu"), e$mu[rows]); say(K("v0"), e$v0[rows]); say(K("v"), e$v[rows])
  invisible(e) }
# Analytic against numerical derivatives, at a point that is not the optimum.
check <- function(key, M, p) {
  a <- at(M, p); g <- grad(function(q) at(M, q)$l, p); H <- jacobian(function(q) at(M, q)$g, p)
  err <- c(max(abs(g / a$g - 1)), max(abs(H / a$H - 1))); stopifnot(err < 1e-5)
  say(paste0(key, ".at"), p); say(paste0(key, ".loglik"), a$l, 12); say(paste0(key, ".gradient"), a$g)
  say(paste0(key, ".hessian"), a$H[lower.tri(a$H, TRUE)]); say(paste0(key, ".relerr"), err, 2) }
# d loglik / d(1/lambda) at lambda = infinity.
bscore <- function(M, m) with(M, sum((f^2 * (y - m)^2 - f * (y - m) * (fam$v[2] + 2 * fam$v[3] * m)) / Vf(fam, m) - f) / 2)
tmb <- function(key, g, lam) { say(paste0(key, ".glmmTMB.coef"), fixef(g)$cond, 8)
  say(paste0(key, ".glmmTMB.lambda"), lam(fixef(g)$disp), 8); say(paste0(key, ".glmmTMB.loglik"), logLik(g), 12) }
tight <- glm.control(1e-14, 100)

cat("## Nasal toxicity, logit link\n")
d <- rd("nasal-toxicity.csv"); X <- cbind(1, d$dose)
M <- list(fam = binom, y = d$inflamed / d$rats, f = d$rats, mean = plain(X, "logit"))
check("check.binomial", M, c(-1, 0.007, 50))
p <- fit(M, c(-1, 0.008, 50)); e <- report("nasal", M, p)
say("nasal.v.lambda.known", e$part(1:2)); say("nasal.cov", e$S[lower.tri(e$S, TRUE)])
report("nasal.printed", M, c(-1.18, 0.0082, 102.22))
g <- glm(cbind(inflamed, rats - inflamed) ~ dose, binomial, d, control = tight)
say("nasal.glm.coef", coef(g)); say("nasal.glm.loglik", logLik(g), 12); say("nasal.glm.score", bscore(M, fitted(g)))
say("nasal.glm.score.numeric", (at(M, c(coef(g), 1e6))$l - logLik(g)) * 1e6, 5)
tmb("nasal", glmmTMB(cbind(inflamed, rats - inflamed) ~ I(dose / 100), d, betabinomial), exp)

cat("## Nasal toxicity, Whittemore link\n")
M$mean <- whittemore(X)
check("check.whittemore", M, c(2.8, 0.0007, 16, 50))
pp <- c(2.72, 7.06e-4, 15.02, 129.25); e <- report("ext.printed", M, pp); say("ext.printed.gradient", e$g)
say("ext.printed.negative.eigenvalues", sum(eigen(-e$H / sqrt(outer(diag(e$H), diag(e$H))))$values < 0))
# Three free means: solve (beta, gamma) from any three odds o at equally spaced doses.
through <- function(m) { o <- m / (1 - m); g <- (o[2]^2 - o[1] * o[3]) / (o[1] + o[3] - 2 * o[2])
  c(log(o[1] + g), log((o[2] + g) / (o[1] + g)) / 200, g) }
prof <- function(L) c(through(sapply(1:3, function(i)
  uniroot(function(m) binom$d(M$y[i], M$f[i], m, L)$m, c(.01, .99), tol = 1e-15)$root)), L)
Ls <- c(50, 129.25, 1e3, 1e4, 1e6); say("ext.profile.lambda", Ls)
say("ext.profile.loglik", sapply(Ls, function(L) at(M, prof(L))$l))
stopifnot(diff(sapply(10^seq(1.5, 6, .1), function(L) at(M, prof(L))$l)) > 0)
e <- report("ext.fixed", M, prof(129.25)); say("ext.fixed.dlambda", e$g[4])
# Hold gamma and lambda at their printed values and maximise over beta only.
e <- report("ext.beta", M, newton(M, c(2.7238, pp[-1]), 1:2)); say("ext.beta.gradient", e$g[3:4])
say("ext.beta.v.lambda.known", e$part(1:3)); say("ext.beta.v.both.known", e$part(1:2))
say("ext.limit.coef", through(M$y)); say("ext.limit.loglik", sum(dbinom(d$inflamed, d$rats, M$y, TRUE)), 12)
say("ext.limit.score", bscore(M, M$y)); say("ext.limit.v", M$y * (1 - M$y) / M$f)
say("ext.lambda1e6.v", eb(M, prof(1e6))$v, 6)
say("ext.m1.over.rounding.of.beta1", sapply(c(2.715, 2.725), function(b) M$mean(c(b, pp[2:3]))$m[1]), 3)

cat("## Low-iron rats: binomial, extended link, normal\n")
d <- rd("low-iron-rats.csv"); X <- cbind(1, d$hb); rows <- c(1, 4, 32, 58)
M <- list(fam = binom, y = d$dead / d$litter_size, f = d$litter_size, mean = plain(X, "logit"))
p <- fit(M, c(3, -.5, 2)); e0 <- report("rats", M, p, rows)
tmb("rats", glmmTMB(cbind(dead, litter_size - dead) ~ hb, d, betabinomial), exp)
M$mean <- whittemore(X); p <- fit(M, c(p[1:2], -.01, p[3])); e <- report("ratsext", M, p, rows)
say("ratsext.lr", 2 * (e$l - e0$l))
say("ratsext.other.starts", sapply(list(c(3, -.4, 0, 1), c(6, -1, -.3, 10), c(2, -.2, -.1, .5)), function(s) at(M, fit(M, s))$l), 12)
d$z <- with(d, log((dead + .5) / (litter_size - dead + .5))); d$v <- with(d, 1 / (dead + .5) + 1 / (litter_size - dead + .5))
M <- list(fam = norm, y = d$z, f = 1 / d$v, mean = plain(X, "identity"))
check("check.normal", M, c(3, -.4, 2)); report("normal", M, fit(M, c(3, -.4, 1)), rows)
d$id <- seq_len(nrow(d))
g <- nlme::lme(z ~ hb, d, ~1 | id, weights = nlme::varFixed(~v), method = "ML", control = nlme::lmeControl(sigma = 1))
say("normal.nlme", c(nlme::fixef(g), 1 / nlme::getVarCov(g)[1], logLik(g)), 8)

cat("## Quine: Poisson without exposure\n")
d <- rd("quine.csv"); X <- model.matrix(~eth + sex + age + lrn, d); cat("columns:", colnames(X), "\n")
M <- list(fam = pois, y = d$days, f = rep(1, nrow(d)), mean = plain(X, "log"))
report("quine", M, fit(M, c(glm.fit(X, d$days, family = poisson())$coef, .1)), c(1, 59, 61, 146))
tmb("quine", glmmTMB(days ~ eth + sex + age + lrn, d, nbinom1), function(x) exp(-x))

cat("## British doctors: Poisson with exposure (thousands of person-years)\n")
d <- rd("british-doctors.csv"); d$t <- d$person_years / 1000; d$a <- (d$age - 60) / 10
X <- cbind(1, d$a, d$smoker); rows <- c(1, 5, 8)
M <- list(fam = pois, y = d$deaths / d$t, f = d$t, mean = plain(X, "log"))
check("check.poisson", M, c(1.5, .8, .3, 2)); report("docphi", M, fit(M, c(1.4, .8, .2, 2)), rows)
tmb("docphi", glmmTMB(deaths ~ a + smoker + offset(log(t)), d, nbinom1, dispformula = ~1 + offset(log(t))), function(x) exp(-x))
M2 <- list(fam = pois, y = d$deaths, f = rep(1, 10), mean = plain(X, "log", log(d$t)))
report("docoff", M2, fit(M2, c(1.4, .8, .3, .1)), rows)
tmb("docoff", glmmTMB(deaths ~ a + smoker + offset(log(t)), d, nbinom1), function(x) exp(-x))
X <- cbind(X, d$a^2, d$a * d$smoker); M$mean <- plain(X, "log")
g <- glm(d$deaths ~ X - 1 + offset(log(d$t)), poisson, control = tight); z <- M$mean(coef(g))
say("docinf.coef", coef(g)); say("docinf.loglik", logLik(g), 12); say("docinf.score", bscore(M, z$m))
say("docinf.mu", z$m[rows]); say("docinf.v", rowSums((z$J %*% solve(crossprod(z$J, M$f / z$m * z$J))) * z$J)[rows])
pl <- sapply(10^(0:5), function(L) at(M, newton(M, c(coef(g), L), 1:5))$l); stopifnot(diff(pl) > 0); say("docinf.profile", pl)

cat("## Leukaemia: gamma with shape 1\n")
d <- rd("leukaemia.csv"); X <- cbind(1, log10(d$wbc))
M <- list(fam = gam, y = d$weeks, f = rep(1, nrow(d)), mean = plain(X, "log"))
check("check.gamma", M, c(8, -1, 3)); report("gamma", M, fit(M, c(8, -1, 2)), c(1, 2, 33))

cat("## Closed forms against quadrature over the prior (log marginal, mean, variance)\n")
quad <- function(key, fam, y, f, m, L, joint, lo, hi) {
  I <- sapply(0:2, function(k) integrate(function(u) u^k * joint(u), lo, hi, rel.tol = 1e-12)$value)
  mu <- (f * y + L * m) / (f + L); cf <- c(fam$d(y, f, m, L)$l, mu, Vf(fam, mu) / (f + L - fam$v[3]))
  stopifnot(abs(cf - c(log(I[1]), I[2] / I[1], I[3] / I[1] - (I[2] / I[1])^2)) < 1e-8); say(key, cf) }
quad("point.binomial", binom, .75, 4, .4, 5, function(u) dbinom(3, 4, u) * dbeta(u, 2, 3), 0, 1)
quad("point.poisson", pois, 3, 4, 2, 5, function(u) dpois(12, 4 * u) * dgamma(u, 10, 5), 0, Inf)
quad("point.normal", norm, 3, 4, 2, 5, function(u) dnorm(3, u, .5) * dnorm(u, 2, sqrt(.2)), -5, 10)
quad("point.gamma", gam, 3, 4, 2, 5, function(u) dgamma(3, 4, 4 / u) * dgamma(1 / u, 6, 10) / u^2, 0, Inf)
for (z in list(list(norm, dnorm(3, 2, .5, TRUE)), list(gam, dgamma(3, 4, 2, log = TRUE)), list(pois, dpois(12, 8, TRUE))))
  stopifnot(abs((z[[1]]$d(3, 4, 2, 1e5)$l - z[[2]]) * 1e5 - bscore(list(fam = z[[1]], y = 3, f = 4), 2)) < 1e-2)
