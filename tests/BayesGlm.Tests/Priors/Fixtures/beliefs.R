# Writes beliefs.csv: the kappa and lambda of beliefs from the ordinary to the extreme. Run from this folder.
# Quadratic variances use R's gamma and beta functions; other powers integrate the conjugate density as it is defined.
root <- function(f, from, to) uniroot(f, c(from, to), tol = 1e-13)$root
rows <- list()
add <- function(family, kind, first, second, probability, kappa, lambda)
  rows[[length(rows) + 1]] <<- c(family, kind, sprintf("%.17g", c(first, second, probability)), sprintf("%.12g", c(kappa, lambda)))

# The lower tail of the logit of a beta variable, and its quantile; the upper tail is that of the mirror image.
logit_below <- function(y, a, b) if (y < 0) pbeta(plogis(y), a, b) else pbeta(plogis(-y), b, a, lower.tail = FALSE)
logit_quantile <- function(p, a, b) root(function(y) logit_below(y, a, b) - p, -700, 700)
logit_width <- function(tail, a, b) -logit_quantile(tail, b, a) - logit_quantile(tail, a, b)
gamma_shape <- function(ratio, tail)
  exp(root(function(s) log(qgamma(tail, exp(s), lower.tail = FALSE) / qgamma(tail, exp(s))) - log(ratio), -3.5, 22))
beta_between <- function(low, high, tail) {
  b_for <- function(a) exp(root(function(s) logit_below(low, a, exp(s)) - tail, -40, 100))
  a <- exp(root(function(s) logit_below(-high, b_for(exp(s)), exp(s)) - tail, -3.5, 20))
  c(a, b_for(a))
}

size <- 2
for (i in 1:5) {
  ratio <- c(1.002, 1.3, 4, 50, 1e9)[i]
  probability <- c(0.5, 0.999, 0.9, 0.9, 0.9)[i]
  tail <- (1 - probability) / 2
  shape <- gamma_shape(ratio, tail)
  for (m in c(1e-12, 5e-5, 1, 1e9)) {
    lambda <- (qnorm(tail) * (ratio + 1) / (ratio - 1) / m)^2
    add("normal", "ratio", m, ratio, probability, lambda * m, lambda)
    add("Poisson", "ratio", m, ratio, probability, shape, shape / m)
    add("Poisson", "between", m, m * ratio, probability, shape, qgamma(tail, shape) / m)
    if (shape > 1) add("gamma", "ratio", m, ratio, probability, (shape - 1) * m, shape - 1)
    add("gamma", "between", m, m * ratio, probability, qgamma(tail, shape) * m * ratio, shape - 1)
    kappa <- exp(root(function(s) logit_width(tail, exp(s), size * exp(s) / m + 1) - log(ratio), -4, 20 + max(0, log(m))))
    add("negative binomial", "ratio", m, ratio, probability, kappa, kappa / m)
  }
  for (m in c(1e-12, 5e-5, 0.3, 1 - 2^-14, 1 - 2^-40)) {
    lambda <- exp(root(function(s) logit_width(tail, exp(s) * m / min(m, 1 - m), exp(s) * (1 - m) / min(m, 1 - m)) - log(ratio), -4, 20)) / min(m, 1 - m)
    add("binomial", "ratio", m, ratio, probability, lambda * m, lambda)
  }
}
for (limits in list(c(1e-12, 3e-12), c(1e-6, 0.01), c(1e-9, 0.999), c(0.3, 0.301), c(0.99, 1 - 2^-30))) {
  ab <- beta_between(qlogis(limits[1]), qlogis(limits[2]), 0.05)
  add("binomial", "between", limits[1], limits[2], 0.9, ab[1], sum(ab))
  ab <- beta_between(log(limits[1] / size), log(limits[2] / size), 0.05)
  add("negative binomial", "between", limits[1], limits[2], 0.9, ab[1], (ab[2] - 1) / size)
}

# The density of y = log(mean), with respect to y, integrated in short pieces.
power_prior <- function(p, kappa, lambda) {
  log_density <- function(y) kappa * exp((1 - p) * y) / (1 - p) - lambda * exp((2 - p) * y) / (2 - p) + (1 - p) * y
  knots <- c(seq(-10, 6, by = 0.25), 8, 12, 20, 40, 80)
  top <- max(log_density(knots))
  mass <- function(k = 0, to = 80) {
    ends <- c(knots[knots < to], to)
    sum(mapply(function(a, b) integrate(function(y) exp(log_density(y) - top + k * y), a, b, rel.tol = 1e-11, abs.tol = 1e-16)$value, head(ends, -1), ends[-1]))
  }
  whole <- mass()
  list(moment = function(k) mass(k) / whole, quantile = function(q) exp(root(function(y) mass(to = y) / whole - q, -6, 12)))
}
newton <- function(f, x) {
  for (i in 1:40) {
    step <- solve(sapply(1:2, function(j) (f(x + 1e-6 * (1:2 == j)) - f(x)) / 1e-6), f(x))
    x <- x - step * min(1, 1 / max(abs(step)))
    if (max(abs(step)) < 1e-10) return(x)
  }
  stop("no convergence")
}
for (p in c(1.1, 1.5, 1.9, 2.5, 3, 4)) {
  solve_for <- function(kind, first, second, measure) {
    # The unknowns are log(kappa) and lambda, which may be negative.
    x <- newton(function(x) log(measure(power_prior(p, exp(x[1]), x[2])) / c(first, second)), c(log(8), 5))
    add(p, kind, first, second, 0.9, exp(x[1]), x[2])
  }
  solve_for("between", 1, 3, function(d) c(d$quantile(0.05), d$quantile(0.95)))
  solve_for("ratio", 2, 3, function(d) c(d$moment(1), d$quantile(0.95) / d$quantile(0.05)))
  if (p < 2 || p > 3) solve_for("deviation", 1.5, 0.6, function(d) c(d$moment(1), sqrt(d$moment(2) - d$moment(1)^2)))
  if (p == 3) solve_for("between", 1, 10, function(d) c(d$quantile(0.05), d$quantile(0.95)))
}
writeLines(c("family,kind,first,second,probability,kappa,lambda", sapply(rows, paste, collapse = ",")), "beliefs.csv")
