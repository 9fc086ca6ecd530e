source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))

# The time of a few draws is scaled up to the number asked for.
timed_draws <- 20 * cores
data <- read_data()
x <- model.matrix(y ~ ., data)
report(
  function() suppressWarnings(fastglm_bootstrap(x, data$y, binomial(), timed_draws)),
  function(result) result$full,
  work = function(result) timed_draws / as.integer(arguments[2])
)
