# Writes r-fits.json: every family and link as R fits it. Run in this folder; needs MASS, mgcv, statmod and jsonlite.
source("common.R")

custom_link <- function(linkfun, linkinv, mu.eta) {
  structure(list(linkfun = linkfun, linkinv = linkinv, mu.eta = mu.eta, valideta = function(eta) TRUE, name = "custom"), class = "link-glm")
}

whittemore <- function(gamma) custom_link(
  function(mu) log(mu / (1 - mu) + gamma),
  function(eta) (exp(eta) - gamma) / (1 + exp(eta) - gamma),
  function(eta) exp(eta) / (1 + exp(eta) - gamma)^2
)

# The canonical link of a variance function, from its inverse: the slope of the mean is the variance.
canonical_link <- function(theta, mean, variance) custom_link(theta, mean, function(eta) variance(mean(eta)))

quadratic_canonical <- function(r, s, t) {
  variance <- function(mu) r + s * mu + t * mu^2
  discriminant <- s^2 - 4 * r * t
  d <- sqrt(abs(discriminant))
  through_u <- function(theta, u) canonical_link(function(mu) theta(s + 2 * t * mu), function(eta) (u(eta) - s) / (2 * t), variance)
  if (t == 0 && s == 0) canonical_link(function(mu) mu / r, function(eta) r * eta, variance)
  else if (t == 0) canonical_link(function(mu) log(variance(mu)) / s, function(eta) (exp(s * eta) - r) / s, variance)
  else if (t < 0) through_u(function(u) -2 / d * atanh(u / d), function(eta) -d * tanh(d * eta / 2))
  else if (discriminant > 0) through_u(function(u) -2 / d * atanh(d / u), function(eta) -d / tanh(d * eta / 2))
  else if (discriminant == 0) through_u(function(u) -2 / u, function(eta) -2 / eta)
  else modifyList(
    through_u(function(u) 2 / d * atan(u / d), function(eta) d * tan(d * eta / 2)),
    list(valideta = function(eta) all(abs(eta) < pi / d)) # Past its poles the tangent is no longer the inverse of the link.
  )
}

# The deviance comes from quadrature, so that it shares no closed form with the library.
quadratic_family <- function(r, s, t) {
  family <- gaussian()
  family$family <- "quadratic"
  family$variance <- function(mu) r + s * mu + t * mu^2
  unit <- function(y, mu) 2 * integrate(function(m) (y - m) / family$variance(m), mu, y, rel.tol = 1e-12)$value
  family$dev.resids <- function(y, mu, wt) wt * mapply(unit, y, mu)
  family
}

family_of <- function(case, k = case[["k"]]) {
  q <- case$quadratic
  family <- switch(case$family,
    normal = gaussian(), poisson = poisson(), binomial = binomial(), gamma = Gamma(),
    "quasi-poisson" = quasipoisson(), "quasi-binomial" = quasibinomial(), "inverse-gaussian" = inverse.gaussian(),
    "negative-binomial" = MASS::negative.binomial(k), tweedie = statmod::tweedie(case$power, 0),
    quadratic = quadratic_family(q[1], q[2], q[3])
  )
  link <- switch(case$link,
    default = if (is.null(q)) family else quadratic_canonical(q[1], q[2], q[3]),
    whittemore = whittemore(case$gamma),
    canonical = switch(case$family,
      gamma = quadratic_canonical(0, 0, 1),
      "negative-binomial" = quadratic_canonical(0, 1, 1 / k),
      family
    ),
    make.link(case$link)
  )
  parts <- c("linkfun", "linkinv", "mu.eta", "valideta")
  family[parts] <- link[parts]
  family
}

# glm stops on the deviance, which settles when the estimates have only half their digits. So step until they settle too.
polished <- function(x, y, weights, offset, family) {
  step <- function(...) suppressWarnings(glm.fit(x, y, weights, offset = offset, family = family, control = list(maxit = 1), ...))
  level <- family$linkfun(if (is.matrix(y)) sum(y[, 1]) / sum(y) else mean(y))
  fit <- step(start = qr.solve(x, rep(level, nrow(x))))
  for (iteration in 1:200) {
    previous <- fit$coefficients
    fit <- step(start = previous)
    if (max(abs(fit$coefficients / previous - 1)) < 1e-12) return(step(start = fit$coefficients))
  }
  stop("No convergence.")
}

# Frequency weights are, by definition, repeated rows.
rows_of <- function(case) if (identical(case$weightKind, "frequency")) study[rep(seq_len(nrow(study)), study[[case$weights]]), ] else study

