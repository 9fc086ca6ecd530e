# Prints the expected values of NormalPriorTests and the exact-binary rows of AnnisTests.
# Each objective is written out and handed to a general optimiser. Run from this folder.
read <- function(name) read.csv(file.path("../../../../samples/data", paste0(name, ".csv")), stringsAsFactors = TRUE)
show <- function(label, ...) cat(label, ": ", paste(sprintf("%.11g", c(...)), collapse = ", "), "\n", sep = "")

# Complex steps give exact gradients; Newton's method on them polishes what BFGS finds.
gradient <- function(f, b) sapply(seq_along(b), function(j) Im(f(b + 1e-30i * (seq_along(b) == j))) * 1e30)
curvature <- function(f, b) -numDeriv::jacobian(function(b) gradient(f, b), b)
maximise <- function(f, start) {
  b <- optim(start, f, function(b) gradient(f, b), method = "BFGS", control = list(fnscale = -1, maxit = 5000, reltol = 1e-14))$par
  for (i in 1:8) b <- b + solve(curvature(f, b), gradient(f, b))
  b
}
report <- function(label, f, start) {
  b <- maximise(f, start)
  show(label, b)
  show("  errors", sqrt(diag(solve(curvature(f, b)))))
}
normal <- function(b, mean, sd) -sum(((b - mean) / sd)^2) / 2
logistic <- function(eta, y, n = 1) sum(y * eta - n * log(1 + exp(eta)))
poisson <- function(eta, y) sum(y * eta - exp(eta))

s <- read("separated")
report("separated", function(b) logistic(b[1] + b[2] * s$x, s$y) + normal(b[2], 0, 2.5), c(0, 0))

i <- read("ingots")
ingots <- function(b) logistic(b[1] + b[2] * i$age, i$failed, i$trials)
V <- matrix(c(1, -0.02, -0.02, 0.0009), 2)
report("joint", function(b) ingots(b) - sum((b - c(-4, 0.05)) * (solve(V) %*% (b - c(-4, 0.05)))) / 2, c(-4, 0))
show("cloglog", maximise(function(b) {
  e <- exp(b[1] + b[2] * i$age)
  sum(i$failed * log(1 - exp(-e)) - i$not_failed * e) + normal(b, c(-4, 0.1), c(1, 0.05))
}, c(-5, 0.07)))

q <- read("quine")
X <- model.matrix(~ eth + age, q)
report("terms", function(b) poisson(X %*% b, q$days) + normal(b, c(2, 0, 0.1, -0.2, 0.1), c(0.5, 0.2, 0.05, 0.1, 0.05)), c(2, 0, 0, 0, 0))

# The dispersion is Pearson's at the mode, and the mode depends on it.
quasi <- function(phi) maximise(function(b) poisson(X %*% b, q$days) / phi + normal(b[-1], 0, 0.2), c(2, 0, 0, 0, 0))
pearson <- function(b) sum((q$days - exp(X %*% b))^2 / exp(X %*% b)) / (nrow(X) - ncol(X))
phi <- uniroot(function(phi) pearson(quasi(phi)) - phi, c(5, 30), tol = 1e-12)$root
report("quasi", function(b) poisson(X %*% b, q$days) / phi + normal(b[-1], 0, 0.2), c(2, 0, 0, 0, 0))
show("  dispersion", phi)

p <- read("pneumoconiosis")
report("multinomial", function(b) {
  mild <- b[1] + b[2] * log(p$years); severe <- b[3] + b[4] * log(p$years)
  sum(p$mild * mild + p$severe * severe - rowSums(p[2:4]) * log(1 + exp(mild) + exp(severe))) + normal(b[c(2, 4)], c(1, 2), c(0.5, 0.3))
}, c(-5, 1, -5, 1))

d <- read("beetles")
x <- c(d$dose, 0, 3) - 1.8
for (power in c(-40, -50)) {
  means <- (1:8 - 0.5) / 8
  dead <- c(d$killed + 4 * means, 0, 10 * (1 - 2^power)); alive <- c(d$insects - d$killed + 4 * (1 - means), 20, 10 * 2^power)
  b <- maximise(function(b) { e <- exp(b[1] + b[2] * x); sum((dead * log(1 - exp(-e)))[-9]) - sum(alive * e) }, c(0, 19))
  show(paste("beetles", power), b[1] - 1.8 * b[2], b[2])
}
