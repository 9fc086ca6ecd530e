# Writes after-fit.csv, simulated rows, and after-fit.json, what R says about fits to them. Run it in this folder.
suppressMessages({ library(sandwich); library(car); library(statmod); library(MASS); library(numDeriv); library(jsonlite) })
set.seed(8)
n <- 48
all <- data.frame(x = round(runif(n, -1, 1), 2), z = round(runif(n, 0.2, 6), 2), g = rep(c("a", "b", "c"), n / 3),
                  years = round(runif(n, 0.5, 3), 1), w = sample(1:4, n, TRUE), trials = sample(2:15, n, TRUE), held = seq_len(n) > 39)
eta <- with(all, 0.6 * x + 0.3 * log(z) + c(a = 0, b = 0.5, c = -0.3)[g])
all <- within(all, {
  level <- round(2 + eta + rnorm(n, 0, 0.4 / sqrt(w)), 3)
  count <- rnbinom(n, size = 2.5, mu = years * exp(0.5 + eta))
  wins <- rbinom(n, trials, plogis(eta - 0.3 + rnorm(n, 0, 0.4)))
  losses <- trials - wins
  flag <- rbinom(n, 1, plogis(eta))
  amount <- round(rgamma(n, 6, 6 / exp(1 + eta / 2)), 3)
  cost <- round(rgamma(n, 2 * rpois(n, exp(eta)), 1), 3)
  draws <- rbinom(n, losses, plogis(x / 2))
  defeats <- losses - draws
})
write.csv(all, "after-fit.csv", row.names = FALSE, quote = FALSE)
fitted <- all[!all$held, ]
held <- all[all$held, ]
tight <- glm.control(epsilon = 1e-15, maxit = 200)
right <- "~ x * g + log(z)"

# P(Y <= y) for a mean m, a dispersion over its weight s, and t trials. A Tweedie amount is a Poisson sum of gamma ones.
laws <- list(
  normal = function(y, m, s, t, k) pnorm(y, m, sqrt(s)),
  poisson = function(y, m, s, t, k) ppois(y, m),
  negbin = function(y, m, s, t, k) pnbinom(y, size = k, mu = m),
  binomial = function(y, m, s, t, k) pbinom(y, t, m),
  gamma = function(y, m, s, t, k) pgamma(y, 1 / s, scale = m * s),
  invgauss = function(y, m, s, t, k) pinvgauss(y, m, dispersion = s),
  tweedie = function(y, m, s, t, k) mapply(function(y, m, s) {
    rate <- m^0.6 / (0.6 * s)
    (y >= 0) * (exp(-rate) + sum(dpois(1:300, rate) * pgamma(y, 1.5 * (1:300), scale = 0.4 * s * m^0.4)))
  }, y, m, s))

# Repeats the last step, so that R's working weights belong to its final estimates.
settle <- function(m) { for (i in 1:30) m <- suppressWarnings(update(m, start = coef(m))); m }
delta <- function(f, b, V) { d <- grad(f, b); c(f(b), sqrt(d %*% V %*% d)) }

