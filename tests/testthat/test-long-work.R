test_that("a time limit stops work on a long trial, and the next fit is unharmed", {
  d <- expand.grid(id = 1:40, month = 1:500)
  d$on <- d$month > 1 + (d$id %% 20) * 24
  d$y <- sin(d$id) + cos(seq_len(nrow(d))^2) + 0.2 * d$on
  fit <- estimate_ate(y ~ on, d, id, periods = month)
  # The limit is set once the engine has the request, so it does not depend on the machine's speed.
  stop_while_waiting <- function(work) {
    local_mocked_bindings(allow_interrupt = function() {
      setTimeLimit(elapsed = 0.001, transient = TRUE)
      for (attempt in 1:100) Sys.sleep(0.02)
    })
    on.exit(setTimeLimit(), add = TRUE)
    expect_error(work, gettext("reached elapsed time limit", domain = "R"), class = "simpleError")
  }
  stop_while_waiting(estimate_ate(y ~ on, d, id, periods = month, model = "mixed"))
  stop_while_waiting(effects_over_time(fit, "duration"))
  stop_while_waiting(randomization_test(fit, 1e5))
  expect_identical(tidy(estimate_ate(y ~ on, d, id, periods = month)), tidy(fit))
})

test_that("the progress bar names its stage, and is redrawn in place", {
  shown <- capture.output(show_progress(stage_names[["mixed_model"]], 0.25), type = "message")
  expect_match(shown, "^\rMixed model +[|]={10} {30}[|]  25%$")
})
