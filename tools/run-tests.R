# Runs the testthat suite on the installed package. With every tool at hand, none may be skipped.
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "designate", load_package = "installed", reporter = "check",
  stop_on_failure = FALSE
))
failed <- sum(results$failed > 0 | results$error | results$warning > 0)
skipped <- sum(results$skipped)
cat(
  sprintf(
    "testthat: %d passed, %d failed, %d skipped\n", nrow(results) - failed - skipped, failed,
    skipped
  )
)
quit(status = as.integer(failed + skipped > 0))
