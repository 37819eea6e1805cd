# Draws the README's figure. Run it from the top of the checkout, with the package installed.
library(designate)

words <- list(
  reading = "Reading score", pretest = "Reading at baseline",
  sex = c("Sex", boy = "Boys", girl = "Girls"), lunch = c("Free lunch", "0" = "No", "1" = "Yes"),
  arm = c(control = "Control", tutoring = "Tutoring"),
  .persons = "pupils", .clusters = "schools", .blocks = "districts"
)
fit <- estimate_ate(reading ~ arm, tutoring,
  clusters = school, blocks = district, covariates = ~pretest
)
impacts <- impact_table(fit, update(fit, by = sex), update(fit, by = lunch), labels = words)

dir.create("man/figures", showWarnings = FALSE)
ggplot2::ggsave(
  "man/figures/README-forest.png", plot(impacts), width = 7, height = 2.6, dpi = 130, bg = "white"
)
