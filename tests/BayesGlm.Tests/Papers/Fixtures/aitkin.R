# Aitkin, "The Universal model and prior: multinomial GLMs": the Bayesian bootstrap for GLMs.
# Prints the values that AitkinTests.cs and AitkinDesignTests.cs expect.
# Run in this folder: Rscript aitkin.R [income] [vaso] [quine] [designs]
# With no arguments every part runs. Needs survey.
rd <- function(f) read.csv(file.path("../../../../samples/data", f))
say <- function(key, x, d = 10) cat(key, ": ", paste(sprintf("%.*g", d, x), collapse = " "), "\n", sep = "")
parts <- commandArgs(TRUE); part <- function(p) { set.seed(1981); !length(parts) || p %in% parts }
tight <- glm.control(1e-14, 100); qs <- c(.025, .5, .975)
# Monte Carlo standard error of the p-quantile from M draws, density estimated from x.
qse <- function(x, p, M) { h <- pmin(p, 1 - p) / 10
  sqrt(p * (1 - p) / M) * (quantile(x, p + h) - quantile(x, p - h)) / (2 * h) }
quant <- function(key, x, printed = NULL) { q <- quantile(x, qs); s <- qse(x, qs, length(x)); s4 <- qse(x, qs, 1e4)
  say(paste0(key, ".q"), q, 5); say(paste0(key, ".mcse"), s, 2); say(paste0(key, ".tol"), 4 * sqrt(s^2 + s4^2), 2)
  if (length(printed)) { say(paste0(key, ".z10000"), round((printed - q) / s4, 1)); say(paste0(key, ".z1000"), round((printed - q) / qse(x, qs, 1e3), 1)) } }
expw <- function(M, n) matrix(rexp(M * n), M)

if (part("income")) { cat("## Income\n")
  y <- rd("income.csv")$income; n <- length(y); m <- mean(y); se <- sd(y) / sqrt(n); pm <- c(-1, 1)
  say("income.distinct", length(unique(y))); say("income.mean", m); say("income.s2", var(y))
  say("income.z", m + pm * 1.96 * se); say("income.t", m + pm * qt(.975, n - 1) * se); f <- 1 - n / 648; say("income.fpc", f)
  say("income.zfpc", m + pm * 1.96 * se * sqrt(f))
  s2n <- mean((y - m)^2); h <- sqrt(s2n / n); say("income.s2n", s2n)   # the paper's conventions: divisor n, mean 67.1
  say("income.paper.z", 67.1 + pm * 1.96 * h); say("income.paper.z.unrounded", m + pm * 1.96 * h)
  say("income.paper.t", 67.1 + pm * qt(.975, n - 1) * h); say("income.paper.fpc", 67.1 + pm * 1.96 * h * f)
  v <- sum((y - m)^2) / (n * (n + 1)); say("income.var", v); say("income.sd", sqrt(v))
  say("income.skew", 2 * sum((y - m)^3) / (n * (n + 1) * (n + 2)) / v^1.5)
  # P(mean <= t) = P(sum g_i (y_i - t) <= 0): invert the characteristic function.
  cdf <- function(t) .5 - integrate(Vectorize(function(s) Im(exp(-sum(log(1 - 1i * s * (y - t) / 100)))) / s), 0, Inf, rel.tol = 1e-12)$value / pi
  say("income.exact", sapply(qs, function(p) uniroot(function(t) cdf(t) - p, c(55, 80), tol = 1e-11)$root))
  W <- expw(2e5, n); quant("income.mc", drop(W %*% y) / rowSums(W)); say("income.tol.mean", 4 * sqrt(v / 1e4), 2) }

# Weighted logistic fits for all rows of W at once: Newton with step halving.
batchsolve <- function(H, g) { p <- ncol(g)
  for (i in 1:p) for (j in (1:p)[-i]) { f <- H[, j, i] / H[, i, i]; H[, j, ] <- H[, j, ] - f * H[, i, ]; g[, j] <- g[, j] - f * g[, i] }
  for (i in 1:p) g[, i] <- g[, i] / H[, i, i]
  g }
