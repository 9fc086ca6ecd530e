# Writes stan-polr.json: posterior means and SDs for the wine ratings, under uniform priors on R squared and on the
# categories' probabilities at the columns' means.
library(rstanarm)
wine <- read.csv("wine.csv")
fit <- stan_polr(factor(rating) ~ temp + contact, wine, prior = NULL, prior_counts = dirichlet(1),
                 chains = 1, iter = 21000, warmup = 1000, adapt_delta = 0.9, seed = 1, refresh = 0)
draws <- as.matrix(fit)
jsonlite::write_json(lapply(asplit(draws, 2), function(x) c(mean(x), sd(x))), "stan-polr.json", digits = 4, pretty = TRUE)
