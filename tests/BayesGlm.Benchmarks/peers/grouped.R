source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
suppressMessages({ library(lme4); library(glmmTMB) })

data <- read_data()
for (name in setdiff(grep("^x", names(data), value = TRUE, invert = TRUE), "y")) data[[name]] <- factor(data[[name]])
formula <- as.formula(arguments[3])
family <- arguments[4]
spreads <- function(covariances) unlist(lapply(covariances, attr, "stddev"))

if (arguments[2] == "glmmTMB") {
  report(
    function() glmmTMB(formula, data, family, control = glmmTMBControl(parallel = cores)),
    function(fit) c(fixef(fit)$cond, spreads(VarCorr(fit)$cond))
  )
} else {
  # lme4's own advice for speed: its faster optimiser, and no check by finite differences.
  report(
    function() {
      if (family == "gaussian") lmer(formula, data, REML = FALSE, control = lmerControl(calc.derivs = FALSE))
      else glmer(formula, data, family, control = glmerControl(optimizer = "nloptwrap", calc.derivs = FALSE))
    },
    function(fit) c(fixef(fit), spreads(VarCorr(fit)))
  )
}
