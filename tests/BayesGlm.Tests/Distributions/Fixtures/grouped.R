# Writes grouped.csv and grouped.json: simulated rows, and their fits with group effects or smooths.
suppressMessages({ library(glmmTMB); library(ordinal); library(mgcv); library(jsonlite) })
set.seed(18)
n <- 300
d <- data.frame(x = round(rnorm(n), 2), z = round(rnorm(n), 2), t = round(runif(n), 3), f = c("a", "b", "c"),
                g = sprintf("g%02d", sample(20, n, TRUE)), h = sprintf("h%d", sample(8, n, TRUE)), stringsAsFactors = TRUE)
eta <- with(d, 0.8 + (0.4 + rnorm(20, 0, 0.3)[g]) * x + 0.3 * (f == "b") + 0.5 * sin(6 * t) + rnorm(20, 0, 0.6)[g] + rnorm(8, 0, 0.3)[h])
kept <- runif(n) > plogis(0.5 * d$z - 0.8)
precision <- exp(2.5 + 0.5 * d$z)
d$rating <- pmin(pmax(ceiling(rnorm(n, eta + 1, 1.2)), 1), 4)
d$share <- signif(rbeta(n, plogis(eta - 1) * precision, plogis(1 - eta) * precision), 4)
d$count <- kept * rnbinom(n, mu = exp(eta), size = 4)
d$level <- round(rnorm(n, eta, exp(0.5 * d$z)), 3)
d$amount <- signif(exp(eta) * rgamma(n, precision / 4, precision / 4), 4)
write.csv(d, "grouped.csv", row.names = FALSE, quote = FALSE)

cases <- list()
add <- function(kind, formula, method, ...) cases[[paste(kind, formula, method)]] <<- list(kind = kind, formula = formula, method = method, ...)
spreads <- function(blocks) as.list(unlist(lapply(blocks, function(block) unname(attr(block, "stddev"))[1])))

byTmb <- function(kind, response, family, terms, method = "ML", part = NULL, zero = ~0, dispersion = ~1) {
  formula <- paste(response, "~", terms)
  fit <- glmmTMB(as.formula(formula), d, family, ziformula = zero, dispformula = dispersion, REML = method == "REML")
  b <- fixef(fit)
  labels <- c(names(b$cond), sprintf("zero:%s", names(b$zi)), sprintf("%s:%s", part, names(b$disp)))
  errors <- sqrt(diag(vcov(fit, full = TRUE)))[seq_along(labels)]
  # Before version 1.1.10, a normal dispersion formula gave the log of the variance.
  halves <- ifelse(startsWith(labels, "sigma") & packageVersion("glmmTMB") < "1.1.10", 0.5, 1)
  # The effects' errors are those at the estimated spreads.
  theta <- getME(fit, "theta")
  given <- glmmTMB(as.formula(formula), d, family, ziformula = zero, dispformula = dispersion, start = list(theta = theta), map = list(theta = factor(NA * theta)))
  known <- predict(given, d[1:5, ], type = "response", se.fit = TRUE)
  typical <- predict(fit, d[1:5, ], type = "response", se.fit = TRUE, re.form = NA)
  add(kind, formula, method, names = labels, estimates = halves * unlist(b), errors = halves * errors, spreads = spreads(VarCorr(fit)$cond),
      logLikelihood = c(logLik(fit)), aic = AIC(fit), means = known$fit, meanErrors = known$se.fit, typical = typical$fit, typicalErrors = typical$se.fit)
}
for (model in list(c("x + f + (1 | g)", "ML"), c("x + (1 + x | g) + (1 | h)", "ML"), c("x + f + (1 | g)", "REML"))) {
  each <- function(kind, response, family, ...) byTmb(kind, response, family, model[1], model[2], ...)
  each("beta", "share", beta_family(), part = "precision", dispersion = ~z)
  each("zip", "count", poisson(), zero = ~z)
  each("zinb", "count", nbinom2(), part = "size", zero = ~z)
  each("hurdle", "count", truncated_poisson(), zero = ~z)
  each("hurdle nb", "count", truncated_nbinom2(), part = "size", zero = ~z)
  each("sigma", "level", gaussian(), part = "sigma", dispersion = ~z)
  each("shape", "amount", Gamma("log"), part = "shape", dispersion = ~z)
  each("size", "count", nbinom2(), part = "size", dispersion = ~z)
}

