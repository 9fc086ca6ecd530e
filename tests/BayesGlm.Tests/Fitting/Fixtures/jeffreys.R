# Writes jeffreys.json: modes under Jeffreys' prior, by brglm2 (Kosmidis and Firth 2021). Run in this folder.
source("common.R")
library(brglm2)

tight <- list(type = "MPL_Jeffreys", epsilon = 1e-12, maxit = 2000)

# Sparse enough that the likelihood alone has no maximum.
separated <- data.frame(
  x = c(-2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3),
  g = rep(c("a", "b"), 5),
  event = rep(0:1, each = 5),
  count = c(2, 0, 1, 0, 4, 0, 3, 0, 7, 0),
  choice = rep(c("bus", "car", "rail"), c(3, 4, 3)),
  stringsAsFactors = TRUE
)

jeffreys_case <- function(family, link, formula, note = NULL, weights = NULL, sparse = FALSE) {
  rows <- if (sparse) separated else study
  rows$prior_weight <- if (is.null(weights)) 1 else rows[[weights]]
  if (family == "multinomial") {
    fit <- brmultinom(as.formula(formula), rows, weights = prior_weight, control = tight)
    names <- fit$ofInterest
  } else {
    r_family <- get(family)(link)
    start <- if (link %in% c("identity", "sqrt") || (family == "binomial" && link == "log")) coef(glm(as.formula(formula), r_family, rows))
    fit <- glm(as.formula(formula), r_family, rows, weights = prior_weight, start = start, method = "brglmFit", control = tight)
    names <- names(coef(fit))
  }
  stopifnot(fit$converged)
  list(
    name = paste(c(family, link, note, if (sparse) "separated"), collapse = " "),
    data = if (!sparse) "study.csv", columns = if (sparse) as.list(separated),
    formula = formula, family = family, link = link, weights = weights, prior = "jeffreys",
    expect = list(
      coefficients = as.list(fit$coefficients[names]),
      standardErrors = as.list(sqrt(diag(vcov(fit)))[names]),
      deviance = fit$deviance,
      relativeTolerance = 1e-7
    )
  )
}

unit_links <- c("logit", "probit", "cloglog", "cauchit")
cases <- c(
  lapply(c(unit_links, "log"), jeffreys_case, family = "binomial", formula = "cbind(hits, misses) ~ x + g"),
  lapply(unit_links, jeffreys_case, family = "binomial", formula = "event ~ x * g", note = "0/1"),
  lapply(unit_links[1:3], jeffreys_case, family = "binomial", formula = "event ~ x + g", sparse = TRUE),
  lapply(c("log", "sqrt", "identity"), jeffreys_case, family = "poisson", formula = "count ~ x + g"),
  list(
    jeffreys_case("binomial", "logit", "event ~ x + g", "weights", weights = "f"),
    jeffreys_case("poisson", "log", "count ~ x + g + offset(log(years))", "offset"),
    jeffreys_case("poisson", "log", "count ~ x + g", sparse = TRUE),
    jeffreys_case("multinomial", "default", "choice ~ x + g", "factor"),
    jeffreys_case("multinomial", "default", "cbind(left, centre, right) ~ x + g", "counts"),
    jeffreys_case("multinomial", "default", "choice ~ x", sparse = TRUE)
  )
)
write_cases(cases, "jeffreys.json")
