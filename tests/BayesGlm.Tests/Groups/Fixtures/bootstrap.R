# Writes bootstrap.json. Run it in this folder.
suppressMessages({ library(lme4); library(glmmTMB); library(jsonlite) })

read <- function(name) read.csv(paste0(if (file.exists(paste0(name, ".csv"))) "" else "../../../../samples/data/", name, ".csv"))
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12), check.conv.singular = "ignore")

# A whole weight on a top-level group is that many copies of it, each a group of its own.
repeated <- function(name, data, formula, family, top, copies) {
  rows <- read(data)
  labels <- unique(rows[[top]])
  copies <- setNames(rep_len(copies, length(labels)), labels)
  copy <- function(label, k) replace(rows[rows[[top]] == label, ], top, paste(label, k))
  rows <- do.call(rbind, lapply(labels, function(label) do.call(rbind, lapply(seq_len(copies[[as.character(label)]]), copy, label = label))))
  if (family == "gaussian") {
    fit <- lmer(as.formula(formula), rows, control = tight)
    beta <- fixef(fit); spreads <- VarCorr(fit); other <- sigma(fit)^2
  } else {
    fit <- glmmTMB(as.formula(formula), rows, family = family, control = glmmTMBControl(optCtrl = list(rel.tol = 1e-13, sing.tol = 1e-20)))
    beta <- fixef(fit)$cond; spreads <- VarCorr(fit)$cond; other <- if (family == "nbinom2") sigma(fit)
  }
  values <- as.list(beta)
  if (!is.null(other)) values[[if (family == "gaussian") "(Dispersion)" else "(Size)"]] <- other
  for (group in names(spreads)) {
    sd <- attr(spreads[[group]], "stddev")
    for (effect in names(sd)) values[[paste("SD", effect, "|", group)]] <- sd[[effect]]
    if (length(sd) == 2) values[[paste0("Corr ", names(sd)[1], ", ", names(sd)[2], " | ", group)]] <- attr(spreads[[group]], "correlation")[1, 2]
  }
  list(name = name, data = data, formula = formula, family = family, top = top, copies = as.list(copies), values = values)
}

cases <- list(
  repeated("slopes, REML", "sleepstudy", "Reaction ~ Days + (Days | Subject)", "gaussian", "Subject", c(1, 4, 2, 1, 3)),
  repeated("three levels, REML", "Pastes", "strength ~ 1 + (1 | batch/cask)", "gaussian", "batch", c(1, 4, 2, 1, 3)),
  repeated("away from an SD of 0", "Dyestuff2", "Yield ~ 1 + (1 | Batch)", "gaussian", "Batch", c(1, 1, 35, 1, 1, 65)),
  repeated("binomial", "cbpp", "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)", "binomial", "herd", c(1, 4, 2, 1, 3)),
  repeated("negative binomial", "Owls", "SiblingNegotiation ~ FoodTreatment + (1 | Nest)", "nbinom2", "Nest", c(1, 4, 2, 1, 3)))

# The cluster-robust (CR0) errors of a linear mixed model, at its estimated variances.
exam <- read("Exam")
fit <- lmer(normexam ~ standLRT + (1 | school), exam, control = tight)
parts <- lapply(split(exam, exam$school), function(rows) {
  x <- cbind(1, rows$standLRT)
  weighted <- solve(diag(sigma(fit)^2, nrow(rows)) + VarCorr(fit)$school[1], x)
  list(bread = crossprod(weighted, x), meat = tcrossprod(crossprod(weighted, rows$normexam - x %*% fixef(fit))))
})
total <- function(part) Reduce(`+`, lapply(parts, `[[`, part))
bread <- solve(total("bread"))
robust <- list(estimates = unname(fixef(fit)), errors = sqrt(diag(bread %*% total("meat") %*% bread)), spread = sqrt(VarCorr(fit)$school[1]))

write_json(list(cases = cases, exam = robust), "bootstrap.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