case <- function(response, family, law = NULL, weights = "none", exposure = FALSE, size = NULL) {
  copies <- if (weights == "frequency") fitted$w else rep(1, nrow(fitted))
  d <- fitted[rep(seq_len(nrow(fitted)), copies), ]
  first <- cumsum(copies)
  precision <- function(rows) if (weights == "precision") rows$w else rep(1, nrow(rows))
  d$p <- precision(d)
  formula <- as.formula(paste(response, right, if (exposure) "+ offset(log(years))"))
  if (identical(size, NA)) {
    nb <- suppressWarnings(glm.nb(formula, d, control = glm.control(epsilon = 1e-13, maxit = 100)))
    size <- nb$theta
    family <- negative.binomial(size)
  }
  m <- settle(do.call(glm, list(formula, family, d, weights = d$p, control = tight)))
  known <- family$family %in% c("poisson", "binomial") || !is.null(size)
  phi <- if (known) 1 else summary(m)$dispersion
  df <- if (known) Inf else df.residual(m)
  b <- coef(m)
  V <- summary(m, dispersion = phi)$cov.scaled
  h <- hatvalues(m)
  wald <- function(L, rhs, V, df) {
    t <- linearHypothesis(m, L, rhs, vcov. = V, test = if (is.finite(df)) "F" else "Chisq")
    unlist(t[2, 3:4])
  }
  L <- rbind(c(0, 1, -1, 0, 0, 0, 0), c(0, 0, 0, 2, 1, 0, -1))
  means <- function(rows) { X <- model.matrix(as.formula(right), transform(rows, g = factor(g, c("a", "b", "c"))))
    function(b) family$linkinv(drop(X %*% b) + if (exposure) log(rows$years) else 0) }
  average <- function(rows) { f <- means(rows); function(b) mean(f(b)) }
  # The slope of the linear predictor is written out, so that only the gradient is numerical.
  slope <- function(speed) function(b) mean(family$mu.eta(family$linkfun(means(d)(b))) * speed(b))
  change <- function(to) { f <- average(transform(d, g = to)); g <- average(transform(d, g = "a")); function(b) f(b) - g(b) }
  link <- predict(m, held, se.fit = TRUE, dispersion = phi)
  mu <- predict(m, held, type = "response", se.fit = TRUE, dispersion = phi)
  ends <- cbind(family$linkinv(link$fit - qt(0.95, df) * link$se.fit), family$linkinv(link$fit + qt(0.95, df) * link$se.fit))
  grouped <- startsWith(response, "cbind")
  y <- if (grouped) held$wins / held$trials else held[[response]]
  heldCopies <- if (weights == "frequency") held$w else 1
  heldTrials <- if (grouped) held$trials else 1
  out <- list(
    Formula = paste(response, right), Weights = weights, Exposure = exposure,
    WaldTerm = wald(diag(7)[6:7, ], c(0, 0), V, df), WaldMatrix = wald(L, c(0.1, -0.2), V, df),
    Derived = unlist(deltaMethod(setNames(b, paste0("b", 1:7)), "-b1 / b2 + exp(b5)", vcov. = V)[1:2]),
    Link = link$fit, LinkError = link$se.fit, Mean = mu$fit, MeanError = mu$se.fit, MeanLower = apply(ends, 1, min), MeanUpper = apply(ends, 1, max),
    Average = delta(average(d), b, V),
    EffectX = delta(slope(function(b) b[2] + b[6] * (d$g == "b") + b[7] * (d$g == "c")), b, V),
    EffectZ = delta(slope(function(b) b[5] / d$z), b, V), EffectG = c(delta(change("b"), b, V), delta(change("c"), b, V)),
    Response = residuals(m, "response")[first], Pearson = residuals(m, "pearson")[first], Deviance = residuals(m, "deviance")[first],
    StandardisedPearson = (residuals(m, "pearson") / sqrt(phi * (1 - h)))[first], StandardisedDeviance = (residuals(m, "deviance") / sqrt(phi * (1 - h)))[first],
    Leverage = h[first], Cook = cooks.distance(m, dispersion = phi)[first],
    HeldDeviance = sum(heldCopies * family$dev.resids(y, mu$fit, precision(held) * heldTrials)))
  for (type in paste0("HC", 0:3)) out[[type]] <- sqrt(diag(vcovHC(m, type)))
  out$WaldHC3 <- wald(diag(7)[6:7, ], c(0, 0), vcovHC(m, "HC3"), df.residual(m))
  out$RatioLimits <- exp(b[2] + c(-1, 0, 1) * qt(0.975, df) * sqrt(V[2, 2]))
  if (is.null(law)) return(out)

  P <- laws[[law]]
  # A Tweedie response takes the likelihood's dispersion: the root of its score.
  logDensity <- function(y, m, s) mgcv::ldTweedie(y, m, rho = log(s), theta = rep(qlogis(0.4), length(y)), a = 1 + 1e-14, b = 2 - 1e-14)
  if (law == "tweedie") phi <- uniroot(function(s) sum(logDensity(d$cost, fitted(m), s / d$p)[, 2]), c(0.1, 20), tol = 1e-14)$root
  counts <- law %in% c("poisson", "negbin", "binomial")
  t <- if (grouped) d$trials else 1
  seen <- if (grouped) d$wins else d[[response]]
  out$AtMost <- P(seen, fitted(m), phi / d$p, t, size)[first]
  out$Below <- P(seen - (counts | (law == "tweedie" & seen == 0)), fitted(m), phi / d$p, t, size)[first]
  limit <- function(i, p) {
    mixed <- function(y) integrate(function(u) dnorm(u) * P(y, family$linkinv(link$fit[i] + u * link$se.fit[i]), phi / precision(held)[i], if (grouped) held$trials[i] else 1, size),
                                   -8, 8, rel.tol = 1e-11)$value
    if (counts) { y <- 0; while (mixed(y) < p) y <- y + 1; return(y) }
    if (law != "normal" && mixed(0) >= p) 0 else uniroot(function(y) mixed(y) - p, c(if (law == "normal") -10 else 0, 60), tol = 1e-12)$root
  }
  if (law == "normal" && family$link == "identity") {
    limits <- predict(lm(formula, d, weights = p), held, interval = "prediction", level = 0.9, weights = precision(held))
    out$NewLower <- limits[, 2]
    out$NewUpper <- limits[, 3]
  } else if (family$link != "inverse") {
    out$NewLower <- sapply(seq_len(nrow(held)), limit, pnorm(qt(0.05, df)))
    out$NewUpper <- sapply(seq_len(nrow(held)), limit, pnorm(qt(0.95, df)))
  }
  s <- (if (law == "tweedie") phi else deviance(m) / nrow(d)) / precision(held)
  out$HeldLogLikelihood <- sum(heldCopies * switch(law, tweedie = logDensity(y, mu$fit, s)[, 1],
    normal = dnorm(y, mu$fit, sqrt(s), TRUE), poisson = dpois(y, mu$fit, TRUE), negbin = dnbinom(y, size = size, mu = mu$fit, log = TRUE),
    binomial = dbinom(round(y * heldTrials), heldTrials, mu$fit, TRUE), gamma = dgamma(y, 1 / s, scale = mu$fit * s, log = TRUE),
    invgauss = dinvgauss(y, mu$fit, dispersion = s, log = TRUE)))
  out$Bic <- if (law != "tweedie") BIC(if (exists("nb", inherits = FALSE)) nb else m)
    else log(nrow(d)) * (length(b) + 1) - 2 * sum(logDensity(d$cost, fitted(m), phi / d$p)[, 1])

  # Dean (1992): the adjusted P_B for Poisson counts, and N_B, here with the same kind of adjustment, for binomial ones.
  p <- fitted(m)
  if (law == "poisson") out$Overdispersion <- sum((seen - p)^2 - seen + h * p) / sqrt(2 * sum(p^2))
  if (grouped) out$Overdispersion <- sum(((seen - t * p)^2 + p * (seen - t * p) - seen * (1 - p)) / (p * (1 - p)) + (t - 1) * h) / sqrt(2 * sum(t * (t - 1)))
  out
}

