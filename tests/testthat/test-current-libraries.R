# Libraries that Debian lacks. Run by `tools/test current`.

test_that("DuckDB reads a Parquet file", {
  con <- connect_to("duckdb")
  trial <- make_trial()
  uploaded(con, trial)
  file <- DBI::dbQuoteString(con, withr::local_tempfile(fileext = ".parquet"))
  DBI::dbExecute(con, paste("COPY trial TO", file, "(FORMAT PARQUET)"))
  DBI::dbRemoveTable(con, "trial")
  table <- table_of(con, dbplyr::sql(paste0("SELECT * FROM read_parquet(", file, ")")))
  expect_close(
    numbers_of(table, weights = w, covariates = ~ x1 + group),
    numbers_of(trial, weights = w, covariates = ~ x1 + group)
  )
})

test_that("modelsummary uses a covariance matrix that it is given", {
  skip_if_not_installed("modelsummary")
  fit <- fit_of(make_arms(rep(list(c(3, 3, 3)), 2)), formula = y ~ arm)
  shown <- function(result, statistic, ...) {
    table <- modelsummary::modelsummary(result, "data.frame", fmt = 9, statistic = statistic, ...)
    as.numeric(gsub("[()]", "", table[table$statistic == statistic, ncol(table)]))
  }
  own <- tidy(fit)
  expect_close(shown(fit, "std.error"), own$std.error, 1e-7)
  expect_close(shown(fit, "std.error", vcov = 4 * vcov(fit)), 2 * own$std.error, 1e-7)
  wider <- function(fit) 4 * vcov(fit)
  expect_close(shown(fit, "p.value", vcov = wider), 2 * pt(-abs(own$statistic / 2), own$df), 1e-5)
  expect_close(shown(contrast_effects(fit), "std.error", vcov = matrix(9)), 3)
  for (other in list("HC1", ~cluster, diag(3))) expect_error(shown(fit, "std.error", vcov = other))
})
