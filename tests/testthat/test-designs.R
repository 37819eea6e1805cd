# The examples of vignette("designs"), on other data.

t_test_numbers <- function(test) unname(c(mean(test$conf.int), test$stderr, test$parameter))

test_that("groups against single persons have Welch's standard error", {
  set.seed(2)
  patients <- data.frame(therapy = rep(1:0, c(54, 70)), cluster = c(rep(1:9, each = 6), 10:79))
  patients$score <- patients$therapy * rnorm(79, 0.5)[patients$cluster] + rnorm(124)
  means <- aggregate(score ~ cluster + therapy, patients, mean)
  welch <- with(means, t.test(score[therapy == 1], score[therapy == 0]))
  df <- (1 / 9 + 1 / 70)^2 / (1 / (9^2 * 8) + 1 / (70^2 * 69))
  expect_close(
    key_numbers(estimate_ate(score ~ therapy, patients, clusters = cluster)),
    c(t_test_numbers(welch)[1:2], df)
  )
})

test_that("a two-stage trial's effects are t tests of the villages' means", {
  set.seed(2)
  sizes <- rep(11, 24)
  homes <- data.frame(village = rep(1:24, sizes), programme = rep(sample(rep(0:1, 12)), sizes))
  homes$offer <- homes$programme * unlist(lapply(sizes, function(n) sample(rep_len(0:1, n))))
  homes$income <- homes$offer + rnorm(24)[homes$village] + rnorm(nrow(homes))
  kind <- ifelse(homes$programme == 1, homes$offer, "control")
  means <- tapply(homes$income, list(homes$village, kind), mean)
  spillover <- estimate_ate(income ~ programme, homes,
    clusters = village, subset = offer == 0, estimand = "cluster"
  )
  total <- update(spillover, subset = offer == programme)
  direct <- estimate_ate(income ~ offer, homes,
    blocks = village, subset = programme == 1, estimand = "block", se_type = "blocks"
  )
  against_control <- function(kind) t.test(means[, kind], means[, "control"], var.equal = TRUE)
  expect_close(key_numbers(spillover), t_test_numbers(against_control("0")))
  expect_close(key_numbers(total), t_test_numbers(against_control("1")))
  expect_close(key_numbers(direct), t_test_numbers(t.test(means[, "1"] - means[, "0"])))
})
