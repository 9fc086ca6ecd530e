# Simulates study.csv, whose means are mild enough for every link. Run in this folder.
set.seed(1)
n <- 72
x <- round(runif(n, 0, 2), 2)
g <- sample(c("a", "b", "c"), n, replace = TRUE)
years <- round(runif(n, 0.5, 2), 1)
eta <- 0.4 * x + c(a = 0, b = 0.3, c = -0.2)[g]
p <- plogis(eta - 0.8)
trials <- sample(4:15, n, replace = TRUE)
hits <- rbinom(n, trials, p)
votes <- t(sapply(eta, function(e) rmultinom(1, 9, exp(c(0, e - 0.5, -e)))))
study <- data.frame(
  x, g, years,
  w = round(runif(n, 0.3, 3), 1),
  f = sample(1:4, n, replace = TRUE),
  hits, misses = trials - hits, trials,
  event = rbinom(n, 1, p),
  share = round(rbeta(n, 20 * p, 20 * (1 - p)), 3),
  count = rnbinom(n, size = 4, mu = 6 * exp(eta)),
  amount = round(rgamma(n, 8, 8 / (3 * exp(eta))), 2),
  claims = round(rgamma(n, rpois(n, exp(eta))), 2),
  choice = sapply(eta, function(e) sample(c("bus", "car", "foot", "rail"), 1, prob = exp(c(0, e, -e, 0.2)))),
  left = votes[, 1], centre = votes[, 2], right = votes[, 3]
)
write.csv(study, "study.csv", row.names = FALSE, quote = FALSE)
write.csv(data.frame(x = c(0.1, 1, 1.9), g = c("c", "a", "b"), years = c(0.5, 1, 3)), "study-new.csv", row.names = FALSE, quote = FALSE)
