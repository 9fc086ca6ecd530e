# Writes lme4's InstEval data, from ETH Zurich, to the named CSV file.
ratings <- lme4::InstEval
label <- function(column) sprintf("L%04d", as.integer(column))
labelled <- data.frame(y = ratings$y, lapply(ratings[c("service", "dept", "s", "d")], label))
write.csv(labelled, commandArgs(trailingOnly = TRUE)[1], row.names = FALSE)
cat(nrow(labelled), "\n")
