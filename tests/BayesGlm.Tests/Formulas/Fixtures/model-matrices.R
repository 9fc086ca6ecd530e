# Writes rows.csv, new-rows.csv and model-matrices.json: what R's model.matrix makes of each formula.
# Run in this folder: Rscript model-matrices.R [number of random formulas]
invisible(Sys.setlocale("LC_COLLATE", "C"))
library(splines)
set.seed(1)
random_count <- as.integer(c(commandArgs(trailingOnly = TRUE), 120)[1])

make_rows <- function(n) data.frame(
  y = rpois(n, 3), x = round(rnorm(n), 2), z = round(runif(n, 0.5, 9), 1),
  a = sample(rep_len(c("lo", "Mid", "hi"), n)), b = sample(rep_len(c("u", "v"), n)), c = sample(rep_len(c("p", "q", "r", "s"), n)),
  flag = sample(rep_len(c(TRUE, FALSE), n)), k = sample(rep_len(c(2, 10, 1e5, 1e-4), n)), `my var` = round(rnorm(n, 5), 1),
  check.names = FALSE)
rows <- make_rows(30)
rows$z[4] <- NA
rows$b[7] <- NA
rows$y[11] <- NA
rows$c[11] <- "only-in-a-dropped-row"
write.csv(rows, "rows.csv", row.names = FALSE, quote = FALSE)
write.csv(make_rows(4), "new-rows.csv", row.names = FALSE, quote = FALSE)
rows <- read.csv("rows.csv", check.names = FALSE, stringsAsFactors = TRUE)
new_rows <- read.csv("new-rows.csv", check.names = FALSE, stringsAsFactors = TRUE)

chosen <- c(
  "1", "0 + x", "x - 1", "-1 + a", "x + 0 + 1", "x - 0", "x - (1 - 1)", "+x", ".", ". - x", ".^2 - k:`my var`", "a * . - a:k",
  "a * b", "b:a + a", "a:b", "0 + a:b", "0 + x + a + b", "0 + x:a + b", "0 + a:x + x", "a:x", "x + a:x", "x:z", "a * b * x", "a:b:c + a:b",
  "a/b", "a/b/x", "(a + b)/x", "a/(1 + x) - 1", "x + b %in% a", "(x + z) %in% (a + b)", "(a + b + x)^2", "(a + b + x + z)^3 - a:b", "(a + b) ** 2",
  "(a + b):(x + z)", "(a + b) * (x + c)", "a + a + a:a", "a * b - a", "x^2", "flag", "0 + flag * a", "flag:x",
  "`my var` * a", "`x` + log(`my var`)", "I(x^2) + I(x*z) + I(x/z) + I(-x) + I(x - z - 1)", "I(-x^2) + I(2^-x) + I(z^0.5^2) + I((x + 1)*2)",
  "I(x > 0)", "I(x >= 0 & z < 5 | !flag)", "I(a == 'lo') * x", "I(\"u\" != b)", "(x > 0) + z", "I(flag * x) + I(flag + 1)", "I(a)",
  "I(x * 100000) + I(x + 0.0001) + I(x * 1e3) + I(x + .50) + I(x * 123456.789) + I(x * 1.5e-10) + I(x * 0.001)", "I(x %% 0.75) + I(z %/% 2)",
  "log(z) + exp(x) + sqrt(z) + log(z, 2) + log(z, base=10)", "log2(z) + log10(z) + log1p(z) + abs(x) + floor(x) + ceiling(x)",
  "sin(2*pi*z/12) + cos(x)", "pmin(x, 0) + pmax(x, z)", "ifelse(x > 0, z, 0) + as.numeric(flag)",
  "factor(k)", "factor(k) * x", "as.factor(a) + factor(flag)", "factor(x > 0)", "k + factor(k):b",
  "scale(x)", "scale(z) * a", "scale(log(z))", "scale(x, scale = FALSE) + scale(z, center = FALSE) + scale(k, center = 2, scale = 3) + scale(`my var`, center = F, scale = T)",
  "poly(x, 1)", "poly(x, 3)", "poly(x, degree = 6)", "poly(x, 2, raw = TRUE)", "poly(x, 2) * a", "a:poly(x, 2):b", "poly(x, 2):poly(`my var`, 3)",
  "x + offset(log(z))", "offset(x) + a + offset(2 * z)", "0 + offset(x) + b",
  "poly(x, 2L) + I(z^2L) + I(x * 1e5L)", "(a + b + x)^2L + 0L", "poly(x, `my var`, degree = 2)", "poly(x, `my var`)", "polym(x, `my var`, degree = 3, raw = TRUE) + a",
  "poly(x, `my var`, log(k), degree = 2, raw = TRUE) * b", "relevel(a, 'lo')", "relevel(a, ref = 3) * b", "x:relevel(factor(k), ref = '10')",
  "relevel(c, 's')", "relevel(c, ref = 3L)", "factor(a, levels = c('lo', 'Mid', 'hi')) * x", "0 + factor(a, c('lo', 'unused', 'Mid', 'hi'))",
  "factor(a, levels = c('lo', 'Mid', 'hi'), labels = c('L', 'M', 'H')):b", "factor(a, c('hi', 'Mid', 'lo'), c('end', 'middle', 'end')) * b",
  "factor(k, levels = c(10, 1e5, 2, 1e-4))", "factor(k, labels = c('w', 'x', 'y', 'z'))", "factor(a, labels = 'L')", "factor(floor(z) %% 3, levels = 2:0)",
  "factor(flag, levels = c(TRUE, FALSE), labels = c('yes', 'no'), ordered = FALSE)", "relevel(as.factor(flag), 'TRUE')", "a + relevel(a, 'lo'):x",
  "relevel(factor(a, c('lo', 'Mid', 'hi'), 1:3), '2')", "factor(relevel(a, 'lo'), labels = c('i', 'ii', 'iii'))")

