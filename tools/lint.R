# Lints all R code, and checks that NAMESPACE and man/ are what roxygen2 would write.

# Tests and scripts take functions from files beside them, which the usage linter cannot see.
script_linters <- lintr::linters_with_defaults(
  line_length_linter = lintr::line_length_linter(100), object_usage_linter = NULL
)
lints <- c(
  lintr::lint_package(exclusions = list("tests")),
  lintr::lint_dir("tests", linters = script_linters),
  lintr::lint_dir("tools", linters = script_linters)
)
for (lint in lints) print(lint)

copy <- tempfile()
dir.create(copy)
invisible(file.copy(c("DESCRIPTION", "NAMESPACE", "R", "man", "data"), copy, recursive = TRUE))
generated <- function() {
  tools::md5sum(list.files(copy, "NAMESPACE|Rd$", recursive = TRUE, full.names = TRUE))
}
before <- generated()
suppressMessages(roxygen2::roxygenise(copy))
same_roxygen <- utils::packageVersion("roxygen2") == read.dcf("DESCRIPTION", "RoxygenNote")[1]
stale <- same_roxygen && !identical(generated(), before)
if (stale) message("man/ or NAMESPACE is out of date. Run roxygen2::roxygenise().")
quit(status = as.integer(length(lints) > 0 || stale))
