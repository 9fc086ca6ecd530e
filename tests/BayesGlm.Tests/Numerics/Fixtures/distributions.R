# Writes distributions.csv: R's tail areas and special functions. Run from this folder.
rows <- list()
add <- function(name, x, a, b, value) rows[[length(rows) + 1]] <<- data.frame(name, x, a, b, value)
p <- c(1e-200, 1e-12, 0.025, 0.45)

for (z in c(0, 1e-9, 0.7, 1.96, 3, 5, 8, 12, 20, 37)) add("normal", z, 0, 0, 2 * pnorm(-z))
for (df in c(0.5, 1, 4, 30, 1e6, 1e13)) for (t in c(1e-6, 1, 1.8, 6, 30)) add("student", t, df, 0, 2 * pt(-t, df))
for (m in c(1, 7, 500)) for (n in c(1, 12, 1e6)) for (f in c(0.9, 2.5)) add("fisher", f, m, n, pf(f, m, n, lower.tail = FALSE))
for (a in c(1e-9, 0.025, 0.5, 1, 7.5, 300, 9e6, 2e7)) {
  for (x in c(qgamma(p, a), qgamma(p, a, lower.tail = FALSE))) if (x > 1e-290) {
    add("gamma lower", x, a, 0, pgamma(x, a))
    add("gamma upper", x, a, 0, pgamma(x, a, lower.tail = FALSE))
  }
}
shapes <- c(1e-7, 0.025, 1, 5, 2e5)
for (a in shapes) for (b in shapes) {
  for (x in plogis(log(a / b) + c(-5, 0.1, 3) * min(4, sqrt(1 / a + 1 / b)))) if (x < 1 - 1e-6) {
    add("beta lower", x, a, b, pbeta(x, a, b))
    add("beta upper", x, a, b, pbeta(x, a, b, lower.tail = FALSE))
  }
}
for (x in c(-0.999, -0.3, -1e-17, 1e-9, 0.4, 30)) {
  add("log1p", x, 0, 0, log1p(x))
  add("expm1", x, 0, 0, expm1(x))
}
for (x in c(0.01, 3, 1e12)) for (step in c(0.5, 40)) add("log gamma ratio", x, step, 0, lgamma(step) - lbeta(x, step))

table <- do.call(rbind, rows)
table[-1] <- lapply(table[-1], sprintf, fmt = "%.17g")
write.csv(table, "distributions.csv", row.names = FALSE, quote = FALSE)
