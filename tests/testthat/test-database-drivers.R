# What engines and their drivers do to values on their way to R.

skip_if_not_installed("dbplyr")

with_columns <- function(table, ...) {
  dplyr::mutate(table, !!!lapply(list(...), dbplyr::sql))
}

# A table behind a connection of unknown class, which passes each query and result through `ask`.
behind <- function(con, ask = DBI::dbGetQuery) table_of(wrapped(function(sql) ask(con, sql)))

test_that("only a row for each cluster comes back", {
  con <- connect_to("sqlite")
  uploaded(con, make_trial(sizes = 200))
  most <- 0L
  table <- behind(con, function(con, sql) {
    result <- DBI::dbGetQuery(con, sql)
    most <<- max(most, nrow(result))
    result
  })
  fit_of(table, covariates = ~ x1 + group, se_type = "CR2")
  expect_identical(most, 20L)
})

test_that("SQLite's text in a numeric column and infinite values are refused", {
  con <- connect_to("sqlite")
  table <- uploaded(con, transform(make_trial(), x1 = replace(x1, 3, Inf)))
  expect_refusal(fit_of(table, covariates = ~x1), "`x1` is infinite in cluster")
  DBI::dbExecute(con, "UPDATE trial SET y = 'n/a' WHERE rowid = 50")
  expect_refusal(fit_of(table), "`y` also holds text, such as 'n/a'")
  expect_refusal(fit_of(behind(con)), "`y` also holds text, such as 'n/a'")
  DBI::dbRemoveTable(con, "trial")
  expect_refusal(fit_of(table), "could not run")
})

test_that("PostgreSQL's NaN is missing, its uuids are ids, and its transaction survives", {
  con <- connect_to("postgres")
  trial <- make_trial()
  table <- uploaded(con, trial)
  DBI::dbBegin(con)
  DBI::dbExecute(con, "UPDATE trial SET y = 'NaN' WHERE w > 2.8")
  wanted <- numbers_of(subset(trial, w <= 2.8))
  uuid <- "CAST(MD5(CAST(cluster AS TEXT)) AS UUID)"
  expect_close(numbers_of(with_columns(table, cluster = uuid)), wanted)
  expect_close(numbers_of(behind(con)), wanted)
  DBI::dbRollback(con)
  expect_refusal(fit_of(with_columns(table, y = "y / 0")), "It said: .*division by zero")
})

test_that("names in upper case are understood, and an engine that rounds is refused", {
  con <- connect_to("postgres")
  trial <- make_trial()
  uploaded(con, trial)
  shouting <- behind(con, function(con, sql) {
    result <- DBI::dbGetQuery(con, sql)
    unquoted <- !vapply(sprintf("\"%s\"|[*]\\s+FROM", names(result)), grepl, NA, sql)
    stats::setNames(result, ifelse(unquoted, toupper(names(result)), names(result)))
  })
  expect_close(numbers_of(shouting, covariates = ~group), numbers_of(trial, covariates = ~group))
  rounding <- behind(con, function(con, sql) {
    DBI::dbGetQuery(con, gsub("DOUBLE PRECISION", "REAL", sql))
  })
  expect_refusal(fit_of(rounding), "no way to make this database compute in double precision")
})

test_that("dbplyr limits the results in each engine's own way", {
  echoing <- wrapped(function(sql) data.frame(sql = sql))
  registerS3method(
    "sql_query_select", "DesignateWrapper",
    function(con, ...) dbplyr::sql_query_select(dbplyr::simulate_mssql(), ...),
    asNamespace("dbplyr")
  )
  withr::defer(
    rm("sql_query_select.DesignateWrapper", envir = asNamespace("dbplyr")$.__S3MethodsTable__.)
  )
  expect_match(designate:::example_value(list(con = echoing, from = "t"), "x"), "TOP 1")
})

