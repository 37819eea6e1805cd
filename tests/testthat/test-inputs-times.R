# The arguments of Surv() pass through the same screen as any column.

trial <- make_trial(sizes = 8:12)
trial$time <- ceiling(100 * trial$w)
trial$died <- as.numeric(trial$y > 0.5)
hazard <- function(..., formula = survival::Surv(time, died) ~ treat) {
  fit <- estimate_ate(formula, replace(trial, ...names(), list(...)), "cluster", "block")
  unlist(tidy(fit)[c("estimate", "std.error", "df")])
}
labelled <- function(x, ...) structure(x, labels = c(...))

test_that("labels say which status is the event", {
  skip_if_not_installed("survival")
  for (labels in list(
    c(Dead = 1, Alive = 2), c(Event = 0, Censored = 1), c(Relapse = 2, Censored = 1),
    c(Yes = 1, No = 5), c(Relapsed = 0, "No event" = 1)
  )) {
    expect_close(hazard(died = labelled(unname(labels[2 - trial$died]), labels)), hazard())
  }
  gaps <- function(name) do.call(hazard, setNames(list(replace(trial[[name]], 1:3, NA)), name))
  status <- labelled(replace(trial$died, 1:3, 9), No = 0, Yes = 1, Unknown = 9)
  expect_close(hazard(died = status), gaps("died"))
  named <- survival::Surv(time, died == 1) ~ treat
  expect_close(hazard(died = status, formula = named), gaps("died"))
  expect_close(hazard(time = labelled(replace(trial$time, 1:3, -8), Refused = -8)), gaps("time"))
  expect_refusal(hazard(time = replace(trial$time, 1:3, 9999)))
  expect_close(
    hazard(formula = survival::Surv(event = died, time = time, type = "right") ~ treat), hazard()
  )
})

test_that("a status that could be read in two ways is refused", {
  skip_if_not_installed("survival")
  three <- trial$died * (1 + (trial$x1 > 0))
  expect_refusal(hazard(died = three))
  expect_close(hazard(died = three, formula = survival::Surv(time, died > 0) ~ treat), hazard())
  expect_refusal(hazard(died = 2 * trial$died))
  words <- c("Alive", "Dead")[trial$died + 1]
  for (status in list(words, factor(words))) {
    expect_refusal(hazard(died = status))
    named <- survival::Surv(time, died == "Dead") ~ treat
    expect_close(hazard(died = status, formula = named), hazard())
  }
  by_name <- function(name, values, status = as.name(name)) {
    formula <- eval(bquote(survival::Surv(time, .(status)) ~ treat))
    do.call(hazard, c(setNames(list(values), name), formula = formula))
  }
  for (name in c("CNSR", "censored", "is_censored", "OS.CNSR", "alive", "isCensored")) {
    expect_refusal(by_name(name, 1 - trial$died), paste0("`", name, " == 0`"))
    expect_close(by_name(name, 1 - trial$died, call("==", as.name(name), 0)), hazard())
    expect_close(by_name(name, trial$died, call("I", as.name(name))), hazard())
  }
  for (name in c("uncensored", "not_censored", "census")) {
    expect_close(by_name(name, trial$died), hazard())
  }
  described <- function(x, label) hazard(died = structure(x, label = label))
  expect_refusal(described(1 - trial$died, "Censored"))
  expect_refusal(described(2 - trial$died, "Status (1 = dead, 2 = alive)"))
  expect_close(described(1 + trial$died, "Censoring status 1=censored, 2=dead"), hazard())
  expect_close(described(trial$died, "Censoring (0 = censored)"), hazard())
})

test_that("the censored are not dropped for want of a time or a status", {
  skip_if_not_installed("survival")
  spared <- trial$died == 0
  expect_refusal(hazard(time = replace(trial$time, spared, NA)))
  expect_refusal(hazard(time = replace(trial$time, spared, 0)))
  expect_refusal(hazard(time = replace(trial$time, which(spared)[-1], NA)))
  expect_refusal(hazard(died = replace(trial$died, spared, NA)))
  expect_length(hazard(time = replace(trial$time, 1:30, NA)), 3)
  made <- function(status) {
    hazard(made = suppressWarnings(survival::Surv(trial$time, status)), formula = made ~ treat)
  }
  expect_close(made(trial$died), hazard())
  expect_close(hazard(formula = survival::Surv(time) ~ treat), hazard(died = 1))
  flagged <- transform(trial, CNSR = 1 - died)
  expect_refusal(hazard(formula = with(flagged, survival::Surv(time, CNSR)) ~ treat))
  expect_refusal(made(trial$died * (1 + (trial$x1 > 0))))
  expect_refusal(made(labelled(2 - trial$died, Dead = 1, Alive = 2)))
})

test_that("a time that is text or a date is refused by its cause", {
  skip_if_not_installed("survival")
  expect_refusal(hazard(time = replace(trial$time, 1, "n/a")))
  start <- as.Date("2020-01-13") + trial$cluster
  day_first <- function(formula, convert = identity) {
    written <- function(x) convert(format(x, "%d/%m/%Y"))
    hazard(start = written(start), end = written(start + trial$time), formula = formula)
  }
  expect_refusal(day_first(survival::Surv(end - start, died) ~ treat))
  expect_refusal(day_first(survival::Surv(as.Date(end) - as.Date(start), died) ~ treat))
  expect_refusal(day_first(survival::Surv(end - start, died) ~ treat, as.Date))
  expect_refusal(hazard(time = start))
  read <- function(x) as.Date(x, "%d/%m/%Y")
  expect_close(day_first(survival::Surv(read(end) - read(start), died) ~ treat), hazard())
})

test_that("a lubridate period is read by its value, also inside an expression", {
  withr::local_envvar(TZ = "UTC")
  skip_if_not_installed("survival")
  skip_if_not_installed("lubridate")
  span <- lubridate::days(trial$time)
  for (time in alist(time, I(time), log(time), time / lubridate::days(1), pmin(time, Inf))) {
    formula <- eval(bquote(survival::Surv(.(time), died) ~ treat))
    expect_close(hazard(time = span, formula = formula), hazard())
  }
})
