# Writes claims.csv, simulated policies, and claims.json, what mgcv and glmmTMB find in them. Run it in this folder.
suppressMessages({ library(mgcv); library(glmmTMB); library(statmod); library(jsonlite) })
set.seed(18)
n <- 600
d <- data.frame(age = round(runif(n, -1, 1), 2), zone = sample(c("a", "b", "c"), n, TRUE), years = round(runif(n, 0.1, 1), 2),
                copies = sample(1:3, n, TRUE), broker = paste0("b", sample(10:29, n, TRUE)))
risk <- with(d, exp(0.5 * age + c(a = 0, b = 0.4, c = -0.3)[zone] + rnorm(20, 0, 0.4)[factor(broker)]))
d$loss <- round(rgamma(n, 1.3 * rpois(n, 1.5 * d$years * risk^0.6), scale = 800 * risk^0.4), 2)
# Few claims with a heavy tail, as real ones have.
d$rare <- round(rbinom(n, 1, 0.12 * risk^0.5) * rlnorm(n, 7, 2), 2)
d$cost <- round(rgamma(n, 3 * (1 + rpois(n, 4)), scale = 10 * risk), 2)
write.csv(d, "claims.csv", row.names = FALSE, quote = FALSE)

tight <- glmmTMBControl(optCtrl = list(rel.tol = 1e-14, x.tol = 1e-12, sing.tol = 1e-20, iter.max = 1000, eval.max = 1000))
tmb <- function(formula, ..., power = NULL) {
  fixed <- if (!is.null(power)) list(start = list(psi = qlogis(power - 1)), map = list(psi = factor(NA)))
  m <- suppressWarnings(do.call(glmmTMB, c(list(formula, d, glmmTMB::tweedie(), control = tight, ...), fixed)))
  kept <- names(m$sdr$par.fixed) != "theta"
  c(list(Estimates = m$sdr$par.fixed[kept], Errors = sqrt(diag(m$sdr$cov.fixed))[kept], LogLikelihood = c(logLik(m)), Aic = AIC(m),
         Spread = exp(m$sdr$par.fixed[!kept])), if (!all(kept)) list(Effects = m$sdr$par.random))
}

# The best dispersion at glm's means, by mgcv's density.
profile <- function(formula, power, precision = rep(1, n), copies = rep(1, n)) {
  m <- do.call(glm, list(formula, statmod::tweedie(power, 0), d, weights = precision * copies, control = glm.control(1e-15, 500)))
  at <- function(rho) colSums(copies * ldTweedie(m$y, fitted(m), rho = rho - log(precision), theta = rep(qlogis(power - 1), n), a = 1 + 1e-14, b = 2 - 1e-14))
  grid <- seq(-2, 10, by = 0.02)
  best <- grid[which.max(sapply(grid, function(rho) at(rho)[1]))]
  rho <- uniroot(function(rho) at(rho)[2], best + c(-0.02, 0.02), tol = 1e-13)$root
  list(Estimates = coef(m), Dispersion = exp(rho), LogLikelihood = at(rho)[1])
}

smooth <- gam(loss ~ age + zone, tw(a = 1.001, b = 1.999), d, method = "ML")
cases <- list(
  "plain" = tmb(loss ~ age + zone),
  "rare" = tmb(rare ~ age + zone),
  "exposure" = tmb(loss ~ age + zone + offset(log(years))),
  "premium" = tmb(I(loss / years) ~ age + zone, dispformula = ~ offset(-log(years))),
  "frequency" = tmb(loss ~ age + zone, weights = d$copies),
  "dispersion formula" = tmb(loss ~ age + zone, dispformula = ~ age),
  "fixed power" = tmb(loss ~ age + zone, power = 1.5),
  "groups" = tmb(loss ~ age + zone + (1 | broker)),
  "groups premium" = tmb(I(loss / years) ~ age + zone + (1 | broker), dispformula = ~ age + offset(-log(years))),
  "groups fixed power" = tmb(loss ~ age + zone + (1 | broker), power = 1.5),
  "mgcv" = list(Estimates = coef(smooth), Power = smooth$family$getTheta(TRUE), LogLikelihood = -smooth$gcv.ubre),
  "profile plain" = profile(loss ~ age + zone, 1.5),
  "profile rare" = profile(rare ~ age + zone, 1.5),
  "profile near 1" = profile(loss ~ age + zone, 1.02),
  "profile premium" = profile(I(loss / years) ~ age + zone, 1.4, precision = d$years),
  "profile frequency" = profile(loss ~ age + zone, 1.8, copies = d$copies))
lines <- sapply(cases, function(one) toJSON(lapply(one, function(v) I(unname(v))), digits = I(12)))
writeLines(c("{", paste0('"', names(cases), '": ', lines, c(rep(",", length(cases) - 1), "")), "}"), "claims.json")
