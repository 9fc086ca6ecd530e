# Likelihood-ratio tests with group effects. Run it in this folder: Rscript comparisons.R
suppressMessages({ library(lmerTest); library(glmmTMB); library(jsonlite) })

read <- function(name) {
  sample <- file.path("../../../../samples/data", paste0(name, ".csv"))
  read.csv(if (file.exists(sample)) sample else paste0(name, ".csv"), stringsAsFactors = TRUE)
}
families <- list(binomial = binomial(), poisson = poisson(), nbinom = nbinom2(), gamma = Gamma("log"))
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10), check.conv.singular = "ignore")

fit <- function(text, data, family, points = 1) {
  formula <- as.formula(text)
  if (family != "normal") {
    if (points > 1) return(quadrature(formula, data))
    return(glmmTMB(formula, data, family = families[[family]]))
  }
  if (is.null(findbars(formula))) lm(formula, data) else lmer(formula, data, REML = FALSE, control = tight)
}

# The exact likelihood of a binomial with one intercept for each group, by integration on a fine grid.
quadrature <- function(formula, data) {
  plain <- glm(nobars(formula), binomial, data)
  if (is.null(findbars(formula))) return(plain)
  x <- model.matrix(plain)
  group <- data[[deparse(findbars(formula)[[1]][[3]])]]
  z <- seq(-8, 8, 0.05)
  minus <- function(p) {
    eta <- outer(drop(x %*% p[-1]), p[1] * z, "+")
    rows <- dbinom(round(plain$y * plain$prior.weights), plain$prior.weights, plogis(eta), log = TRUE)
    -sum(log(exp(rowsum(rows, group)) %*% (0.05 * dnorm(z))))
  }
  structure(-nlminb(c(1, coef(plain)), minus)$objective, df = ncol(x) + 1, class = "logLik")
}

# The weights are those of the chi-squares with the test's degrees of freedom, one fewer, and so on.
test <- function(larger, smaller, weights) {
  statistic <- round(2 * as.numeric(logLik(larger) - logLik(smaller)), 8)
  df <- attr(logLik(larger), "df") - attr(logLik(smaller), "df")
  p <- if (statistic == 0) 1 else sum(weights * pchisq(statistic, df + 1 - seq_along(weights), lower.tail = FALSE))
  list(statistic = statistic, df = df, p = p)
}

pair <- function(data, family, response, larger, smaller, weights = 1, points = 1) {
  texts <- paste(response, "~", c(larger, smaller))
  fits <- lapply(texts, fit, read(data), family, points)
  c(list(data = data, family = family, larger = texts[1], smaller = texts[2], points = points), test(fits[[1]], fits[[2]], weights))
}

half <- c(1, 1) / 2
herds <- "cbind(incidence, size - incidence)"
owls <- "SiblingNegotiation"
slopes <- "Days + (Days | Subject)"
pairs <- list(
  "a coefficient" = pair("sleepstudy", "normal", "Reaction", slopes, "1 + (Days | Subject)"),
  "a value by an offset" = pair("sleepstudy", "normal", "Reaction", slopes, "offset(8 * Days) + (Days | Subject)"),
  "a correlation" = pair("sleepstudy", "normal", "Reaction", slopes, "Days + (Days || Subject)"),
  "a correlation at another origin" = pair("sleepstudy", "normal", "Reaction", slopes, "Days + (I(Days - 4) || Subject)"),
  "a slope and its correlation" = pair("sleepstudy", "normal", "Reaction", slopes, "Days + (1 | Subject)", half),
  "a slope and a coefficient" = pair("sleepstudy", "normal", "Reaction", slopes, "1 + (1 | Subject)", half),
  "a whole block" = pair("sleepstudy", "normal", "Reaction", slopes, "Days", half),
  "a variance of 0" = pair("Dyestuff2", "normal", "Yield", "1 + (1 | Batch)", "1", half),
  "two variances" = pair("Pastes", "normal", "strength", "1 + (1 | batch/cask)", "1", c(1, 2, 1) / 4),
  "groups by another name" = pair("Pastes", "normal", "strength", "1 + (1 | batch/cask)", "1 + (1 | batch:cask)", half),
  "a crossed factor" = pair("ScotsSec", "normal", "attain", "verbal + (1 | primary) + (1 | second)", "verbal + (1 | primary)", half),
  "binomial coefficients" = pair("cbpp", "binomial", herds, "factor(period) + (1 | herd)", "1 + (1 | herd)"),
  "binomial, a line for a factor" = pair("cbpp", "binomial", herds, "factor(period) + (1 | herd)", "period + (1 | herd)"),
  "binomial variance" = pair("cbpp", "binomial", herds, "factor(period) + (1 | herd)", "factor(period)", half),
  "binomial slope" = pair("Contraception", "binomial", "use", "age + urban + (urban | district)", "age + urban + (1 | district)", half),
  "quadrature, coefficient" = pair("bacteria", "binomial", "y", "ap + week + (1 | ID)", "week + (1 | ID)", points = 25),
  "quadrature, variance" = pair("bacteria", "binomial", "y", "ap + week + (1 | ID)", "ap + week", half, points = 25),
  "Poisson with an offset" = pair("Mmmec", "poisson", "deaths", "uvb + offset(log(expected)) + (1 | region)", "offset(log(expected))", half),
  "negative binomial coefficient" = pair("Owls", "nbinom", owls, "FoodTreatment + (1 | Nest)", "1 + (1 | Nest)"),
  "negative binomial variance" = pair("Owls", "nbinom", owls, "FoodTreatment + (1 | Nest)", "FoodTreatment", half),
  "gamma coefficient" = pair("ChickWeight", "gamma", "weight", "Time + (1 | Chick)", "1 + (1 | Chick)"),
  "gamma variance" = pair("ChickWeight", "gamma", "weight", "Time + (1 | Chick)", "Time", half))

