# Writes policies.csv, which is simulated, and pricing.json. Run it in this folder.
library(splines)
set.seed(17)
n <- 800
d <- data.frame(
  zone = sample(c("A", "B", "C"), n, TRUE, c(0.5, 0.3, 0.2)),
  use = sample(c("home", "work"), n, TRUE),
  make = sample(c("Fiat", "Ford", "Opel", "Saab", "Tata"), n, TRUE, c(0.4, 0.3, 0.24, 0.03, 0.03)),
  postcode = sprintf("%02d", sample(20, n, TRUE)),
  age = sample(18:83, n, TRUE),
  power = sample(40:150, n, TRUE),
  years = round(runif(n, 0.1, 1), 2),
  copies = sample(3, n, TRUE))
rate <- with(d, exp(-0.3 + 0.3 * (zone == "B") + 0.6 * (zone == "C") + 0.2 * (use == "work") + 0.004 * power +
  (age - 55)^2 / 1500 + rnorm(20, 0, 0.3)[as.integer(postcode)]))
d$claims <- rpois(n, rate * d$years)
write.csv(d, "policies.csv", row.names = FALSE)

d$lumped <- factor(ifelse(table(d$make)[d$make] < 50, "Other", d$make), c("Fiat", "Ford", "Opel", "Other"))
exact <- glm.control(epsilon = 1e-14, maxit = 100)
settled <- function(fit) update(fit, start = coef(fit))

# The exponential of a signed sum of rows of the design, with its 90% interval.
ratio <- function(fit, base, changes, signs) {
  rows <- do.call(rbind, lapply(changes, function(change) as.data.frame(modifyList(base, change))))
  terms <- delete.response(terms(fit))
  contrast <- signs %*% model.matrix(terms, model.frame(terms, rows, xlev = fit$xlevels))
  cut <- if (fit$family$family == "quasipoisson") qt(0.95, fit$df.residual) else qnorm(0.95)
  exp(drop(contrast %*% coef(fit)) + c(0, -1, 1) * cut * sqrt(drop(contrast %*% vcov(fit) %*% t(contrast))))
}

base <- list(zone = "B", use = "home", lumped = "Ford", age = 40, power = 75, years = 1)
against <- function(fit, ...) ratio(fit, base, list(list(...), list()), c(1, -1))
beyond <- function(fit, a, b) ratio(fit, base, list(c(a, b), a, b, list()), c(1, -1, -1, 1))
tariff <- settled(glm(claims ~ ns(age, df = 3) + cut(power, c(0, 60, 90, Inf)) + lumped + zone * use + offset(log(years)),
  quasipoisson, d, control = exact))
odds <- settled(glm(claims > 0 ~ zone * power + use * (age + I(age^2)), binomial, d, control = exact))

# Rows are pooled by their rate, which many share, so no order within a tie can matter.
coarse <- glm(claims ~ zone + use + cut(age, c(0, 25, 40, 60, 99)) + offset(log(years)), poisson, d, copies, control = exact)
tie <- factor(signif(fitted(coarse) / d$years, 10))
sums <- function(by) unname(rowsum(d$copies * cbind(1, d$years, d$claims, fitted(coarse)), by))
runs <- sums(tie)
x <- c(0, cumsum(runs[, 2])) / sum(runs[, 2])
y <- c(0, cumsum(runs[, 3])) / sum(runs[, 3])
middles <- (head(x, -1) + tail(x, -1)) / 2
binary <- signif(fitted(glm(claims > 0 ~ zone + use, binomial, d)), 10)
wins <- wilcox.test(binary[d$claims > 0], binary[d$claims == 0], exact = FALSE)$statistic

jsonlite::write_json(list(
  tariff = list(
    "Base rate" = ratio(tariff, base, list(list()), 1),
    "age/18" = against(tariff, age = 18),
    "age/65" = against(tariff, age = 65),
    "cut(power, c(0, 60, 90, Inf))/(90,Inf]" = against(tariff, power = 100),
    "lump(make, 50)/Other" = against(tariff, lumped = "Other"),
    "zone/A" = against(tariff, zone = "A"),
    "zone/C" = against(tariff, zone = "C"),
    "use/work" = against(tariff, use = "work"),
    "zone:use/C:work" = beyond(tariff, list(zone = "C"), list(use = "work"))),
  odds = list(
    "Base odds" = ratio(odds, base, list(list()), 1),
    "zone/C" = against(odds, zone = "C"),
    "power/per unit" = against(odds, power = 76),
    "use/work" = against(odds, use = "work"),
    "age/25" = against(odds, age = 25),
    "zone:power/A:per unit" = beyond(odds, list(zone = "A"), list(power = 76)),
    "use:age/work:70" = beyond(odds, list(use = "work"), list(age = 70))),
  gini = 1 - sum(diff(x) * (head(y, -1) + tail(y, -1))),
  auc = unname(wins) / sum(d$claims > 0) / sum(d$claims == 0),
  deciles = sums(floor(10 * middles)[tie]),
  makes = sums(d$make)
), "pricing.json", digits = I(15), auto_unbox = TRUE, pretty = TRUE)
