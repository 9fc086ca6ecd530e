source(file.path(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "common.R"))

data <- read.csv(arguments[1], stringsAsFactors = TRUE)
x <- model.matrix(~ eth * sex + age + lrn, data)
report(
  function() fastglm_bootstrap(x, as.numeric(data$days), poisson(), as.integer(arguments[2])),
  function(result) colMeans(result$draws)
)