logits <- function(X, y, W) { p <- ncol(X); Z <- X * (2 * y - 1); ZZ <- Z[, rep(1:p, p)] * Z[, rep(1:p, each = p)]
  ll <- function(B, W) rowSums(W * plogis(tcrossprod(B, Z), log.p = TRUE))
  B <- matrix(0, nrow(W), p); a <- seq_len(nrow(W)); l0 <- ll(B, W)
  for (it in 1:200) { b <- B[a, , drop = FALSE]; w <- W[a, , drop = FALSE]; r <- 1 / (1 + exp(tcrossprod(b, Z)))
    s <- batchsolve(array((w * r * (1 - r)) %*% ZZ, c(length(a), p, p)), (w * r) %*% Z); done <- rowSums(abs(s)) < 1e-6
    repeat { l1 <- ll(b + s, w); bad <- l1 < l0[a] - 1e-10; if (!any(bad)) break; s[bad, ] <- s[bad, ] / 2 }
    B[a, ] <- b + s; l0[a] <- l1; a <- a[!done]; if (!length(a)) return(B) }
  stop("no convergence") }

if (part("vaso")) { cat("## Vaso constriction (a: rate of row 32 = 0.03; b: 0.3)\n")
  d <- rd("vaso.csv"); y <- d$y; lv <- log(d$volume)
  Xs <- list(full.a = cbind(1, lv, log(d$rate)), full.b = cbind(1, lv, log(d$rate_alt)),
             common.a = cbind(1, lv + log(d$rate)), common.b = cbind(1, lv + log(d$rate_alt)))
  W <- expw(2e5, 39)
  for (k in names(Xs)) { X <- Xs[[k]]; K <- function(s) paste0(k, ".", s)
    g <- glm.fit(X, y, family = binomial(), control = tight); se <- sqrt(diag(solve(crossprod(X, g$fitted * (1 - g$fitted) * X))))
    say(K("mle"), g$coef); say(K("se"), se); say(K("deviance"), g$deviance)
    if (ncol(X) == 2) say(K("wald2"), rbind(g$coef - 2 * se, g$coef + 2 * se))
    if (k == "full.b") next
    B <- do.call(rbind, lapply(0:19, function(i) logits(X, y, W[i * 1e4 + 1:1e4, ])))
    pr <- if (ncol(X) == 2) list(c(-9.94, -3.43, -1.07), c(2.84, 5.46, 13.92))
    for (j in 1:ncol(X)) quant(K(paste0("b", j - 1)), B[, j], pr[[j]])
    if (ncol(X) == 3) quant(K("diff"), B[, 2] - B[, 3])
    say(K("mean"), colMeans(B), 4); say(K("sd"), apply(B, 2, sd), 3); say(K("largest"), max(abs(B)), 3)
    say(K("share.above.50"), mean(apply(abs(B), 1, max) > 50), 2)
    if (k == "common.a") next
    # Plain glm.fit on the first 10,000 draws: not converged; converged but wrong; fitted 0 or 1.
    for (mode in c("sum.n", "sum.1", "warm")) {
      r <- sapply(1:1e4, function(i) { w <- W[i, ] / sum(W[i, ]) * if (mode == "sum.1") 1 else 39
        f <- suppressWarnings(glm.fit(X, y, w, start = if (mode == "warm") g$coef, family = quasibinomial()))
        wrong <- max(abs(f$coef - B[i, ])) > .01 * max(abs(B[i, ]))
        c(!f$converged, f$converged && wrong, any(pmin(f$fitted, 1 - f$fitted) < 10 * .Machine$double.eps)) })
      say(K(paste0("glmfit.", mode)), rowSums(r)) } }
  # Deterministic weighted fits.
  X <- Xs$full.a; say("fixed.rownumber", logits(X, y, rbind(1:39, 1:39))[1, ])
  for (e in c(1e-2, 1e-6)) { w <- replace(rep(1, 39), c(4, 18, 24), e); say(paste0("fixed.small", e), logits(X, y, rbind(w, w))[1, ]) }
  dev <- function(drop) suppressWarnings(glm.fit(X[-drop, ], y[-drop], family = binomial(), control = glm.control(1e-12, 200)))$deviance
  say("deviance.without.4.18", dev(c(4, 18)), 6)
  say("separating.third.row", Filter(function(i) dev(c(4, 18, i)) < 1e-6, setdiff(1:39, c(4, 18)))) }

