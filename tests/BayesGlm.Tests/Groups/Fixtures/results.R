# Writes results.json: what lmerTest, lme4 and glmmTMB say beyond the estimates. Run it in this folder.
suppressMessages({ library(lmerTest); library(glmmTMB); library(jsonlite) })
read <- function(path) read.csv(path, stringsAsFactors = TRUE)
sleep <- read("../../../../samples/data/sleepstudy.csv")
herds <- read("../../../../samples/data/cbpp.csv")
scots <- read("ScotsSec.csv")[1:400, ]
chicks <- read("ChickWeight.csv")
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12))
spreads <- function(covariances) unname(unlist(lapply(covariances, attr, "stddev")))
linear <- function(fit) c(fixef(fit), spreads(VarCorr(fit)), sigma(fit), logLik(fit))
general <- function(fit) c(fixef(fit)$cond, spreads(VarCorr(fit)$cond), sigma(fit), logLik(fit))
out <- list()

uneven <- sleep[seq_len(180) %% 7 != 0 & seq_len(180) < 165, ]
for (restricted in c(TRUE, FALSE)) {
  fit <- lmer(Reaction ~ poly(Days, 2, raw = TRUE) + (Days | Subject), uneven, REML = restricted, control = tight)
  joint <- contest(fit, diag(3)[2:3, ])
  out[[if (restricted) "freedomReml" else "freedomMl"]] <-
    c(coef(summary(fit))[, "df"], joint$`F value`, joint$DenDF, contest(fit, c(1, 4, 16), joint = FALSE)$df)
}

fit <- lmer(Reaction ~ Days + (Days | Subject), sleep, control = tight)
out$conditionalDeviations <- sqrt(diag(attr(ranef(fit)$Subject, "postVar")[, , 1]))
out$criteria <- c(AIC(fit), BIC(fit), df.residual(fit))
out$residuals <- residuals(fit)[c(1, 57, 180)]
out$sleepProfile <- as.vector(t(confint(fit, parm = 1:3, quiet = TRUE)))

fit <- glmer(cbind(incidence, size - incidence) ~ factor(period) + (1 | herd), herds, binomial)
out$herdProfile <- as.vector(confint(fit, parm = 1, quiet = TRUE))

# Henderson's equations give the error of a prediction at known variances.
fit <- lmer(attain ~ verbal + (1 | primary) + (1 | second), scots, control = tight)
loaded <- cbind(getME(fit, "X"), as.matrix(getME(fit, "Z") %*% getME(fit, "Lambda")))
covariance <- sigma(fit)^2 * solve(crossprod(loaded) + diag(rep(0:1, c(2, ncol(loaded) - 2))))
rows <- rbind(loaded[c(1, 200), ], c(loaded[1, seq_len(getME(fit, "Gp")[2] + 2)], loaded[200, -seq_len(getME(fit, "Gp")[2] + 2)]))
out$crossedPredictions <- c(rows %*% c(fixef(fit), getME(fit, "u")), sqrt(rowSums((rows %*% covariance) * rows)))

out$weighted <- linear(lmer(weight ~ Time + (1 | Chick), chicks, weights = 1 / (1 + Time), control = tight))
out$probit <- general(glmmTMB(cbind(incidence, size - incidence) ~ period + (1 | herd), herds, binomial("probit")))
out$restrictedPoisson <- general(glmmTMB(incidence ~ period + offset(log(size)) + (1 | herd), herds, poisson, REML = TRUE))
out$logNormal <- general(glmmTMB(weight ~ Time + (1 | Chick), chicks, gaussian("log")))

write_json(lapply(out, unname), "results.json", digits = I(12), pretty = TRUE)
