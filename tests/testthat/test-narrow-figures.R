test_that("a forest plot's headers stay apart on a narrow page", {
  skip_if_not_installed("ggplot2")
  skip_if_not_installed("withr")
  trial <- transform(make_trial(), arm = c("control", "tutoring")[treat + 1])
  plot <- plot(quietly(fit_of(trial, formula = y ~ arm, by = x1 > 0))) + ggplot2::theme()
  for (inches in c(4, 5, 7, 10)) {
    file <- withr::local_tempfile()
    withr::with_pdf(file, print(plot), width = inches, compress = FALSE, useKerning = FALSE)
    # Each text is set by a line such as "/F3 1 Tf 9.00 0.00 0.00 9.00 60.5 480.2 Tm (control) Tj".
    placed <- function(text) {
      line <- grep(paste0("[(]", text, "[)] Tj"), readLines(file), value = TRUE, useBytes = TRUE)
      stats::setNames(as.numeric(strsplit(line, " ")[[1]][c(4, 8)]), c("points", "left"))
    }
    first <- placed("tutoring")
    # In Helvetica Bold, the word is 3.78 times as wide as its type's size.
    expect_lt(first[["left"]] + 3.78 * first[["points"]], placed("control")[["left"]])
    if (inches >= 7) expect_equal(first[["points"]], 9)
  }
})