if (part("quine")) { cat("## Quine\n")
  d <- rd("quine.csv"); say("quine.n.zeros", c(nrow(d), sum(d$days == 0)))
  key <- do.call(paste, d[1:4]); cell <- d[!duplicated(key), 1:4]; Z <- outer(key, unique(key), "==") + 0
  design <- function(d) with(d, { C <- +(eth == "N"); S <- +(sex == "F"); L <- +(lrn == "AL")
    A2 <- +(age == "F1"); A3 <- +(age == "F2"); A4 <- +(age == "F3")
    cbind(`1` = 1, C, S, L, CS = C * S, CL = C * L, SL = S * L, CSL = C * S * L, A2, A3, A4, CA2 = C * A2, CA3 = C * A3, CA4 = C * A4,
          SA2 = S * A2, SA3 = S * A3, SA4 = S * A4, LA2 = L * A2, LA3 = L * A3, LA4 = L * A4) })
  XF <- design(cell); say("quine.columns.rank", c(ncol(XF), qr(XF)$rank)); full <- setdiff(colnames(XF), "LA4")
  final <- c("1", "C", "S", "CS", "CL", "CSL", "A3", "A4", "CA2", "CA3", "SA3", "SA4")
  pmean <- c(2.17, 1.01, .78, -1.2, -1.13, 1.35, 1.29, 1.17, -.99, -1.25, -.85, -1.53)
  psd <- c(.17, .34, .22, .3, .32, .35, .21, .21, .29, .33, .32, .32)
  ml <- function(v) glm.fit(design(d)[, v], d$days, family = poisson(), control = tight)
  # The weighted likelihood depends only on each cell's total weight and weighted count.
  draws <- function(v, W) { X <- XF[, v]; N <- W %*% Z; Y <- W %*% (Z * d$days); b0 <- ml(v)$coef
    t(sapply(seq_len(nrow(W)), function(i) { b <- b0; n <- N[i, ]; y <- Y[i, ]
      for (it in 1:100) { mu <- n * exp(drop(X %*% b)); s <- drop(solve.default(crossprod(X, mu * X), crossprod(X, y - mu), tol = 0))
        z <- max(abs(s)); b <- b + s / max(1, z); if (z < 1e-5) return(b) }
      stop("no convergence") })) }
  eliminate <- function(W, verbose) { v <- full
    repeat { B <- draws(v, W); r <- abs(colMeans(B) / apply(B, 2, sd))[-1]; o <- order(r)
      if (verbose) cat("step:", length(v), "columns; smallest", names(r)[o[1]], round(r[o[1]], 2), "; next", names(r)[o[2]], round(r[o[2]], 2), "\n")
      if (r[o[1]] > 2) return(v); v <- setdiff(v, names(r)[o[1]]) } }
  g <- ml(final); X <- design(d)[, final]; Vm <- solve(crossprod(X, g$fitted * X))
  say("quine.mle", g$coef); say("quine.se", sqrt(diag(Vm))); say("quine.deviance", c(g$deviance, ml(full)$deviance))
  say("quine.hc0", sqrt(diag(Vm %*% crossprod(X * (d$days - g$fitted)) %*% Vm)), 8)
  M <- 5e4; B <- draws(final, expw(M, 146)); m <- colMeans(B); s <- apply(B, 2, sd)
  kurt <- colMeans(sweep(B, 2, m)^4) / s^4; sesd <- function(M) s * sqrt((kurt - 1) / (4 * M))
  say("quine.pmean", round(m, 4)); say("quine.pmean.mcse", s / sqrt(M), 2); say("quine.psd", round(s, 4)); say("quine.psd.mcse", sesd(M), 1)
  say("quine.pmean.tol", 4 * s * sqrt(1e-4 + 1 / M), 2); say("quine.psd.tol", 4 * sqrt(sesd(1e4)^2 + sesd(M)^2), 2)
  say("quine.pmean.z1000", round((pmean - m) / sqrt(s^2 / 1e3 + 1e-4 / 12), 1)); say("quine.psd.z1000", round((psd - s) / sqrt(sesd(1e3)^2 + 1e-4 / 12), 1))
  say("quine.smallest.ratios", sort(abs(m / s))[1:3], 3); say("quine.printed.ratios", sort(abs(pmean / psd))[1:3], 3)
  say("quine.psd.over.se", range(s / sqrt(diag(Vm))), 3)
  v <- eliminate(expw(1e4, 146), TRUE); cat("kept:", v, "\n")
  runs <- replicate(12, { v <- eliminate(expw(1e3, 146), FALSE)
    paste("extra:", paste(setdiff(v, final), collapse = " "), "| missing:", paste(setdiff(final, v), collapse = " ")) })
  print(table(runs))
  # Cells in the paper's order; its "girls" are sex M of the data file.
  o <- expand.grid(sex = c("M", "F"), eth = c("A", "N"), lrn = c("SL", "AL"), age = c("F0", "F1", "F2", "F3"), stringsAsFactors = FALSE)
  o <- o[!(o$age == "F3" & o$lrn == "SL"), ]; X <- design(o)[, final]; Fit <- exp(tcrossprod(B, X)); k <- with(o, paste(eth, sex, age, lrn))
  say("cell.n", sapply(k, function(k) sum(key == k))); say("cell.observed", sapply(k, function(k) mean(d$days[key == k])), 4)
  say("cell.median", apply(Fit, 2, median), 4); say("cell.mcse", apply(Fit, 2, qse, .5, M), 1)
  say("cell.tol", 4 * apply(Fit, 2, qse, .5, 1 / (1e-4 + 1 / M)), 2); say("cell.table3", round(exp(X %*% pmean), 1))
  X[o$age %in% c("F2", "F3"), c("S", "CS", "CSL")] <- 0; X[o$age == "F2", "CL"] <- 0
  say("cell.table3.terms.omitted", round(exp(X %*% pmean), 1)) }

