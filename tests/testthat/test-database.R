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

  test_that(paste("columns that are constant in clusters keep no rounding on", backend), {
    con <- connect_to(backend)
    for (seed in 11:16) {
      set.seed(seed)
      trial <- data.frame(block = 1, cluster = rep(1:10, each = 6), half = 1:2)
      trial <- transform(trial,
        treat = cluster %% 2, z = round(rnorm(10), 2)[cluster], w = round(exp(rnorm(60)), 2),
        y = round(rnorm(60), 2), x = c(0.3, 0.7)[half]
      )
      table <- uploaded(con, trial)
      robust <- function(data) numbers_of(data, weights = "w", covariates = ~z, se_type = "CR2")
      expect_close(robust(table), robust(trial))
      balance <- check_balance(~treat, table, cluster, weights = w, covariates = ~x, by = half)
      expect_identical(tidy(balance)$std.difference, c(0, 0))
    }
  })

  test_that(paste("codes for no answer get the data frame's errors on", backend), {
    trial <- transform(make_trial(), age = 20 + cluster, k = cluster %% 3, n = 5)
    trial$y[1:3] <- -99
    trial$w[1] <- 0
    trial$age[4:5] <- 999
    trial$income <- c(9999, round(exp(seq(4, 9.1, length.out = nrow(trial) - 1))))
    table <- uploaded(connect_to(backend), trial)
    calls <- alist(
      "`y` is -99 in 3 rows" = fit_of(data, covariates = ~ income + factor(k)),
      "`y` is -99 in 2 rows" = fit_of(data, weights = w),
      "`age` is 999 in 2 rows" = fit_of(data, formula = x1 ~ treat, covariates = ~ log(age)),
      "^$" = fit_of(data, formula = I(y) ~ treat, covariates = ~ log(I(age))),
      "`age` is 999 in 2 rows" = fit_of(data, formula = x1 ~ treat, blocks = "age"),
      "^$" = fit_of(data, formula = ifelse(y == -99, 0, y) ~ treat, covariates = ~income),
      "successes and failures" = fit_of(data, formula = cbind(k, n - k) ~ treat)
    )
    for (i in seq_along(calls)) {
      said <- lapply(list(table, trial), function(data) {
        result <- tryCatch(quietly(eval(calls[[i]])), designate_error = conditionMessage)
        if (is.character(result)) result else ""
      })
      expect_identical(said[[1]], said[[2]])
      expect_match(paste(said[[1]], collapse = ""), names(calls)[i])
    }
  })
}

in_words <- function(trial) {
  trial$cluster <- paste("School", trial$cluster)
  trial$block <- paste("Area", trial$block)
  trial$arm <- c("Usual care", "Tutoring")[trial$treat + 1]
  trial$side <- ifelse(trial$w > 1.5, "left side", "right side")
  trial$said <- ifelse(trial$y > 0.5, "Yes", "No")
  trial
}

for (backend in backends()) {
  test_that(paste("stray spaces and answers in words are read as in a data frame on", backend), {
    clean <- in_words(make_trial(sizes = 8:12))
    trial <- clean
    for (name in c("cluster", "block", "arm", "side", "said", "group")) {
      trial[[name]][1:5] <- paste0(trial[[name]][1:5], " ")
      trial[[name]][6:9] <- sub(" ", "  ", trial[[name]][6:9])
    }
    trial$said[10:13] <- c("", "Don't know")
    clean$said[10:13] <- NA
    table <- uploaded(connect_to(backend), trial)
    for (call in alist(
      fit_of(data, formula = y ~ arm, by = side, covariates = ~group, se_type = "CR2"),
      fit_of(data, formula = said == "Yes" ~ arm == "Tutoring")
    )) {
      fit <- quietly(eval(call, list(data = table)))
      expect_close(key_numbers(fit), key_numbers(quietly(eval(call, list(data = clean)))))
      expect_true(has_notice(fit, "spaces"))
    }
    among <- quietly(fit_of(table, formula = said %in% "Yes" ~ arm))
    expect_close(key_numbers(among), key_numbers(fit))
  })

  test_that(paste("ids that differ in letter case are refused on", backend), {
    trial <- in_words(make_trial(sizes = 8:12))
    trial$cluster[1] <- toupper(trial$cluster[1])
    table <- uploaded(connect_to(backend), trial)
    expect_refusal(fit_of(table), "letter case")
    expect_identical(glance(quietly(estimate_ate(y ~ treat, table, I(cluster))))$n_clusters, 21L)
  })
}