design_of <- function(case, rows, terms = as.formula(case$formula)) {
  frame <- model.frame(terms, rows)
  offset <- if (is.null(model.offset(frame))) rep(0, nrow(rows)) else model.offset(frame)
  list(
    x = model.matrix(terms, frame, if (!is.null(case$contrasts)) list(g = "contr.sum")),
    y = model.response(frame),
    offset = if (is.null(case$exposure)) offset else offset + log(rows[[case$exposure]]),
    weights = if (is.null(case$weights) || !is.null(case$weightKind)) rep(1, nrow(rows)) else rows[[case$weights]]
  )
}

estimate_size <- function(case, d) {
  score <- function(k) {
    mu <- polished(d$x, d$y, d$weights, d$offset, family_of(case, k))$fitted.values
    sum(d$weights * (digamma(d$y + k) - digamma(k) + log(k / (k + mu)) + (mu - d$y) / (k + mu)))
  }
  uniroot(score, c(0.5, 50), tol = 1e-13)$root
}

glm_case <- function(family, link, formula, ..., note = NULL) {
  case <- list(name = paste(c(family, link, note), collapse = " "), data = "study.csv", formula = formula, family = family, link = link, ...)
  d <- design_of(case, rows_of(case))
  size <- if (family == "negative-binomial" && is.null(case[["k"]])) estimate_size(case, d)
  r_family <- family_of(case, c(size, case[["k"]]))
  fit <- polished(d$x, d$y, d$weights, d$offset, r_family)
  has_intercept <- "(Intercept)" %in% colnames(d$x)
  null_means <- if (has_intercept) polished(d$x[, 1, drop = FALSE], d$y, d$weights, d$offset, r_family)$fitted.values else r_family$linkinv(d$offset)
  is_fixed <- family %in% c("poisson", "binomial", "negative-binomial")
  table <- summary.glm(fit, dispersion = if (is_fixed) 1)
  has_likelihood <- family %in% c("normal", "poisson", "binomial", "gamma", "inverse-gaussian", "negative-binomial")
  expect <- list(
    coefficients = as.list(fit$coefficients),
    standardErrors = as.list(table$coefficients[, 2]),
    pValues = as.list(table$coefficients[, 4]),
    deviance = fit$deviance,
    nullDeviance = sum(r_family$dev.resids(fit$y, null_means, fit$prior.weights)),
    residualDf = fit$df.residual,
    dispersion = table$dispersion,
    estimatedK = size,
    hasLikelihood = has_likelihood,
    relativeTolerance = 1e-8
  )
  # R's gamma likelihood reads every weight as a frequency, so it is no yardstick for precision weights.
  if (has_likelihood && !(family == "gamma" && any(d$weights != 1))) {
    expect$logLikelihood <- fit$rank + (!is_fixed) - fit$aic / 2
    expect$aic <- fit$aic + 2 * length(size)
  }
  if (family == "tweedie" && case$power > 1 && case$power < 2) {
    height <- function(rho) sum(mgcv::ldTweedie(d$y, fit$fitted.values, case$power, exp(rho))[, 1])
    best <- optimize(height, c(-3, 3), maximum = TRUE, tol = 1e-9)$objective
    expect <- modifyList(expect, list(hasLikelihood = TRUE, logLikelihood = best, aic = 2 * (fit$rank + 1 - best)))
  }
  new <- design_of(case, new_rows, delete.response(terms(as.formula(formula))))
  means <- r_family$linkinv(drop(new$x %*% fit$coefficients) + new$offset)
  c(case, list(expect = Filter(Negate(is.null), expect), predict = list(data = "study-new.csv", mean = unname(means))))
}

# A multinomial model is a Poisson one with a free level for each row.
multinomial_case <- function(note, formula, ...) {
  case <- list(name = paste("multinomial", note), data = "study.csv", formula = formula, family = "multinomial", link = "default", ...)
  d <- design_of(case, rows_of(case))
  counts <- if (is.factor(d$y)) sapply(levels(d$y), function(level) 1 * (d$y == level)) else d$y
  n <- nrow(counts)
  categories <- ncol(counts)
  fit_to <- function(x) {
    long <- cbind(kronecker(diag(categories)[, -1], x), kronecker(rep(1, categories), diag(n)))
    glm(c(counts) ~ 0 + long, poisson(), weights = rep(d$weights, categories), control = list(epsilon = 1e-14))
  }
  fit <- fit_to(d$x)
  names <- paste(rep(colnames(counts)[-1], each = ncol(d$x)), colnames(d$x), sep = ":")
  kept <- seq_along(names)
  means <- matrix(fitted(fit), n)
  information <- crossprod(model.matrix(fit) * sqrt(c(means * d$weights)))
  log_likelihood <- sum(d$weights * sapply(seq_len(n), function(i) dmultinom(counts[i, ], prob = means[i, ], log = TRUE)))
  odds <- exp(cbind(0, design_of(case, new_rows, delete.response(terms(as.formula(formula))))$x %*% matrix(coef(fit)[kept], ncol(d$x))))
  c(case, list(
    expect = list(
      coefficients = named(coef(fit)[kept], names),
      standardErrors = named(sqrt(diag(solve(information)))[kept], names),
      deviance = deviance(fit), nullDeviance = deviance(fit_to(d$x[, 1, drop = FALSE])), residualDf = df.residual(fit), dispersion = 1,
      hasLikelihood = TRUE, logLikelihood = log_likelihood, aic = 2 * (length(names) - log_likelihood), relativeTolerance = 1e-8
    ),
    predict = list(data = "study-new.csv", probabilities = unname(odds / rowSums(odds)))
  ))
}

