if (requireNamespace("testthat", quietly = TRUE)) {
  library(testthat)
  library(designate)
  # A pattern in this variable picks some of the test files. By default all of them run.
  test_check("designate", filter = Sys.getenv("DESIGNATE_TEST_FILTER", "."))
}
