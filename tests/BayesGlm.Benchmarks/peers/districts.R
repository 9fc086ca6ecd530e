# Writes mlmRev's Contraception data, from the 1988 Bangladesh Fertility Survey, to the named CSV file.
women <- mlmRev::Contraception
label <- function(column) sprintf("L%04d", as.integer(column))
coded <- data.frame(y = as.integer(women$use == "Y"), age = women$age / 10, urban = as.integer(women$urban == "Y"), lapply(women[c("livch", "district")], label))
write.csv(coded, commandArgs(trailingOnly = TRUE)[1], row.names = FALSE)
cat(nrow(coded), "\n")
