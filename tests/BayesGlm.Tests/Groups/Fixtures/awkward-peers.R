# Fits the awkward models that AwkwardGroupTests exports, and writes a line of JSON for each with the points at which
# lme4 and glmmTMB end. Usage: Rscript awkward-peers.R models.jsonl > awkward-peers.jsonl
suppressMessages({ library(lme4); library(glmmTMB); library(jsonlite) })

quietly <- function(job) tryCatch(suppressMessages(suppressWarnings(job)), error = function(e) NULL)
point <- function(coefficients, scalar, covariances, terms) {
  # Both packages may reorder the terms.
  keys <- paste(sub("\\.[0-9]+$", "", names(covariances)), sapply(covariances, function(m) rownames(m)[1]))
  wanted <- sapply(terms, function(term) paste(term$factor, sub("^1$", "(Intercept)", term$columns[[1]])))
  found <- list(coefficients = I(unname(coefficients)), scalar = scalar,
                covariances = lapply(unname(covariances[match(wanted, keys)]), function(m) I(as.vector(m))))
  if (length(coefficients) == 2 && all(is.finite(unlist(found)))) found
}

for (line in readLines(commandArgs(trailingOnly = TRUE)[1])) {
  model <- fromJSON(line, simplifyDataFrame = FALSE)
  data <- as.data.frame(model$columns)
  formula <- as.formula(model$formula)
  kind <- model$kind
  family <- switch(kind, ml = , reml = gaussian(), poisson = poisson(), negbin = nbinom2(), gamma = Gamma("log"), binomial(kind))
  of_lme4 <- quietly({
    fit <- switch(kind,
      ml = , reml = lmer(formula, data, REML = kind == "reml"),
      negbin = glmer.nb(formula, data, control = glmerControl(check.nobs.vs.nRE = "ignore", calc.derivs = FALSE)),
      glmer(formula, data, family, control = glmerControl(check.nobs.vs.nRE = "ignore", calc.derivs = FALSE)))
    point(fixef(fit), if (kind == "negbin") getME(fit, "glmer.nb.theta") else sigma(fit)^2, VarCorr(fit), model$terms)
  })
  of_tmb <- quietly({
    fit <- glmmTMB(formula, data, family, REML = kind == "reml", se = kind == "reml")
    point(fixef(fit)$cond, if (kind == "negbin") sigma(fit) else sigma(fit)^2, VarCorr(fit)$cond, model$terms)
  })
  cat(toJSON(list(seed = model$seed, points = Filter(Negate(is.null), list(of_lme4, of_tmb))), auto_unbox = TRUE, digits = I(10)), "\n", sep = "")
}