if (part("designs")) { cat("## Weighting schemes: exact mean and variance of a weighted mean, then simulated\n")
  M <- 1e5
  # R = sum d g y / sum d g with g ~ Exp(1); v = variance of each y when it is itself random.
  ratio <- function(y, d, v = 0) { d <- d / sum(d); y0 <- sum(d * y); y <- y - y0
    I <- function(f) integrate(Vectorize(function(t) exp(-sum(log1p(t * d))) * f(t, d / (1 + t * d))), 0, Inf, rel.tol = 1e-11)$value
    m <- I(function(t, a) sum(a * y)); c(y0 + m, I(function(t, a) t * (sum(a * y)^2 + sum(a^2 * (y^2 + 2 * v)))) - m^2) }
  bb <- function(y) sum((y - mean(y))^2) / (length(y) * (length(y) + 1))
  gam <- function(a) matrix(rgamma(M * length(a), rep(a, each = M)), M); wm <- function(W, y) drop(W %*% y) / rowSums(W)
  both <- function(key, exact, x) { say(key, exact); say(paste0(key, ".simulated"), c(mean(x), var(x)), 5)
    stopifnot(abs(mean(x) - exact[1]) < 4.5 * sqrt(exact[2] / M), abs(var(x) / exact[2] - 1) < .025) }
  within <- function(y, g) sapply(split(y, g), function(y) wm(expw(M, length(y)), y))
  y <- rd("income.csv")$income; u <- sort(unique(y)); f <- as.vector(table(y))
  both("ties", c(mean(y), bb(y)), wm(gam(f), u)); say("ties.wrong", ratio(u, f))
  d <- rd("nasal-toxicity.csv"); w <- d$inflamed; n <- d$rats; a <- sum(w); N <- sum(n)
  both("trial", c(a / N, a * (N - a) / (N^2 * (N + 1))), wm(gam(c(w, n - w)), rep(1:0, each = 3)))
  both("row", c(mean(w / n), bb(w / n)), wm(expw(M, 3), w / n))
  both("rowstrata", c(a / N, sum((n / N)^2 * w * (n - w) / (n^2 * (n + 1)))), drop(sapply(1:3, function(i) rbeta(M, w[i], n[i] - w[i])) %*% (n / N)))
  d <- rd("api-stratified.csv"); y <- d$api00; h <- d$stratum; Wh <- tapply(d$stratum_size, h, mean); Wh <- Wh / sum(Wh)
  both("strata", c(sum(Wh * tapply(y, h, mean)), sum(Wh^2 * tapply(y, h, bb))), drop(within(y, h) %*% Wh))
  d$w <- d$stratum_size / ave(y, h, FUN = length); sv <- function(...) { r <- survey::svymean(~api00, survey::svydesign(..., data = d)); c(coef(r), vcov(r)) }
  say("strata.survey", sv(~1, strata = ~stratum, weights = ~w))
  both("sampling", ratio(y, d$w), wm(expw(M, 200) * rep(d$w, each = M), y)); say("sampling.survey", sv(~1, weights = ~w))
  p <- d$w / sum(d$w); s2 <- sum(p * (y - sum(p * y))^2); say("sampling.shape.normalised", s2 / 201); say("sampling.shape.raw", s2 / (sum(d$w) + 1))
  d <- rd("api-clustered.csv"); y <- d$api00; k <- d$district; nk <- as.vector(table(k)); yk <- as.vector(tapply(y, k, mean)); vk <- as.vector(tapply(y, k, bb))
  G <- expw(M, length(nk)) * rep(nk, each = M); Y <- within(y, k); d$w <- 1
  both("cluster", ratio(yk, nk), wm(G, yk)); say("cluster.survey", sv(~district, weights = ~w)); say("cluster.ignored", c(mean(y), bb(y)))
  both("within", c(mean(y), sum((nk / sum(nk))^2 * vk)), drop(Y %*% nk) / sum(nk))
  both("twostage", ratio(yk, nk, vk), rowSums(G * Y) / rowSums(G)) }
