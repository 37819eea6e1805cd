skip_if_not_installed("dbplyr")

for (backend in backends()) {
  test_that(paste("a table gives the data frame's answers and refusals on", backend), {
    con <- connect_to(backend)
    table <- uploaded(con, database_trial())
    # Writing may round the numbers, so the data frame is the one that the database holds.
    expect_same_fits(table, collected(table))
    expect_same_refusals(table)
  })

  test_that(paste("long ids, constant outcomes, pipelines and wide fits work on", backend), {
    con <- connect_to(backend)
    trial <- transform(make_trial(sizes = 30:40), level = sample(40, length(y), replace = TRUE))
    table <- uploaded(con, trial)
    whole <- if (backend == "mariadb") "SIGNED" else "BIGINT"
    piped <- dplyr::mutate(dplyr::filter(dplyr::group_by(table, block), x1 > -1),
      cluster = dbplyr::sql(!!sprintf("CAST(cluster AS %s) + 9007199254740992", whole)),
      constant = 0.1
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