splines <- c(
  "ns(x)", "ns(x, 2)", "ns(x, df = 3)", "ns(z, df = 6)", "splines::ns(x, df = 4) * b", "0 + ns(x, df = 5, intercept = TRUE)", "ns(x, df = 2, intercept = TRUE)",
  "ns(x, knots = c(0.5, -0.5))", "ns(log(z), knots = log(c(2, 5)))", "ns(x, df = 4, Boundary.knots = c(-0.6, 0.7))", "ns(x, knots = c(0, 0), Boundary.knots = c(1, -1))",
  "ns(z, knots = quantile(z, c(0.3, 0.6), na.rm = TRUE))", "a:ns(x, 2)", "ns(ifelse(is.na(z), 5, z), 3)",
  "bs(x)", "bs(z, df = 7)", "splines::bs(x, df = 5, degree = 2) * b", "bs(x, degree = 1)", "bs(x, knots = 0, degree = 1)", "0 + bs(x, df = 6, intercept = TRUE)",
  "bs(x, 8, degree = 5)", "bs(x, knots = c(-0.2, 0.3), Boundary.knots = c(-0.6, 0.7))", "bs(x, df = 5, degree = 2, Boundary.knots = c(-0.6, 0.7))",
  "bs(z, knots = c(3, 3, 3, 3, 6))", "bs(z, df = 9, knots = seq(2, 8, 2))")
