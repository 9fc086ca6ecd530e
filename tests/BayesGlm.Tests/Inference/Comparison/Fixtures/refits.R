# Writes refits.json: comparisons, analyses of deviance and profile limits. Run from this folder.
library(MASS)
read <- function(name) read.csv(file.path("../../../../../samples/data", paste0(name, ".csv")), stringsAsFactors = TRUE)
tight <- glm.control(epsilon = 1e-15, maxit = 300)

# Restarting makes the stored weights those of the final estimate.
# R ties its test of rank to the tolerance, so the log-link fits, some of which are aliased, get a looser one.
fit <- function(formula, family, data) {
  if (family$link == "log") tight$epsilon <- 1e-10
  m <- glm(formula, family, data, control = tight)
  for (i in 1:3) m <- do.call(glm, list(formula, family, data, control = tight, start = replace(coef(m), is.na(coef(m)), 0)))
  m
}
estimated <- function(m) !m$family$family %in% c("poisson", "binomial")
dispersion <- function(m) summary(m)$dispersion

# confint interpolates a spline, good to three or four digits, so the limits are solved for here.
limits <- function(m) {
  X <- model.matrix(m); b <- coef(m); se <- sqrt(diag(vcov(m)))
  cutoff <- if (estimated(m)) qt(0.975, m$df.residual) else qnorm(0.975)
  unlist(lapply(seq_along(b), function(j) {
    excess <- function(value) {
      start <- (b + (value - b[j]) * vcov(m)[, j] / se[j]^2)[-j]
      held <- glm.fit(X[, -j, drop = FALSE], m$y, m$prior.weights, start, offset = value * X[, j], family = m$family, control = tight)
      sqrt(max(0, held$deviance - m$deviance) / dispersion(m)) - cutoff
    }
    sapply(c(-1, 1), function(side) uniroot(excess, b[j] + side * se[j] * cutoff * c(0.4, 1.6), tol = 1e-13)$root)
  }))
}

case <- function(data, formula, smaller, family, profiled = TRUE) {
  d <- read(data); m <- fit(as.formula(formula), family, d); s <- fit(as.formula(smaller), family, d)
  a <- anova(m, test = if (estimated(m)) "F" else "Chisq")[-1, ]
  drops <- drop1(m)[-1, ]
  gap <- qr.resid(qr(sqrt(m$weights) * model.matrix(s)), sqrt(m$weights) * (m$linear.predictors - s$linear.predictors))
  list(data = data, formula = formula, smaller = smaller, dispersion = dispersion(m), df = s$df.residual - m$df.residual,
    statistics = c(s$deviance - m$deviance, anova(s, m, test = "Rao")$Rao[2], sum(gap^2)),
    p = tail(anova(s, m, test = if (estimated(m)) "F" else "Chisq")[2, , drop = TRUE], 1)[[1]],
    terms = I(rownames(a)), sequential = unname(cbind(a$Df, a$Deviance, a$`Resid. Df`, a$`Resid. Dev`, a[[ncol(a)]])),
    dropped = I(rownames(drops)), dropOne = unname(cbind(drops$Df, drops$Deviance)),
    limits = I(if (profiled) unname(limits(m)) else numeric()))
}

cases <- list(
  poisson = case("quine", "days ~ eth * age + sex + lrn", "days ~ eth + age", poisson()),
  quasi = case("quine", "days ~ eth * age + sex", "days ~ eth + I(age == 'F1')", quasipoisson()),
  normal = case("quine", "log(days + 1) ~ 0 + age + eth * sex", "log(days + 1) ~ eth", gaussian()),
  aliased = case("quine", "days ~ I(age == 'F1') + age + eth + I(eth == 'A') + lrn * age", "days ~ age + eth", poisson(), FALSE),
  cloglog = case("beetles", "cbind(killed, insects - killed) ~ dose + I(dose^2)", "cbind(killed, insects - killed) ~ scale(dose)", binomial("cloglog")),
  offset = case("vaso", "y ~ log(volume) + log(rate)", "y ~ I(log(volume) + log(rate)) + offset(2 * log(rate))", binomial("probit")),
  gamma = case("quine", "I(days + 1) ~ eth + age + sex", "I(days + 1) ~ sex", Gamma()),
  identity = case("quine", "I(days + 10) ~ eth + age", "I(days + 10) ~ eth", poisson("identity")))

q <- read("quine")
nb <- function(formula) glm.nb(formula, q, control = glm.control(epsilon = 1e-13, maxit = 200))
cases$size <- list(ratio = anova(nb(days ~ eth), nb(days ~ eth + age))$`LR stat.`[2], sequential = suppressWarnings(anova(nb(days ~ eth + age)))$Deviance[-1])

# Under a prior, and for the multinomial, the objective is written out and given to a general optimiser.
top <- function(f, start) {
  if (length(start) == 1) return(optimize(f, start + c(-30, 30), maximum = TRUE, tol = 1e-11)$objective)
  for (i in 1:4) start <- optim(start, f, function(b) numDeriv::grad(f, b), method = "BFGS", control = list(fnscale = -1, reltol = 1e-16, maxit = 2000))$par
  f(start)
}
profiled <- function(f, start, j, brackets) {
  best <- top(f, start)
  loss <- function(value) 2 * (best - top(function(rest) f(append(rest, value, j - 1)), start[-j]))
  c(loss(0), sapply(brackets, function(bracket) uniroot(function(value) loss(value) - qchisq(0.95, 1), bracket, tol = 1e-11)$root))
}
s <- read("separated"); X <- cbind(1, s$x - 5.5)
logistic <- function(b) sum(plogis((2 * s$y - 1) * X %*% b, log.p = TRUE))
cases$jeffreys <- profiled(function(b) logistic(b) + determinant(crossprod(X, c(dlogis(X %*% b)) * X))$modulus[1] / 2, c(0, 1), 2, list(c(0, 1), c(1, 8)))
cases$normalPrior <- profiled(function(b) logistic(b) - ((b[2] - 1) / 2.5)^2 / 2, c(0, 1), 2, list(c(0, 2), c(3, 10)))
cases$separated <- uniroot(function(value) -2 * top(function(a) logistic(c(a, value)), 0) - qchisq(0.95, 1), c(0.1, 3), tol = 1e-11)$root
p <- read("pneumoconiosis"); x <- log(p$years) - 3
multinomial <- function(b) {
  mild <- b[1] + b[2] * x; severe <- b[3] + b[4] * x
  sum(p$mild * mild + p$severe * severe - rowSums(p[2:4]) * log(1 + exp(mild) + exp(severe)))
}
cases$multinomial <- c(2 * (top(multinomial, c(-2, 2, -2, 2)) - top(function(a) multinomial(c(a[1], 0, a[2], 0)), c(-2, -2))),
  profiled(multinomial, c(-2, 2, -2, 3), 4, list(c(1, 3), c(3.1, 6)))[-1])
writeLines(jsonlite::toJSON(cases, digits = 12, auto_unbox = TRUE, pretty = TRUE, na = "string"), "refits.json")
