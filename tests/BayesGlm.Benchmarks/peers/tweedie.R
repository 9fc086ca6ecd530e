source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))
suppressMessages(library(mgcv))

data <- read_data()
formula <- reformulate(setdiff(names(data), "y"), "y")
switch(Sys.getenv("BAYESGLM_TWEEDIE_PEER", "gam"),
  bam = report(function() bam(formula, tw(), data), coef),
  gam = report(function() gam(formula, tw(), data, method = "ML"), coef),
  glmmTMB = report(function() glmmTMB::glmmTMB(formula, data, glmmTMB::tweedie(), control = glmmTMB::glmmTMBControl(parallel = cores)),
                   function(fit) glmmTMB::fixef(fit)$cond))
