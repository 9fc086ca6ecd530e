# Writes after-fit.json: what R's packages give after a fit. Run it in this folder.
suppressMessages({ library(ordinal); library(pscl); library(sandwich) })
out <- list()
wine <- transform(read.csv("wine.csv"), rating = ordered(rating))
m <- clm(rating ~ temp + contact, data = wine, gradTol = 1e-12)
p <- predict(m, wine[c(1, 7), c("temp", "contact")], se.fit = TRUE)
out$"ordinal probabilities" <- c(p$fit)
out$"ordinal errors" <- c(p$se.fit)
out$"ordinal drop" <- drop1(m, test = "Chisq")$LRT[-1]
out$"ordinal profile" <- c(t(confint(profile(m, nsteps = 60, max.steps = 200))))

papers <- read.csv("bioChemists.csv")
papers$lab <- seq_len(nrow(papers)) %% 40
for (kind in c("zip", "hurdle")) {
  fitter <- if (kind == "zip") zeroinfl else hurdle
  m <- fitter(art ~ fem + ment | ment, data = papers, reltol = 1e-15)
  out[[paste(kind, "means")]] <- predict(m)[c(1, 500, 915)]
  out[[paste(kind, "pearson")]] <- residuals(m, "pearson")[c(1, 500, 915)]
  out[[paste(kind, "sandwich")]] <- sqrt(diag(sandwich(m)))
  out[[paste(kind, "clusters")]] <- sqrt(diag(vcovCL(m, cluster = papers$lab, type = "HC0")))
  out[[paste(kind, "ratio")]] <- 2 * c(logLik(m) - logLik(fitter(art ~ fem + ment | 1, data = papers, reltol = 1e-15)))
}
lines <- sapply(out, function(values) paste(format(unname(values), digits = 10, trim = TRUE), collapse = ", "))
writeLines(c("{", paste0('  "', names(out), '": [', lines, "]", collapse = ",\n"), "}"), "after-fit.json")
