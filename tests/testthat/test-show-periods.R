wedge <- make_periods(gaps = 3)
wedge$y[c(5, 40, 77)] <- NA
seen <- wedge[!is.na(wedge$y), ]
fit <- periods_fit(wedge, blocks = NULL)

test_that("a table over time has the conditions in the periods compared, and both ICCs", {
  table <- impact_table(fit, update(fit, model = "mixed", data = wedge) |> quietly())
  cells <- cells_of(table)
  compared <- seen[seen$period %in% 2:3, ]
  expect_identical(sub("\\W$", "", rownames(cells)), c("Within periods", "Mixed model"))
  expect_equal(as.numeric(cells[, "Treatment N"]), c(sum(compared$treat), sum(seen$treat)))
  expect_close(tidy(table)$control_mean[1], mean(compared$y[compared$treat == 0]))
  design <- describe_trial(fit)$design
  expect_equal(tidy(table)$icc_between, rep(design$icc_between, 2))
  expect_identical(
    unname(cells[1, c("ICC within", "ICC between")]),
    sprintf("%.3f", c(design$icc, design$icc_between))
  )
  expect_wording(notes_of(table))
  expect_null(tidy(impact_table(fit_of(make_trial())))$icc_between)
})

test_that("the staircase has each cluster-period's size, or each sequence's with many clusters", {
  skip_if_not_installed("ggplot2")
  text <- drawn(plot(fit, of = "design"), "GeomText")[[1]]
  sizes <- table(seen$cluster, seen$period)
  for (period in 1:4) {
    own <- sizes[sizes[, period] > 0, period]
    expect_equal(sort(as.numeric(text$label[text$x == period])), sort(as.vector(own)))
  }
  many <- make_periods(sequences = list(rep(1:3, 20)))
  figure <- plot(periods_fit(many), of = "flow")
  expect_equal(nrow(drawn(figure, "GeomTile")[[1]]), 240)
  expect_equal(
    as.numeric(drawn(figure, "GeomText")[[1]]$label), as.vector(table(many$period, many$sequence))
  )
  expect_refusal(plot(fit, of = "blocks"))
  expect_refusal(plot(fit_of(make_trial()), of = "design"))
})

test_that("the sequences' means and the effects over time are drawn as they are", {
  skip_if_not_installed("ggplot2")
  whole <- make_periods()
  points <- drawn(plot(periods_fit(whole)), "GeomPoint")[[1]]
  expect_close(points$y, as.vector(tapply(whole$y, whole[c("period", "sequence")], mean)))
  for (by in c("duration", "period")) {
    effects <- quietly(effects_over_time(periods_fit(whole, scale = "ratio"), by))
    bars <- drawn(plot(effects), "GeomLinerange")[[1]]
    expect_close(10^bars$ymin, tidy(effects, exponentiate = TRUE)$conf.low)
  }
})

test_that("a report on a wedge has its design, each period's figures and the effects by duration", {
  page <- report_of(fit)
  expect_true(all(c("Design and flow", "Effects over time", "Methods") %in% texts_at(page, "//h2")))
  text <- paste(texts_at(page, "//p"), collapse = " ")
  expect_wording(text)
  expect_match(text, paste(nrow(wedge), "records of persons.* 3 had no outcome"))
  first <- seen[seen$period == 1, ]
  row <- texts_at(page, "(//table)[2]//tbody/tr[1]/*")
  expect_identical(
    row[6:7], as.character(c(length(unique(first$cluster)), nrow(first)))
  )
  expect_match(row[8], sprintf("%.2f", mean(first$y)), fixed = TRUE)
  crossed <- periods_fit(make_periods(rbind(0:1, 1:0), list(rep(1:2, 5))))
  expect_false("Effects over time" %in% texts_at(report_of(crossed), "//h2"))
})