# A multinomial is a Poisson model with a level for each row, which gives its residuals and the sandwich's pieces.
multinomial <- function() {
  stack <- function(rows) do.call(rbind, lapply(c("wins", "draws", "defeats"), function(k) cbind(rows, k = k, y = rows[[k]], row = factor(seq_len(nrow(rows))))))
  long <- stack(fitted)
  X <- function(rows) model.matrix(~ x + g, transform(rows, g = factor(g, c("a", "b", "c"))))
  Z <- cbind(X(long) * (long$k == "draws"), X(long) * (long$k == "defeats"))
  m <- glm(y ~ 0 + Z + row, poisson, long, control = tight)
  m <- glm(y ~ 0 + Z + row, poisson, long, control = tight, start = coef(m))
  b <- unname(coef(m)[1:8])
  V <- unname(vcov(m)[1:8, 1:8])
  shares <- function(b, rows) { e <- exp(cbind(0, X(rows) %*% matrix(b, 4))); e / rowSums(e) }
  each <- function(f) sapply(seq_len(nrow(held)), function(i) delta(function(b) f(shares(b, held[i, ])), b, V))
  link <- each(function(p) log(p[2] / p[1]))
  mu <- each(function(p) p[2])
  logit <- each(function(p) qlogis(p[2]))
  p <- shares(b, fitted)
  counts <- as.matrix(fitted[c("wins", "draws", "defeats")])
  rows <- lapply(seq_len(nrow(fitted)), function(i) {
    x <- kronecker(diag(2), X(fitted[i, ]))
    WQ <- eigen(fitted$trials[i] * (diag(p[i, -1]) - tcrossprod(p[i, -1])) %*% x %*% V %*% t(x))
    score <- function(power) t(x) %*% WQ$vectors %*% diag((1 - WQ$values)^-power) %*% solve(WQ$vectors) %*% (counts[i, -1] - fitted$trials[i] * p[i, -1])
    list(h = sum(WQ$values), s = cbind(score(0), score(0.5), score(1)))
  })
  meat <- function(j) Reduce(`+`, lapply(rows, function(r) tcrossprod(r$s[, j])))
  errors <- function(j) sqrt(diag(V %*% meat(j) %*% V))
  h <- sapply(rows, `[[`, "h")
  t <- fitted$trials
  own <- long$k == "draws"
  change <- function(to) function(b) mean(shares(b, transform(fitted, g = to))[, 2] - shares(b, transform(fitted, g = "a"))[, 2])
  heldCounts <- as.matrix(held[colnames(counts)])
  chi <- drop(b[c(3, 4, 7, 8)] %*% solve(V[c(3, 4, 7, 8), c(3, 4, 7, 8)], b[c(3, 4, 7, 8)]))
  list(Formula = "cbind(wins, draws, defeats) ~ x + g", Weights = "none", Exposure = FALSE, Category = "draws",
       WaldTerm = c(chi, pchisq(chi, 4, lower.tail = FALSE)),
       Link = link[1, ], LinkError = link[2, ], Mean = mu[1, ], MeanError = mu[2, ],
       MeanLower = plogis(logit[1, ] - qnorm(0.95) * logit[2, ]), MeanUpper = plogis(logit[1, ] + qnorm(0.95) * logit[2, ]),
       Average = delta(function(b) mean(shares(b, fitted)[, 2]), b, V),
       EffectX = delta(function(b) { p <- shares(b, fitted); mean(p[, 2] * (b[2] - p[, 2] * b[2] - p[, 3] * b[6])) }, b, V),
       EffectG = c(delta(change("b"), b, V), delta(change("c"), b, V)),
       Response = residuals(m, "response")[own] / t, Pearson = residuals(m, "pearson")[own], Deviance = residuals(m, "deviance")[own],
       StandardisedPearson = rstandard(m, type = "pearson")[own], StandardisedDeviance = rstandard(m)[own],
       Leverage = h, Cook = sapply(rows, function(r) r$s[, 3] %*% V %*% r$s[, 3] / 8),
       HC0 = errors(1), HC1 = errors(1) * sqrt(78 / 70), HC2 = errors(2), HC3 = errors(3),
       Overdispersion = sum(rowSums(counts * (counts - 1) / p) - t * (t - 1) + (t - 1) * h) / sqrt(4 * sum(t * (t - 1))),
       HeldDeviance = 2 * sum(heldCounts * log(pmax(heldCounts, 1) / held$trials / shares(b, held))),
       HeldLogLikelihood = sum(sapply(seq_len(nrow(held)), function(i) dmultinom(heldCounts[i, ], prob = shares(b, held)[i, ], log = TRUE))))
}