unit_links <- c("logit", "probit", "cloglog", "cauchit")
positive_links <- c("identity", "log", "inverse", "sqrt")
usual_links <- c("default", "canonical", positive_links)
over_links <- function(family, links, response, ...) lapply(links, function(link) glm_case(family, link, paste(response, "~ x + g"), ...))

with_options <- function(family, link, response, ..., note = NULL) {
  one <- function(option, terms, ...) glm_case(family, link, paste(response, "~", terms), ..., note = c(note, option))
  list(
    one("precision weights", "x + g", weights = "w", ...),
    one("frequency weights", "x + g", weights = "f", weightKind = "frequency", ...),
    one("offset", "x + g + offset(years / 5)", ...),
    one("sum contrasts", "x * g", contrasts = "sum", ...),
    one("no intercept", "0 + g + x", ...)
  )
}

quadratic_cases <- function(note, r, s, t, response = "amount", links = c("default", "identity", "log")) {
  over_links("quadratic", links, response, quadratic = c(r, s, t), note = note)
}

cases <- c(
  over_links("normal", usual_links, "amount"),
  over_links("normal", unit_links, "share"),
  over_links("gamma", usual_links, "amount"),
  over_links("gamma", unit_links, "share"),
  over_links("poisson", usual_links, "count"),
  over_links("quasi-poisson", usual_links, "count"),
  over_links("binomial", c(usual_links, unit_links), "cbind(hits, misses)"),
  over_links("binomial", unit_links, "event", note = "0/1"),
  over_links("binomial", "whittemore", "cbind(hits, misses)", gamma = 0.1, note = "threshold"),
  over_links("binomial", "whittemore", "cbind(hits, misses)", gamma = -0.2, note = "floor"),
  over_links("binomial", "logit", "I(hits / trials)", weights = "trials", note = "proportions"),
  over_links("quasi-binomial", c(usual_links, unit_links), "cbind(hits, misses)"),
  over_links("quasi-binomial", "logit", "share", note = "fractions"),
  over_links("negative-binomial", usual_links, "count", k = 2.5, note = "given size"),
  over_links("negative-binomial", c("default", positive_links), "count", note = "estimated size"),
  over_links("inverse-gaussian", c("default", positive_links), "amount"),
  over_links("tweedie", c("log", "sqrt"), "claims", power = 1.5, note = "1.5"),
  over_links("tweedie", c("log", "identity", "inverse"), "amount", power = 2.5, note = "2.5"),
  quadratic_cases("constant", 2, 0, 0),
  quadratic_cases("rising line", 1, 2, 0),
  quadratic_cases("falling line", 30, -1, 0),
  quadratic_cases("between roots", 2, 15, -0.5),
  quadratic_cases("above roots", 1, 3, 1),
  quadratic_cases("below roots", 1, 3, 1, "I(-3 - amount)", c("default", "identity")),
  quadratic_cases("above double root", 1, 2, 1),
  quadratic_cases("below double root", 1, 2, 1, "I(-3 - amount)", c("default", "identity")),
  quadratic_cases("no root", 2, 1, 0.5),
  quadratic_cases("no root, both signs", 2, 1, 0.5, "I(amount - 5)", c("default", "identity")),
  with_options("normal", "identity", "amount"),
  with_options("gamma", "log", "amount"),
  with_options("poisson", "log", "count"),
  with_options("quasi-poisson", "log", "count"),
  with_options("binomial", "probit", "cbind(hits, misses)"),
  with_options("negative-binomial", "log", "count", note = "estimated size"),
  over_links("poisson", "log", "count", exposure = "years", note = "exposure"),
  over_links("gamma", "log", "amount", exposure = "years", note = "exposure"),
  over_links("negative-binomial", "log", "count", exposure = "years", note = "exposure"),
  list(
    multinomial_case("factor", "choice ~ x + g"),
    multinomial_case("counts", "cbind(left, centre, right) ~ x + g"),
    multinomial_case("frequency weights", "choice ~ x", weights = "f", weightKind = "frequency"),
    multinomial_case("sum contrasts", "cbind(left, centre, right) ~ x * g", contrasts = "sum")
  )
)
write_cases(cases, "r-fits.json")
