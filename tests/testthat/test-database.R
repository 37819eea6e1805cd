skip_if_not_installed("dbplyr")

for (backend in c("sqlite", "postgres")) {
  test_that(paste("a table gives the data frame's answers and refusals on", backend), {
    con <- get(backend)()
    on.exit(DBI::dbDisconnect(con))
    table <- uploaded(con, database_trial())
    # Writing may round the numbers, so the data frame is the one that the database holds.
    expect_same_fits(table, as.data.frame(dplyr::collect(table)))
    expect_same_refusals(table)
  })

  test_that(paste("long ids, constant outcomes, pipelines and wide fits work on", backend), {
    con <- get(backend)()
    on.exit(DBI::dbDisconnect(con))
    trial <- transform(make_trial(sizes = 30:40), level = sample(40, length(y), replace = TRUE))
    table <- uploaded(con, trial)
    piped <- dplyr::mutate(dplyr::filter(dplyr::group_by(table, block), x1 > -1),
      cluster = dbplyr::sql("CAST(cluster AS BIGINT) + 9007199254740992"), constant = 0.1
    )
    expect_close(numbers_of(piped), numbers_of(subset(trial, x1 > -1)))
    expect_identical(numbers_of(piped, formula = constant ~ treat, weights = w)[1:2], c(0, 0))
    expect_close(
      numbers_of(table, covariates = ~ factor(level)),
      numbers_of(trial, covariates = ~ factor(level))
    )
    expect_equal(
      tidy(check_balance(x1 ~ treat, table, cluster)),
      tidy(check_balance(x1 ~ treat, trial, cluster))
    )
    expect_equal(
      tidy(population_ate(cbind(y, x1) ~ 1, table, cluster))[1:3],
      tidy(population_ate(cbind(y, x1) ~ 1, trial, cluster))[1:3]
    )
  })
}

test_that("only a row for each cluster comes back", {
  con <- sqlite()
  on.exit(DBI::dbDisconnect(con))
  table <- uploaded(con, make_trial(sizes = 200))
  returned <- new.env()
  record <- bquote(assign("most", max(.(returned)$most, nrow(returnValue())), .(returned)))
  suppressMessages(
    trace("run_query", exit = record, print = FALSE, where = asNamespace("designate"))
  )
  on.exit(suppressMessages(untrace("run_query", where = asNamespace("designate"))), add = TRUE)
  fit_of(table, covariates = ~ x1 + group, se_type = "CR2")
  expect_identical(returned$most, 20L)
})

test_that("SQLite's text in a numeric column and infinite values are refused", {
  con <- sqlite()
  on.exit(DBI::dbDisconnect(con))
  table <- uploaded(con, transform(make_trial(), x1 = replace(x1, 3, Inf)))
  expect_refusal(fit_of(table, covariates = ~x1), "`x1` is infinite in cluster")
  DBI::dbExecute(con, "UPDATE trial SET y = 'n/a' WHERE rowid = 50")
  expect_refusal(fit_of(table), "`y` also holds text, such as 'n/a'")
  DBI::dbRemoveTable(con, "trial")
  expect_refusal(fit_of(table), "could not run")
})

test_that("PostgreSQL's NaN is missing, and its uuids are ids", {
  con <- postgres()
  on.exit(DBI::dbDisconnect(con))
  trial <- make_trial()
  table <- uploaded(con, trial)
  DBI::dbExecute(con, "UPDATE trial SET y = 'NaN' WHERE w > 2.8")
  table <- dplyr::mutate(table, cluster = dbplyr::sql("CAST(MD5(CAST(cluster AS TEXT)) AS UUID)"))
  expect_close(numbers_of(table), numbers_of(subset(trial, w <= 2.8)))
})
