source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))

data <- read_data()
arguments <- commandArgs(TRUE)
kind <- arguments[2]
second <- as.formula(arguments[3])
mean <- reformulate(setdiff(names(data), "y"), "y")
both <- as.formula(paste(deparse1(mean), "|", deparse1(second[[2]])))
slopes <- function(coefficients) unname(coefficients[2:ncol(data)])
of_tmb <- function(family, ...) {
  report(function() glmmTMB::glmmTMB(mean, data, family, ...), function(fit) slopes(glmmTMB::fixef(fit)$cond))
}

switch(paste(kind, arguments[4]),
  "ordinal ordinal" = {
    data$y <- ordered(data$y)
    report(function() ordinal::clm(mean, data = data), function(fit) unname(fit$beta))
  },
  "zero-inflated pscl" = report(function() pscl::zeroinfl(both, data), function(fit) slopes(coef(fit))),
  "zero-inflated glmmTMB" = of_tmb(poisson, ziformula = second),
  "hurdle pscl" = report(function() pscl::hurdle(both, data, dist = "negbin"), function(fit) slopes(coef(fit))),
  "hurdle glmmTMB" = of_tmb(glmmTMB::truncated_nbinom2, ziformula = second),
  "beta mgcv" = report(function() mgcv::bam(mean, mgcv::betar(), data), function(fit) slopes(coef(fit))),
  "beta glmmTMB" = of_tmb(glmmTMB::beta_family),
  "dispersion mgcv" = report(function() mgcv::gam(list(mean, second), mgcv::gaulss(b = 0), data), function(fit) slopes(coef(fit))),
  "dispersion glmmTMB" = of_tmb(gaussian, dispformula = second))
