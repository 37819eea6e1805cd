# Prints the share of lines that a run of the tests reached, and fails below 90%.
#   Rscript tools/line-coverage.R java FILE     from JaCoCo's table
#   Rscript tools/line-coverage.R r FILE...     from the counts that tools/run-tests.R wrote
arguments <- commandArgs(trailingOnly = TRUE)
language <- match.arg(arguments[1], c("java", "r"))
counts <- do.call(rbind, lapply(arguments[-1], utils::read.csv))

lines <- if (language == "java") {
  with(counts, data.frame(file = CLASS, reached = LINE_COVERED, missed = LINE_MISSED))
} else {
  runs <- stats::aggregate(value ~ filename + line, counts, sum)
  with(runs, data.frame(file = basename(filename), reached = value > 0, missed = value == 0))
}

missed <- sort(tapply(lines$missed, lines$file, sum), decreasing = TRUE)
cat("Most lines missed: ", toString(utils::head(paste(names(missed), missed), 5)), "\n", sep = "")
total <- sum(lines$reached, lines$missed)
percent <- 100 * sum(lines$reached) / total
cat(sprintf("The tests reach %.1f%% of %d lines, and must reach 90%%.\n", percent, total))
quit(status = as.integer(!isTRUE(percent >= 90)))
