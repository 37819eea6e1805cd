test_that("a time limit stops work on a long trial, and the next fit is unharmed", {
  d <- expand.grid(id = 1:40, month = 1:500)
  d$on <- d$month > 1 + (d$id %% 20) * 24
  d$y <- sin(d$id) + cos(seq_len(nrow(d))^2) + 0.2 * d$on
  fit <- estimate_ate(y ~ on, d, id, periods = month)
  # R's compiler would swallow the error of a limit that fell while it was at work.
  compiling <- compiler::enableJIT(0)
  on.exit(compiler::enableJIT(compiling))
  limited <- function(work) {
    setTimeLimit(elapsed = 0.4, transient = TRUE)
    on.exit(setTimeLimit())
    tryCatch(work, error = conditionMessage)
  }
  limit <- gettext("reached elapsed time limit", domain = "R")
  expect_identical(limited(estimate_ate(y ~ on, d, id, periods = month, model = "mixed")), limit)
  expect_identical(limited(effects_over_time(fit, "duration")), limit)
  expect_identical(limited(randomization_test(fit, 1e5)), limit)
  expect_identical(tidy(estimate_ate(y ~ on, d, id, periods = month)), tidy(fit))
})

test_that("the progress bar names its stage, and is redrawn in place", {
  shown <- capture.output(show_progress(stage_names[["mixed_model"]], 0.25, ""), type = "message")
  expect_match(shown, "^\rMixed model +[|]={10} {30}[|]  25%$")
})
