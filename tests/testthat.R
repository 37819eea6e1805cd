if (requireNamespace("testthat", quietly = TRUE)) {
  library(testthat)
  library(designate)
  test_check("designate")
}