test_that("dates and times are compared as SQLite stores them", {
  trial <- make_trial()
  step <- seq_len(nrow(trial)) %% 4
  trial$day <- as.Date("2020-01-01") + step
  trial$time <- as.POSIXct("2020-01-01", "UTC") + 3600 * step
  trial$written <- format(trial$day)
  trial$local <- format(trial$day, "%d/%m/%Y")
  table <- uploaded(connect_to("sqlite", extended_types = TRUE), trial)
  wanted <- numbers_of(trial[step < 2, ])
  expect_close(numbers_of(table, subset = day < as.Date("2020-01-03")), wanted)
  expect_close(numbers_of(table, subset = "2020-01-03" > day), wanted)
  expect_close(numbers_of(table, subset = day %in% as.Date(c("2020-01-01", "2020-01-02"))), wanted)
  expect_close(numbers_of(table, subset = written < as.Date("2020-01-03")), wanted)
  expect_close(numbers_of(table, subset = time < as.POSIXct("2020-01-01 02:00", "UTC")), wanted)
  expect_refusal(fit_of(table, subset = local < as.Date("2020-01-03")), "text with a date")
  expect_refusal(fit_of(table, subset = day < time), "a date with a date-time")
  by_day <- quietly(fit_of(table, blocks = NULL, by = day))
  expect_identical(tidy(by_day)$subgroup, format(as.Date("2020-01-01") + 0:3))
  expect_close(
    numbers_of(table, covariates = ~ factor(time)), numbers_of(trial, covariates = ~ factor(time))
  )
})

for (backend in backends("postgres", "duckdb")) {
  test_that(paste("times keep their zone and their fractions on", backend), {
    withr::local_timezone("America/New_York")
    trial <- transform(make_trial(), step = seq_along(y) %% 4L)
    start <- "CAST('2020-06-01 10:00:00.123456' AS TIMESTAMP)"
    table <- with_columns(
      uploaded(connect_to(backend), trial),
      time = paste(start, "+ step * INTERVAL '1 hour'"),
      opened = paste(start, "+ block * INTERVAL '1 microsecond'"),
      day = "CAST('2020-01-01' AS DATE) + step"
    )
    limit <- sort(unique(collected(table)$time))[3]
    expect_close(numbers_of(table, subset = time < limit), numbers_of(trial, subset = step < 2))
    expect_close(
      numbers_of(table, subset = day >= as.Date("2020-01-03")),
      numbers_of(trial, subset = step >= 2)
    )
    expect_close(
      numbers_of(table, covariates = ~ factor(time), blocks = "opened"),
      numbers_of(trial, covariates = ~ factor(step))
    )
  })
}

test_that("values that the driver alters are refused", {
  con <- connect_to("sqlite")
  uploaded(con, transform(make_trial(), area = paste0("area", block), arm = paste0("arm", treat)))
  table <- behind(con, function(con, sql) {
    result <- DBI::dbGetQuery(con, sql)
    result[] <- lapply(result, function(x) if (is.character(x)) gsub("[b12]", "?", x) else x)
    result
  })
  expect_refusal(fit_of(table, covariates = ~group), "values of `group` could not be matched")
  expect_refusal(fit_of(table, formula = y ~ arm), "values of `arm` could not be matched")
  expect_refusal(fit_of(table, blocks = "area"), "same text for different values of `area`")
})

ignoring_case <- c(
  sqlite = "%s COLLATE NOCASE", duckdb = "%s COLLATE NOCASE", mariadb = "%s",
  postgres = "%s COLLATE designate_any_case"
)
for (backend in backends(names(ignoring_case))) {
  test_that(paste("a collation that ignores case merges nothing on", backend), {
    con <- connect_to(backend)
    if (backend == "postgres") {
      execute(
        con, "CREATE COLLATION IF NOT EXISTS designate_any_case",
        "(provider = icu, locale = 'und-u-ks-level2', deterministic = false)"
      )
    }
    trial <- transform(make_trial(),
      cluster = c(letters[1:9], LETTERS[1:9], "a ", "z")[cluster],
      group = c(a = "x", b = "X", c = "y")[group]
    )
    uploaded(con, trial)
    loose <- sprintf(ignoring_case[[backend]], c("cluster", DBI::dbQuoteIdentifier(con, "group")))
    table <- with_columns(table_of(con), cluster = loose[1], group = loose[2])
    expect_equal(nrow(collected(dplyr::distinct(table, group))), 2)
    fit <- function(data) {
      estimate_ate(y ~ treat, data, I(cluster), covariates = ~ I(group), subset = cluster != "B")
    }
    remote <- quietly(fit(table))
    local <- quietly(fit(trial))
    expect_close(key_numbers(remote), key_numbers(local))
    expect_identical(notices_of(remote), notices_of(local))
  })
}

