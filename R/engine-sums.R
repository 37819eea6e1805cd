# Sends the engine the counts and sums that a database made, in place of rows.

summed_passes <- function(census, sums_of, covariates) {
  complete <- function(needs) {
    measures <- lapply(seq_along(census$counts), function(measure) {
      sums <- sums_of(measure, needs$powers %||% "first")
      c(sums[c("centres", "products")], census$counts[[measure]]["weight_squares"])
    })
    engine("add_sums", measures = measures, covariates = covariates)
  }
  list(
    design = function(needs) {
      engine("open_census", keys = unname(census$keys), counts = census$counts, needs = needs)
    },
    complete = complete
  )
}
