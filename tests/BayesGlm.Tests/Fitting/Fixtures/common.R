# What the scripts here share: the data, and the form in which KnownCase.cs reads a case.
study <- read.csv("study.csv", stringsAsFactors = TRUE)
new_rows <- read.csv("study-new.csv", stringsAsFactors = TRUE)

named <- function(values, names) as.list(setNames(as.vector(values), names))

write_cases <- function(cases, path) {
  lines <- sapply(cases, function(case) jsonlite::toJSON(Filter(Negate(is.null), case), auto_unbox = TRUE, digits = I(15)))
  writeLines(c("[", paste(lines, collapse = ",\n"), "]"), path)
}