byClmm <- function(link, terms, nodes = 1) {
  # With one effect a group, clmm gives the name loglog to the link that is otherwise cloglog.
  climb <- function(...) clmm(as.formula(paste("ordered(rating) ~", terms)), data = d, link = sub("cloglog", "loglog", link), nAGQ = nodes, ...)
  # A tighter tolerance gives a better maximum, and a worse Hessian.
  fit <- climb(control = clmm.control(gradTol = 1e-8))
  b <- coef(fit)
  add(link, paste("rating ~", terms), if (nodes > 1) "quadrature" else "ML", names = names(b), estimates = b,
      errors = sqrt(diag(vcov(climb())))[seq_along(b)], spreads = spreads(VarCorr(fit)), logLikelihood = c(logLik(fit)), aic = AIC(fit))
}
for (link in c("logit", "probit", "cloglog")) {
  byClmm(link, "x + f + (1 | g)")
  byClmm(link, "x + f + (1 | g)", 15)
}
byClmm("logit", "x + (1 + x | g) + (1 | h)")

# The exact likelihood, by the trapezoid rule over each group's effect.
byGrid <- function(kind, response, part, logDensity) {
  u <- seq(-7, 7, 0.05)
  minus <- function(p) {
    rows <- logDensity(d[[response]], outer(p[1] + p[2] * d$x, p[5] * u, "+"), p[3] + p[4] * d$z)
    -sum(log(exp(rowsum(matrix(rows, n), d$g)) %*% dnorm(u) * 0.05))
  }
  best <- nlminb(c(0.5, 0.4, 0, 0, 0.5), minus, control = list(rel.tol = 1e-13))
  add(kind, paste(response, "~ x + (1 | g)"), "quadrature", names = c("(Intercept)", "x", paste0(part, c(":(Intercept)", ":z"))),
      estimates = best$par[1:4], errors = sqrt(diag(solve(optimHess(best$par, minus))))[1:4], spreads = list(g = abs(best$par[5])),
      logLikelihood = -best$objective, aic = 2 * best$objective + 10)
}
byGrid("zip", "count", "zero", function(y, eta, a) log((y == 0) * plogis(a) + plogis(-a) * dpois(y, exp(eta))))
byGrid("beta", "share", "precision", function(y, eta, a) dbeta(y, plogis(eta) * exp(a), plogis(-eta) * exp(a), log = TRUE))

# Smooths. The curve is that of t, at five values.
byGam <- function(kind, response, family, groups = FALSE, second = NULL) {
  first <- as.formula(paste(response, "~ x + f + s(t, bs = 'cr')", if (groups) "+ s(g, bs = 're')"))
  fit <- gam(if (is.null(second)) first else list(first, second), data = d, family = family, method = "REML")
  curve <- predict(fit, transform(d[1:5, ], t = seq(0.1, 0.9, 0.2)), type = "terms", se.fit = TRUE)
  add(kind, paste0(response, " ~ x + f + s(t)", if (groups) " + (1 | g)"), "smooth", names = c("x", "fb"), estimates = coef(fit)[2:3],
      errors = sqrt(diag(fit$Vp))[2:3], freedom = sum(fit$edf[grep("s(t)", names(coef(fit)), fixed = TRUE)]),
      means = curve$fit[, "s(t)"], meanErrors = curve$se.fit[, "s(t)"], theta = as.list(if (is.null(second)) fit$family$getTheta(TRUE)))
}
for (groups in c(FALSE, TRUE)) {
  byGam("logit", "rating", ocat(R = 4), groups)
  byGam("beta", "share", betar(), groups)
  byGam("sigma", "level", gaulss(b = 0), groups, ~z)
  byGam("hurdle", "count", ziplss(), groups, ~z)
}
writeLines(c("{", paste(sprintf('"%s": %s', names(cases), sapply(cases, toJSON, digits = I(8), auto_unbox = TRUE)), collapse = ",\n"), "}"), "grouped.json")