test_that("MariaDB's DECIMAL is a number, and leaves the connection free", {
  con <- connect_to("mariadb")
  trial <- transform(make_trial(), y = round(y, 2))
  table <- with_columns(
    uploaded(con, trial),
    y = "CAST(y AS DECIMAL(8, 2))", cluster = "CAST(cluster AS DECIMAL(8, 0))"
  )
  expect_silent(fit <- fit_of(table))
  expect_close(key_numbers(fit), numbers_of(trial))
  expect_length(DBI::dbListResults(con), 0)
})

test_that("rows that come or go between two queries are noticed", {
  changes <- c(
    "DELETE FROM trial WHERE rowid = 1", "DELETE FROM trial WHERE cluster = 1",
    "INSERT INTO trial (block, cluster, treat, y) VALUES (1, 99, 1, 0)"
  )
  con <- connect_to("sqlite")
  for (change in changes) {
    uploaded(con, make_trial())
    table <- behind(con, function(con, sql) {
      if (grepl("deviations", sql)) DBI::dbExecute(con, change)
      DBI::dbGetQuery(con, sql)
    })
    expect_refusal(fit_of(table), "different rows to two")
  }
})

test_that("many outcomes take several queries, and too many covariates are refused", {
  trial <- make_trial(sizes = 50)
  trial[paste0("y", 1:150)] <- lapply(1:150, function(i) trial$y + rnorm(nrow(trial)))
  trial$level <- seq_len(nrow(trial))
  table <- uploaded(connect_to("postgres"), trial)
  many <- stats::as.formula(sprintf("cbind(%s) ~ treat", toString(paste0("y", 1:150))))
  expect_close(numbers_of(table, formula = many), numbers_of(trial, formula = many))
  expect_refusal(fit_of(table, covariates = ~ factor(level)), "999 columns, and a database can")
})

test_that("an arrow table is pointed to DuckDB", {
  for (class in list(c("Dataset", "ArrowObject", "R6"), "arrow_dplyr_query")) {
    expect_refusal(fit_of(structure(list(), class = class)), "to_duckdb")
  }
})

for (backend in backends("sqlite", "duckdb")) {
  test_that(paste("update() notices a changed table, and only that, on", backend), {
    con <- connect_to(backend)
    trial <- transform(make_trial(sizes = 6), arm = c("control", "tutor")[treat + 1])
    table <- uploaded(con, trial)
    fit <- estimate_ate(y ~ arm, table, cluster, block, covariates = ~ x1 + group)
    some <- update(fit, subset = x2 > -1)
    uploaded(con, trial[rev(seq_len(nrow(trial))), ])
    expect_silent(update(fit, weights = w, by = x1 > -9))
    expect_silent(update(fit, blocks = NULL, covariates = ~ x1 + block))
    expect_silent(update(fit, clusters = I(cluster + 100)))
    expect_silent(update(some, subset = x2 > -2))
    changed <- list(
      "`y`" = transform(trial, y = y + 0.001), "`x1`" = transform(trial, x1 = -x1),
      "`y by cluster`" = transform(trial, y = rev(y)),
      "`arm by cluster`" = transform(trial, arm = c("tutor", "control")[treat + 1]),
      "`arm by cluster`" = transform(trial, arm = sub("tutor", "visit", arm)),
      "`group`" = transform(trial, group = sub("c", "b", group)), "`y`" = trial[-1, ]
    )
    for (i in seq_along(changed)) {
      uploaded(con, changed[[i]])
      expect_warning(update(fit, se_type = "CR2"), names(changed)[i], class = "designate_warning")
    }
    expect_warning(update(some, weights = w), "`y where x2 > -1`", class = "designate_warning")
  })
}