line <- function(name, df, statistic, logLik) list(name = name, df = df, statistic = statistic, deviance = -2 * logLik)
dropOne <- function(data, text) {
  rows <<- read(data)
  model <- eval(bquote(lmer(.(as.formula(text)), rows, REML = FALSE, control = tight)))
  fixed <- drop1(as(model, "lmerMod"), test = "Chisq")[-1, ]
  groups <- ranova(model)[-1, ]
  fixedLogLik <- as.numeric(logLik(model)) - fixed$LRT / 2
  lines <- c(Map(line, rownames(fixed), fixed$npar, fixed$LRT, fixedLogLik), Map(line, rownames(groups), groups$Df, groups$LRT, groups$logLik))
  list(data = data, formula = text, lines = unname(lines))
}
tables <- list(
  slope = dropOne("sleepstudy", "Reaction ~ Days + (Days | Subject)"),
  nested = dropOne("ScotsSec", "attain ~ verbal * sex + (1 | second/primary)"),
  twoSlopes = dropOne("Exam", "normexam ~ standLRT + sex + (standLRT + sex | school)"),
  everyLevel = dropOne("Owls", "SiblingNegotiation ~ FoodTreatment + (0 + FoodTreatment | Nest)"))

steps <- lapply(paste("cog ~", c("1", "tos", "tos + trt", "tos * trt"), "+ (1 | id)"), fit, read("Early"), "normal")
path <- anova(steps[[1]], steps[[2]], steps[[3]], steps[[4]])[-1, ]
tables$sequential <- list(data = "Early", formula = "cog ~ tos * trt + (1 | id)",
  lines = unname(Map(line, c("tos", "trt", "tos:trt"), path$Df, path$Chisq, path$logLik)))

sleep <- read("sleepstudy")
wald <- contest(fit(paste("Reaction ~", slopes), sleep, "normal"), c(0, 1))

# The highest posterior density with a normal prior of mean 5 and sd 2 on the slope, from the marginal normal density.
penalised <- function(hasSlope, hasGroups) {
  minus <- function(p) {
    slope <- if (hasSlope) p[2] else 0
    residuals <- matrix(sleep$Reaction - 100 * p[1] - slope * sleep$Days, 10)
    covariance <- diag(exp(2 * p[3]), 10) + if (hasGroups) exp(2 * p[4]) else 0
    (18 * determinant(2 * pi * covariance)$modulus + sum(residuals * solve(covariance, residuals)) + (slope - 5)^2 / 4) / 2
  }
  best <- nlminb(c(2.5, 8, 3.5, 3.5), minus)
  c(best$objective, 2 * best$objective - ((if (hasSlope) best$par[2] else 0) - 5)^2 / 4)
}
whole <- penalised(TRUE, TRUE)
prior <- lapply(list(penalised(FALSE, TRUE), penalised(TRUE, FALSE)), function(less) list(statistic = 2 * (less[1] - whole[1]), deviance = less[2]))

results <- list(pairs = pairs, tables = tables, wald = list(f = wald$`F value`, df = wald$DenDF), prior = prior)
write_json(results, "comparisons.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
