test_that("a code is reported only if it lies far from the other values", {
  said <- function(x) {
    bare_code_notice("x", min(x), max(x), function(codes) count_codes(x, codes))[[1]]$text
  }
  expect_match(said(c(0, 1, -99, -99, -88)), "is -99 or -88 in 3 rows.*0 to 1.*c\\(-99, -88\\)")
  expect_match(said(c(0, 5e4, -99)), "is -99 in 1 row,")
  expect_match(said(c(0:100, 999)), "is 999 in 1 row,")
  expect_match(said(c(0, 1, 9)), "is 9 in")
  expect_null(said(c(18:80, 99)))
  expect_null(said(c(-99, -60, 40)))
  expect_null(said(c(0, 1, 2, 9)))
  expect_null(said(c(10, 300, 4000, 9999)))
  expect_null(said(c(99, 999)))
  expect_null(bare_code_notice("x", -3, 1e4, function(codes) stop("looked")))
  expect_null(bare_code_notice("x", NA, NA, function(codes) stop("looked")))
})
