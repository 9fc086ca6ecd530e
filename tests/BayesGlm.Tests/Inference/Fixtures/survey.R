# Writes survey.json: design-based fits by the survey and sandwich packages. Run it from this folder.
library(survey)
read <- function(name) read.csv(file.path("../../../../samples/data", paste0(name, ".csv")))
exact <- glm.control(epsilon = 1e-15, maxit = 200)

# The same made-up design as in DesignCovarianceTests.
quine <- read("quine")
i <- seq_len(nrow(quine)) - 1
quine <- transform(quine, one = 1, w = 1 + i %% 5, psu = i %% 7, school = i %% 20, region = i %% 3, long = as.numeric(days > 10))
quine$gappy <- ifelse(i %% 20 == 3 | i %% 11 == 0, NA, quine$days)
quine$inside <- ifelse(quine$psu < 3 & i %% 4 != 1, quine$w, 0)
quine$few <- ifelse(quine$psu == quine$region, quine$w, 0)
schools <- transform(read("api-stratified"), w = stratum_size / ave(api00, stratum, FUN = length))

case <- function(formula, family, ...) {
  design <- svydesign(..., nest = TRUE)
  first <- svyglm(formula, design, family = family, control = exact)
  fit <- do.call(svyglm, list(formula, design, family = family, control = exact, start = coef(first)))
  list(estimates = I(unname(coef(fit))), covariance = I(c(vcov(fit))), pValues = I(unname(coef(summary(fit))[, 4])), freedom = fit$df.residual)
}

plain <- glm(days ~ eth * sex + age, poisson, quine, control = exact)
plain <- update(plain, start = coef(plain))
cases <- list(
  stratified = case(api00 ~ 1, gaussian(), ~1, strata = ~stratum, weights = ~w, data = schools),
  clustered = case(api00 ~ 1, gaussian(), ~district, weights = ~one, data = transform(read("api-clustered"), one = 1)),
  weights = case(days ~ eth * sex + age, quasipoisson(), ~1, weights = ~w, data = quine),
  strata = case(long ~ eth + age, quasibinomial("probit"), ~1, strata = ~region, weights = ~one, data = quine),
  nested = case(long ~ eth + age, quasibinomial(), ~psu, strata = ~region, weights = ~w, data = quine),
  gamma = case(I(days + 1) ~ eth + lrn, Gamma("log"), ~school, weights = ~w, data = quine),
  missingRows = case(gappy ~ eth + lrn, quasipoisson(), ~1, strata = ~region, weights = ~w, data = quine),
  missingCluster = case(gappy ~ eth + lrn, quasipoisson(), ~school, weights = ~w, data = quine),
  subgroupOfRows = case(days ~ eth, quasipoisson(), ~1, weights = ~inside, data = quine),
  subgroupInStrata = case(gappy ~ eth, quasipoisson(), ~1, strata = ~region, weights = ~inside, data = quine),
  subgroupOfClusters = case(days ~ eth, quasipoisson(), ~psu, weights = ~inside, data = quine),
  subgroupNested = case(long ~ eth, quasibinomial(), ~psu, strata = ~region, weights = ~inside, data = quine),
  oneClusterAStratum = list(covariance = I(c(vcov(svyglm(days ~ 1, svydesign(~psu, strata = ~region, weights = ~few, data = quine, nest = TRUE)))))),
  fixedEffects = list(covariance = c(sandwich::vcovCL(lm(days ~ eth + sex + factor(psu), quine), cluster = ~psu, type = "HC0"))),
  vcovCL = list(covariance = c(sandwich::vcovCL(plain, cluster = ~school, type = "HC0")))
)
jsonlite::write_json(cases, "survey.json", digits = I(15), auto_unbox = TRUE)