steps <- c(
  "cut(z, c(0, 3, 6, Inf))", "cut(x, c(-Inf, -0.5, 0.5, Inf)) * b", "cut(x, c(Inf, 0, -Inf), right = FALSE, include.lowest = TRUE)", "x:cut(z, seq(0, 9, by = 3))",
  "cut(k, c(1e-4, 2, 10, 1e5), include.lowest = TRUE)", "cut(k, c(0, 2, 10, 1234.5, 1e6), right = FALSE)", "cut(k, c(1e-5, 1.125, 12.25, 102.5, 999999))",
  "cut(z, c(-100, -1, 0.000123456, 4.0001, 4.0002, 1000))", "cut(z, c(0, 4.56789, 12345), dig.lab = 5)", "cut(z, 0:3 * 3, c('lo', 'mid', 'hi'))",
  "cut(z, c(0, 3, 6, 9), labels = c('end', 'middle', 'end'))", "cut(z, c(0, 3, 6, 9), labels = FALSE)", "cut(z, c(0, 4, 4 + 1e-13, 9))",
  "relevel(cut(z, seq(0, 9, length.out = 4)), ref = 2)", "I(cut(z, c(0, 3, 9)) == '(0,3]')",
  "I(a %in% c('lo', 'hi'))", "I(!b %in% 'u') * x", "I(k %in% c(2, 1e5)) + I(round(z) %in% 2:5)", "is.na(z) + is.na(b)", "is.na(z) + ifelse(is.na(z), 0, z)",
  "ifelse(is.na(b), z, x)", "I(is.na(z) | z > 4)", "I(!is.na(b) & b == 'u')", "is.na(z) + z",
  "round(x) + round(z) + round(x, 1) + round(z * 37, -1) + round(z / 20, digits = 2)", "factor(round(z / 4))",
  "interaction(a, b)", "x:interaction(b, flag, sep = '_', lex.order = TRUE)", "interaction(k > 5, b, drop = TRUE)", "interaction(k, x > -9)",
  "interaction(cut(z, c(0, 4, 9)), b)", "ifelse(x > 0, 'up', 'Down')", "factor(ifelse(z > 6, 'hi', ifelse(z > 3, 'mid', 'lo')), c('lo', 'mid', 'hi')) * b",
  "ifelse(is.na(z), 'unknown', ifelse(z > 4, 'large', 'small'))")

random_terms <- function(depth) {
  if (depth == 0) return(sample(c("a", "b", "c", "x", "k", "flag", "poly(x, 2)"), 1))
  operator <- sample(c("+", "*", ":", "/", "%in%", "^"), 1, prob = c(5, 2, 3, 1, 1, 1))
  left <- random_terms(depth - 1)
  if (operator == "^") sprintf("(%s)^2", left) else sprintf(sample(c("(%s %s %s)", "%s %s %s"), 1), left, operator, random_terms(sample(depth, 1) - 1))
}
random <- replicate(random_count, paste(random_terms(sample(2:3, 1)), sample(c("", "", "- 1", "- a", "+ 0 - b"), 1, prob = c(2, 2, 2, 1, 1))))

# Each column is kept as one weighted sum, which any wrong element changes.
digest <- function(matrix) I(unname(colSums(cbind(matrix) * sqrt(seq_len(NROW(matrix)) + 1))))

describe <- function(right, contrasts) {
  options(contrasts = c(paste0("contr.", contrasts), "contr.poly"))
  text <- paste("y ~", right)
  frame <- model.frame(as.formula(text), rows, drop.unused.levels = TRUE)
  design <- model.matrix(terms(frame), frame)
  predictors <- delete.response(terms(frame))
  new_frame <- model.frame(predictors, new_rows, xlev = .getXlevels(terms(frame), frame))
  offset <- function(frame) if (is.null(model.offset(frame))) I(numeric()) else digest(model.offset(frame))
  list(formula = text, contrasts = contrasts, rows = I(as.integer(rownames(frame)) - 1), terms = I(attr(predictors, "term.labels")),
       assign = I(attr(design, "assign")), columns = I(as.character(colnames(design))), sums = digest(design),
       newSums = digest(model.matrix(predictors, new_frame)), offset = c(offset(frame), offset(new_frame)))
}

cases <- c(lapply(c(chosen, splines, steps), describe, "treatment"),
           lapply(c("a", "a * b", "0 + a * c", "flag * x", "a/x", "a:b + c", "factor(k)", "poly(x, 2) * c", "relevel(a, 'lo') * b"), describe, "sum"),
           Map(describe, random, rep_len(c("treatment", "sum"), random_count)))
cases <- Filter(function(case) length(case$columns) <= 80, cases)
writeLines(c("[", paste(sapply(cases, jsonlite::toJSON, auto_unbox = TRUE, digits = 12), collapse = ",\n"), "]"), "model-matrices.json")
