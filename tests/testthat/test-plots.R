skip_if_not_installed("ggplot2")

fit <- estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~ pretest + sex)

# Draws a plot, and returns the data of its layers of one kind.
drawn <- function(plot, geom) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(print(plot))
  layers <- which(vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA))
  lapply(layers, ggplot2::layer_data, plot = plot)
}

test_that("the forest plot shows the blocks and the pooled effect", {
  lines <- drawn(plot(fit), "GeomLinerange")
  expect_equal(lines[[1]]$xmin, block_effects(fit)$conf.low)
  expect_equal(c(lines[[2]]$xmin, lines[[2]]$xmax), as.vector(confint(fit)))
  pairs <- fit_of(make_trial(rep(list(c(1, 1)), 90)))
  expect_equal(drawn(plot(pairs), "GeomPoint")[[1]]$x, sort(block_effects(pairs)$estimate, TRUE))
  expect_refusal(plot(fit, main = "Title"), "`main` is not an argument")
})

test_that("the forest plot of subgroups shows the whole sample's effect", {
  both <- update(fit, cbind(reading, math) ~ ., covariates = ~pretest)
  points <- drawn(plot(update(both, by = sex)), "GeomPoint")
  expect_setequal(points[[1]]$x, coef(update(both, by = sex)))
  expect_setequal(points[[2]]$x, coef(both))
  expect_setequal(drawn(plot(both), "GeomPoint")[[1]]$x, coef(both))
})

test_that("the other plots show their results", {
  diagnosis <- diagnose_ate(fit)
  expect_equal(drawn(plot(diagnosis), "GeomPoint")[[1]]$y, diagnosis$influence$influence)
  balance <- check_balance(update(fit, by = lunch))
  expect_equal(drawn(plot(balance), "GeomPoint")[[1]]$x, tidy(balance)$std.difference)
  test <- randomization_test(fit, 300)
  expect_equal(sum(drawn(plot(test), "GeomBar")[[1]]$count), 300)
  expect_equal(drawn(plot(test), "GeomVline")[[1]]$xintercept, tidy(test)$statistic)
  coverage <- simulate_coverage(simulate_trial(), draws = 100)
  expect_equal(drawn(plot(coverage), "GeomPointrange")[[1]]$x, coverage$coverage)
  curves <- drawn(
    plot(detectable_effect(clusters = c(20, 40), size = 20, icc = 0.1)), "GeomLine"
  )[[1]]
  expect_equal(curves$y[curves$x == 0], c(0.05, 0.05))
})
