# What the R peers share. Each prints its seconds, then its estimates, on one line.
arguments <- commandArgs(trailingOnly = TRUE)
cores <- parallel::detectCores()

read_data <- function() {
  file <- file(arguments[1], "rb")
  on.exit(close(file))
  names <- strsplit(readLines(file, 1), " ")[[1]]
  values <- readBin(file, "double", file.size(arguments[1]) / 8)
  as.data.frame(matrix(values, ncol = length(names), dimnames = list(NULL, names)))
}

# The best of three runs after a warm-up. The time is divided by the work that a result stands for.
report <- function(job, estimates, work = function(result) 1) {
  job()
  best <- Inf
  for (run in 1:3) {
    seconds <- system.time(result <- job())[["elapsed"]]
    best <- min(best, seconds / work(result))
  }
  cat("\n", sprintf("%.17g", c(best, estimates(result))), "\n")
}

# Refits under exponential weights on every core, each from the full fit.
fastglm_bootstrap <- function(x, y, family, draws) {
  fit <- function(...) fastglm::fastglmPure(x, y, family, method = 2, ...)$coefficients
  full <- fit()
  refits <- parallel::mclapply(seq_len(draws), function(draw) fit(weights = rexp(nrow(x)), start = full), mc.cores = cores)
  list(full = full, draws = do.call(rbind, refits))
}
