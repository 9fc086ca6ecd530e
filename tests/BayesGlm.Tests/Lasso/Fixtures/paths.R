# Writes simulated.csv and paths.json: glmnet's paths and cross-validation. Run it in this folder.
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1, epsnr = 1e-14, mxitnr = 1000)
set.seed(1)
n <- 120
d <- data.frame(round(matrix(rnorm(n * 5), n, dimnames = list(NULL, paste0("x", 1:5))) + rnorm(n) / 2, 2))
d$zone <- sample(letters[1:5], n, TRUE)
d$fold <- sample(rep(1:5, c(20, 22, 24, 26, 28)))
d$zone[which(d$fold == 1)[1:3]] <- "rare" # absent from the rows without fold 1
d$w <- sample(1:4, n, TRUE)
d$years <- round(runif(n, 0.5, 2), 2)
eta <- 0.7 * d$x1 - 0.5 * d$x2 + 0.6 * (d$zone == "b")
d$amount <- round(rgamma(n, 3, 3 / exp(eta)), 3)
d$count <- rpois(n, d$years * exp(eta))
d$ill <- rbinom(n, 1, plogis(eta))
d$hits <- rbinom(n, d$w, plogis(eta))
write.csv(d, "simulated.csv", row.names = FALSE, quote = FALSE)
X <- model.matrix(~ x1 + x2 + x3 + x4 + x5 + zone + zone:x3, d)[, -1]

# glmnet scales penalty factors to a mean of 1, which `stretch` takes back out of lambda.
path <- function(y, family, alpha, ..., free = c(), validates = TRUE) {
  factors <- as.numeric(!colnames(X) %in% free)
  stretch <- 1 / mean(factors)
  fit <- function(how, ...) how(X, y, family = family, alpha = alpha, penalty.factor = factors, thresh = 1e-24, maxit = 1e8, ...)
  lambda <- fit(glmnet, nlambda = 12, lambda.min.ratio = 0.01, ...)$lambda
  result <- list(lambdas = lambda * stretch, coefficients = t(as.matrix(coef(fit(glmnet, lambda = lambda, ...)))))
  if (!validates) return(result)
  cv <- fit(cv.glmnet, lambda = lambda, foldid = d$fold, ...)
  c(result, list(deviances = cv$cvm, errors = cv$cvsd, chosen = c(cv$lambda.min, cv$lambda.1se) * stretch))
}
jsonlite::write_json(list(
  normal = path(d$amount, "gaussian", 1, weights = d$w),
  logistic = path(d$ill, "binomial", 0.5),
  trials = path(cbind(d$w - d$hits, d$hits), "binomial", 1, validates = FALSE),
  exposure = path(d$count, "poisson", 0.8, offset = log(d$years)),
  unpenalised = path(d$ill, "binomial", 1, free = c("x4", "x5")),
  ridge = path(d$count, "poisson", 0, validates = FALSE),
  gamma = path(d$amount, Gamma("log"), 1, validates = FALSE),
  probit = path(d$ill, binomial("probit"), 1, validates = FALSE)
), "paths.json", digits = I(12))
