# Reads models, a line of JSON each, and prints the log-likelihood that glmmTMB or clmm reaches, or NaN.
# Rscript awkward-grouped.R models.jsonl > awkward-grouped.txt
suppressMessages({ library(glmmTMB); library(ordinal); library(jsonlite) })
families <- list(beta = beta_family(), zip = poisson(), zinb = nbinom2(), hurdle = truncated_poisson(), `hurdle nb` = truncated_nbinom2(),
                 sigma = gaussian(), shape = Gamma("log"), size = nbinom2())
reach <- function(model) {
  d <- as.data.frame(model$Columns)
  formula <- as.formula(model$Formula)
  if (!model$Kind %in% names(families)) {
    # With one effect a group, clmm gives the name loglog to the link that is otherwise cloglog.
    link <- if (model$Kind == "cloglog" && !grepl("x \\| g|\\| f", model$Formula)) "loglog" else model$Kind
    return(clmm(formula, data = transform(d, y = ordered(y), g = factor(g), f = factor(f)), link = link, Hess = FALSE)$logLik)
  }
  hasZeros <- grepl("^(zi|hurdle)", model$Kind)
  second <- as.formula(model$Second)
  fit <- function(family) glmmTMB(formula, d, family, ziformula = if (hasZeros) second else ~0, dispformula = if (hasZeros) ~1 else second, se = FALSE)
  found <- fit(families[[model$Kind]])
  # Rounding spoils the likelihood at a vast size, and a climb that stops on a slope has met a pole of the approximation.
  isVast <- grepl("nb|size", model$Kind) && max(abs(found$fit$par[names(found$fit$par) == "betad"])) > 18
  if (isVast && hasZeros) found <- fit(if (model$Kind == "zinb") poisson() else truncated_poisson())
  if ((isVast && !hasZeros) || max(abs(found$obj$gr(found$fit$par))) > 0.05) NaN else -found$fit$objective
}
for (line in readLines(commandArgs(TRUE)[1])) cat(sprintf("%.6f\n", tryCatch(suppressWarnings(reach(fromJSON(line))), error = function(e) NaN)))
