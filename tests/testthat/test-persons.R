# Counts of persons who have several rows, and the reasons why some were lost.

long_trial <- function() {
  wide <- transform(lost_trial(), id = seq_along(y), v0 = x1)
  wide$why <- ifelse(is.na(wide$y), c("Moved", "Died", NA)[1 + wide$id %% 3], NA)
  wide$v3 <- wide$y
  wide$y <- NULL
  reshape(wide, paste0("v", 0:3), "y", "month", "id", times = 0:3, direction = "long")
}

test_that("persons are counted once, and no estimate changes", {
  long <- long_trial()
  for (design in list(list(), list(periods = "month", baseline = 0))) {
    plain <- quietly(do.call(fit_of, c(list(long), design)))
    fit <- quietly(do.call(fit_of, c(list(long, persons = "id"), design)))
    expect_identical(key_numbers(fit), key_numbers(plain))
    used <- long[!is.na(long$y) & (long$month > 0 | length(design) == 0), ]
    by_arm <- unname(c(tapply(used$id, used$treat, function(ids) length(unique(ids)))))
    expect_equal(
      unlist(tidy(impact_table(fit))[c("control_persons", "treated_persons")], use.names = FALSE),
      by_arm
    )
    arms <- describe_trial(fit)$arms
    expect_equal(arms$persons, by_arm)
    expect_equal(sum(arms$persons_assigned), max(long$id))
    expect_printed(fit)
  }
})

test_that("ids that cannot be persons are refused", {
  long <- long_trial()
  expect_refusal(fit_of(transform(long, id = id %% 7), persons = id))
  expect_refusal(fit_of(transform(long, id = replace(id, 3, NA)), persons = id))
  expect_refusal(fit_of(rbind(long, long[5, ]), persons = id, periods = month, baseline = 0))
})

test_that("the reasons for loss are counted by arm, and drawn in the flow diagram", {
  trial <- subset(long_trial(), month == 3)
  described <- quietly(describe_trial(y ~ treat, trial, cluster, block, reasons = why))
  lost <- trial[is.na(trial$y), ]
  expect_equal(described$reasons$persons, c(table(lost$why, lost$treat, useNA = "ifany")))
  fit <- quietly(estimate_ate(y ~ treat, trial, cluster, block))
  expect_identical(quietly(describe_trial(fit, reasons = why))$reasons, described$reasons)
  skip_if_not_installed("ggplot2")
  expect_wording(unlist(lapply(drawn(plot(described), "GeomText"), `[[`, "label")))
  expect_length(texts_at(report_of(list(fit, described)), "//img"), 3)
})