cases <- list(
  "normal" = case("level", gaussian(), "normal", "precision"),
  "normal log" = case("level", gaussian("log"), "normal"),
  "poisson" = case("count", poisson(), "poisson", exposure = TRUE),
  "poisson frequency" = case("count", poisson(), "poisson", "frequency", TRUE),
  "quasi-poisson" = case("count", quasipoisson(), NULL, "precision", TRUE),
  "negative binomial" = case("count", NULL, "negbin", exposure = TRUE, size = NA),
  "binomial" = case("cbind(wins, losses)", binomial(), "binomial"),
  "binomial cloglog frequency" = case("cbind(wins, losses)", binomial("cloglog"), "binomial", "frequency"),
  "binary probit" = case("flag", binomial("probit"), "binomial"),
  "quasi-binomial" = case("cbind(wins, losses)", quasibinomial()),
  "gamma" = case("amount", Gamma(), "gamma"),
  "gamma log frequency" = case("amount", Gamma("log"), "gamma", "frequency"),
  "inverse gaussian" = case("amount", inverse.gaussian("log"), "invgauss"),
  "tweedie" = case("cost", tweedie(var.power = 1.4, link.power = 0), "tweedie", "precision"),
  "multinomial" = multinomial())
lines <- sapply(cases, function(one) toJSON(lapply(one, function(v) if (is.numeric(v)) I(unname(v)) else v), auto_unbox = TRUE, digits = I(11)))
writeLines(c("{", paste0('"', names(cases), '": ', lines, c(rep(",", length(cases) - 1), "")), "}"), "after-fit.json")
