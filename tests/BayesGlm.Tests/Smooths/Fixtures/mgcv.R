# Makes up made-up.csv, and writes mgcv's fits of it to mgcv.json. Run from this folder: Rscript mgcv.R
suppressMessages({ library(mgcv); library(jsonlite) })
set.seed(1)
n <- 400
d <- data.frame(x = round(runif(n), 3), z = round(rexp(n), 3), w = round(rnorm(n, 1), 3), hour = sample(0:23, n, TRUE),
                f = factor(sample(c("a", "b", "c"), n, TRUE)), g = factor(sprintf("g%02d", sample(20, n, TRUE))),
                years = round(runif(n, 0.5, 2), 2), count = sample(1:3, n, TRUE))
eta <- with(d, sin(5 * x) * ifelse(f == "c", 0.3, 1) + 0.4 * log1p(z) * x + 0.5 * cos(hour * pi / 12) + 0.2 * w + rnorm(20, 0, 0.4)[g])
d <- transform(d, y = round(eta + rnorm(n, 0, 0.5), 3), events = rpois(n, years * exp(eta)), ill = rbinom(n, 1, plogis(2 * eta)),
               cost = round(rgamma(n, 4, 4 / exp(eta)), 3), spread = rnbinom(n, 2, mu = 3 * exp(eta)), gappy = ifelse(x > 0.9, NA, w))
write.csv(d, "made-up.csv", row.names = FALSE, quote = FALSE)
new <- transform(d[1:5, ], x = c(-0.2, 0.1, 0.5, 0.8, 1.3), hour = c(0, 5.5, 23, 26, -3), gappy = w)

case <- function(formula, theirs, family = gaussian(), name = "normal", method = "REML", ...) {
  fit <- gam(as.formula(theirs), family, d, method = method, control = list(epsilon = 1e-11, newton = list(conv.tol = 1e-11)), ...)
  table <- summary(fit)$s.table
  curves <- rownames(table) != "s(g)"
  at <- predict(fit, new, se.fit = TRUE)
  list(formula = formula, family = name, restricted = method == "REML", names = I(rownames(table)[curves]), edf = I(table[curves, 1]),
       p = I(table[curves, 4]), predictions = I(as.vector(at$fit)), errors = I(as.vector(at$se.fit)), aic = fit$aic)
}
same <- function(formula, ...) case(formula, gsub("s\\((x|z|w)", "s(\\1, bs = 'cr'", formula), ...)

cases <- list(
  additive = same("y ~ f + s(x) + s(z, k = 6) + s(w)"),
  ml = same("y ~ s(x) + s(z, k = 6)", method = "ML"),
  missing = same("y ~ gappy + s(x)"),
  factor = same("y ~ f + s(x, by = f)"),
  number = same("y ~ s(x, by = w, k = 7) + s(z, k = 5)"),
  cyclic = same("y ~ s(hour, bs = 'cc') + s(x)"),
  ends = case("y ~ s(hour, bs = 'cc', k = 8, knots = c(0, 24))", "y ~ s(hour, bs = 'cc', k = 8)", knots = list(hour = c(0, 24))),
  tensor = same("y ~ te(x, z)"),
  torus = same("ill ~ te(x, hour, bs = c('cr', 'cc'), k = c(5, 6))", family = binomial(), name = "binomial"),
  rates = same("events ~ s(x) + s(z, k = 5) + offset(log(years))", family = poisson(), name = "poisson"),
  probit = same("ill ~ f + s(x)", family = binomial("probit"), name = "probit"),
  gamma = same("cost ~ s(x)", family = Gamma("log"), name = "gamma"),
  negbin = same("spread ~ s(x) + w", family = nb(), name = "negbin"),
  quasi = same("spread ~ s(x)", family = quasipoisson(), name = "quasi"),
  groups = case("y ~ s(x) + (1 | g)", "y ~ s(x, bs = 'cr') + s(g, bs = 're')"),
  counts = case("events ~ s(x) + s(w) + (1 | g)", "events ~ s(x, bs = 'cr') + s(w, bs = 'cr') + s(g, bs = 're')", poisson(), "poisson")
)
write_json(cases, "mgcv.json", auto_unbox = TRUE, digits = 10, pretty = TRUE, na = "null")
