skip_if_not_installed("dbplyr")

awkward_values <- function() {
  values <- expand.grid(a = c(-2, -0.5, 0, 1, 3, NA), b = c(-1, 0, 0.5, 2, NA))
  data.frame(
    id = seq_len(30), values, k = rep(c(0L, 1L, 2L, NA), length.out = 30),
    flag = rep(c(TRUE, FALSE, NA, TRUE, TRUE, FALSE, FALSE), length.out = 30),
    word = c("a", "A", "a ", "b", NA), empty = NA_real_
  )
}

# Each row's value of each expression, as the database computes it.
computed_by <- function(table, exprs) {
  database <- designate:::connect_table(table)
  translator <- designate:::new_translator(database, colnames(table))
  sql <- vapply(exprs, function(expr) {
    translation <- translator$translate(list(expr = expr, env = baseenv(), label = "it"))
    designate:::sql_number(database, translation)
  }, "")
  found <- designate:::run_query(
    database, designate:::sql_select(designate:::numbered("e", sql)), "FROM", database$from,
    "ORDER BY id"
  )
  lapply(found, as.numeric)
}

expect_as_in_r <- function(table, exprs) {
  data <- awkward_values()
  found <- computed_by(table, exprs)
  for (i in seq_along(exprs)) {
    wanted <- as.numeric(suppressWarnings(eval(exprs[[i]], data)))
    expect_equal(
      found[[i]], replace(wanted, is.na(wanted), NA),
      tolerance = 1e-12, label = substr(deparse1(exprs[[i]]), 1, 80)
    )
  }
}

index_of <- function(items) {
  total <- function(term) {
    Reduce(function(x, y) call("+", x, y), lapply(items, function(item) {
      do.call(substitute, list(term, list(item = as.name(item))))
    }))
  }
  sum <- total(quote(ifelse(is.na(item), 0, (item - 1.5) * -0.3)))
  count <- total(quote(ifelse(is.na(item), 0, 1)))
  bquote((.(sum)) / ifelse(.(count) == 0, NA_real_, .(count)))
}

for (backend in backends()) {
  test_that(paste("expressions have R's values on", backend), {
    table <- uploaded(connect_to(backend), awkward_values())
    expect_as_in_r(table, alist(
      flag == 1, !k, k & flag, a | flag, flag + flag, flag > (a > 0), flag %in% 1, k %in% TRUE,
      ifelse(k, a, flag), ifelse(no = 1, yes = NA, test = flag), ifelse(a > 0, flag, NA) & TRUE,
      is.na(flag), is.na(a > b), a - (b - k) - -k, -a^2, k / 2L, a == b, k >= a, 0 < a, a > NA,
      sqrt(a), sqrt(a) > 1, is.na(sqrt(a)), abs(a) * exp(b), (abs(a) + 1)^b, (-abs(a) - 1)^b,
      log(abs(a) + 1, base = 2), log(a + 0.25) > 0, (0 * a) / b > 0.5, is.na(0 * a / b),
      ifelse(b == 0, 0, a / b), ifelse(a > 0, log(a), -1), a %in% c(1, NA), a %in% NULL,
      word == "a", word != "A", word %in% c("a ", "B"), is.na(word), word == factor("b"),
      ifelse(flag, word, "a") == "a", is.na(ifelse(flag, "x", NA)), is.na(empty), empty + a,
      empty %in% "x"
    ))
    expect_as_in_r(table, list(index_of(c("a", "b", "flag")), index_of(rep(c("a", "k"), 60))))
    infinite <- alist(a / b, a / b > 0.5, log(a) < 0, a^b, a < Inf, a / b - a / b > 0, 1 / a)
    if (backend == "mariadb") {
      for (expr in infinite) expect_refusal(computed_by(table, list(expr)), "could not run")
    } else {
      expect_as_in_r(table, infinite)
    }
    for (expr in alist(log(a, 2, 3), ifelse(a > 0, 1), ifelse(flag, word, 1), base::abs(a))) {
      expect_refusal(computed_by(table, list(expr)), "cannot be computed")
    }
    expect_refusal(computed_by(table, alist(word > 1)), "compares text with a number")
  })

  test_that(paste("an index is an outcome, and 64-bit numbers keep their digits, on", backend), {
    skip_if_not_installed("bit64")
    trial <- make_trial()
    trial$x1[1:20] <- trial$y[15:30] <- NA
    table <- uploaded(connect_to(backend), trial)
    index <- stats::as.formula(call("~", index_of(c("y", "x1")), quote(treat)))
    expect_close(numbers_of(table, formula = index), numbers_of(trial, formula = index))
    whole <- if (backend == "mariadb") "SIGNED" else "BIGINT"
    long <- function(name) dbplyr::sql(sprintf("CAST(%s AS %s) + 9007199254740992", name, whole))
    table <- dplyr::mutate(table, id = !!long("cluster"), area = !!long("block"))
    first <- bit64::as.integer64("9007199254740992")
    same <- function(remote, local) expect_close(key_numbers(quietly(remote)), local)
    same(fit_of(table, subset = id > first + 4L), numbers_of(trial, subset = cluster > 4))
    same(fit_of(table, subset = id != area), numbers_of(trial, subset = cluster != block))
    same(
      fit_of(table, subset = !id %in% (first + c(3L, 9L))),
      numbers_of(trial, subset = !cluster %in% c(3, 9))
    )
    same(
      fit_of(table, subset = cluster * 1 > bit64::as.integer64(2)),
      numbers_of(trial, subset = cluster > 2)
    )
    same(
      fit_of(table, blocks = NULL, covariates = ~ factor(area)),
      numbers_of(trial, blocks = NULL, covariates = ~ factor(block))
    )
    same(estimate_ate(y ~ treat, table, I(id), factor(area)), numbers_of(trial))
  })
}
