# What a user reads, for each kind of result. These tests use the exports alone, so the snapshots
# hold while the code behind them changes. Other files check the numbers independently.

words <- list(
  reading = "Reading", math = "Mathematics", pretest = "Reading at baseline",
  sex = c("Sex", boy = "Boys", girl = "Girls"), .persons = "pupils", .clusters = "schools"
)

pupils <- local({
  set.seed(1)
  pupils <- designate::tutoring
  n <- nrow(pupils)
  school <- as.integer(factor(pupils$school))
  place <- ave(school, pupils$district, pupils$arm, FUN = function(x) as.integer(factor(x)))
  transform(pupils,
    earlier = replace(pretest, sample(n, 60), NA), weight = runif(n, 0.5, 2),
    offer = ifelse(place == 1, "books", as.character(arm)), books = place %% 2,
    tutors = as.numeric(arm == "tutoring"), pair = paste(district, place),
    passed = as.numeric(reading > median(reading, na.rm = TRUE)),
    days = sample(100:180, n, TRUE), absences = rpois(n, 1 + place), right = rbinom(n, 8, 0.6),
    asked = 8, grade = cut(reading, 4, letters[4:1], ordered_result = TRUE)
  )
})

school_fit <- function(formula = reading ~ arm, ..., blocks = "district") {
  estimate_ate(formula, pupils, clusters = "school", blocks = {{ blocks }}, ...)
}

complier_fit <- function(...) {
  estimate_cace(reading ~ arm, pupils, "tutored", clusters = "school", blocks = "district", ...)
}

event_fit <- function(...) {
  skip_if_not_installed("survival")
  estimate_ate(survival::Surv(time, died) ~ arm, event_trial(), "cluster", "block", ...)
}

period_fit <- function(..., schedule = wedge_rows) {
  skip_if_not_installed("withr")
  rows <- make_periods(schedule, rep(list(rep(seq_len(nrow(schedule)), 3)), 2), gaps = 1)
  rows$y[1:5] <- NA
  rows$high <- as.numeric(rows$y > 8.5)
  arguments <- utils::modifyList(list(formula = y ~ treat), list(...))
  do.call(estimate_ate, c(arguments, alist(rows, "cluster", "block", periods = "period")))
}

fitters <- list(
  "a plain fit" = function() school_fit(),
  "a fit of persons" = function() estimate_ate(reading ~ arm, pupils[1:200, ]),
  "covariates with gaps" = function() school_fit(covariates = ~ earlier + lunch + sex),
  "weighted pairs" = function() school_fit(blocks = "pair", weights = "weight"),
  "slopes by arm" = function() school_fit(covariates = ~pretest, slopes = "arm"),
  "robust errors" = function() school_fit(model = "restricted", se_type = "CR2", alpha = 0.1),
  "several arms" = function() school_fit(reading ~ offer, control = "control", p_adjust = "holm"),
  "crossed arms" = function() school_fit(reading ~ arms(books, tutors)),
  "several outcomes" = function() school_fit(cbind(reading, passed) ~ arm, covariates = ~pretest),
  "subgroups" = function() school_fit(by = "sex", covariates = ~pretest),
  "a risk ratio" = function() school_fit(passed ~ arm, scale = "ratio"),
  "an odds ratio" = function() school_fit(passed ~ arm, scale = "odds_ratio", by = "sex"),
  "a rate" = function() school_fit(absences ~ arm, exposure = "days", scale = "ratio"),
  "counts" = function() school_fit(right ~ arm, trials = "asked"),
  "compliers" = function() complier_fit(covariates = ~pretest),
  "an index" = function() school_fit(cbind(skills = outcome_index(reading, math), math) ~ arm),
  "a hazard ratio" = function() event_fit(covariates = ~x),
  "a risk by a horizon" = function() event_fit(horizon = 12, by = "sex"),
  "a mean time" = function() event_fit(horizon = 12, measure = "time"),
  "wins" = function() school_fit(grade ~ arm, scale = "win_difference"),
  "a stepped wedge" = function() period_fit(covariates = ~x),
  "a mixed model" = function() period_fit(model = "mixed"),
  "a ratio over time" = function() period_fit(formula = high ~ treat, scale = "ratio", by = "sex"),
  "a crossover" = function() period_fit(schedule = rbind(c(0, 1), c(1, 0))),
  "rounds" = function() period_fit(schedule = rbind(c(0, 0, 0), c(0, 1, 1)))
)

fit_with <- function(kind) quietly(fitters[[kind]]())

# Rounding hides the last digits, in which machines differ.
figures <- function(x) {
  if (is.double(x) && !is.object(x)) sprintf("%.5g", round(x, 9) + 0) else as.character(x)
}

print_columns <- function(table) {
  for (name in names(table)) cat(name, ": ", toString(figures(table[[name]])), "\n", sep = "")
}

# Shows each call, then its warnings and its result or its refusal.
transcript <- function(..., show = print) {
  calls <- as.list(substitute(list(...)))[-1]
  for (i in seq_along(calls)) {
    cat("\n> ", gsub(" +", " ", deparse1(calls[[i]])), "\n", sep = "")
    set.seed(1)
    withCallingHandlers(
      tryCatch(show(...elt(i)), designate_error = function(e) writeLines(conditionMessage(e))),
      designate_warning = function(w) {
        writeLines(paste("Warning:", conditionMessage(w)))
        invokeRestart("muffleWarning")
      }
    )
  }
}

print_with_tidy <- function(result) {
  print(result)
  print_columns(tidy(result))
}

grob_texts <- function(grob) {
  if (inherits(grob, "text")) {
    return(as.character(grob$label))
  }
  unlist(lapply(c(grob$grobs, grob$children), grob_texts), use.names = FALSE)
}

# The words on a plot, and what each layer is given to draw. Unlike ggplot2's own tables, these are
# the same in all its versions.
print_plot <- function(plot) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  texts <- gsub("\\s+", " ", grob_texts(ggplot2::ggplotGrob(plot)))
  cat("Text:", paste(sort(unique(texts[nzchar(texts)]), method = "radix"), collapse = " | "), "\n")
  for (layer in plot$layers) {
    rows <- if (is.data.frame(layer$data)) layer$data else plot$data
    mapping <- c(as.list(layer$mapping), if (layer$inherit.aes) as.list(plot$mapping))
    for (name in sort(unique(names(mapping)), method = "radix")) {
      values <- rlang::eval_tidy(mapping[[name]], rows)
      total <- if (is.numeric(values)) paste(", sum", figures(sum(values[is.finite(values)])))
      shown <- gsub("\\s+", " ", toString(figures(utils::head(values, 6))))
      writeLines(paste0(class(layer$geom)[1], " ", name, " (", length(values), total, "): ", shown))
    }
  }
}

print_report <- function(results) {
  path <- report_ate(results, tempfile(fileext = ".html"), labels = words)
  on.exit(unlink(path))
  parts <- "//h1 | //h2 | //h3 | //p | //li | //caption | //figcaption | //tr"
  for (part in xml2::xml_find_all(xml2::read_html(path), parts)) {
    cells <- if (xml2::xml_name(part) == "tr") xml2::xml_children(part) else part
    writeLines(paste(trimws(gsub("\\s+", " ", xml2::xml_text(cells))), collapse = " | "))
  }
}

for (kind in names(fitters)) {
  test_that(paste("what is printed for", kind), {
    fit <- fit_with(kind)
    expect_snapshot_output({
      transcript(fit, summary(fit), format_effect(fit, p = TRUE))
      transcript(tidy(fit), glance(fit), show = print_columns)
      transcript(impact_table(fit), impact_table(fit, layout = "columns"), describe_trial(fit))
    })
  })
}

derived_from <- c(
  "covariates with gaps", "several arms", "subgroups", "an odds ratio", "compliers",
  "a risk by a horizon", "wins", "a stepped wedge", "a ratio over time"
)
for (kind in derived_from) {
  test_that(paste("what is derived from", kind), {
    fit <- fit_with(kind)
    expect_snapshot_output({
      transcript(
        contrast_effects(fit), test_heterogeneity(fit), effect_sizes(fit), block_effects(fit),
        check_balance(fit), diagnose_ate(fit), randomization_test(fit, draws = 200),
        show = print_with_tidy
      )
      transcript(baseline_table(fit), detectable_effect(fit), signif(vcov(fit), 5))
    })
  })
}

test_that("what is printed for tables of several results", {
  plain <- fit_with("a plain fit")
  adjusted <- fit_with("covariates with gaps")
  split <- fit_with("subgroups")
  expect_snapshot_output(transcript(
    impact_table(plain, split, fit_with("a risk ratio"), fit_with("a rate"), labels = words),
    impact_table(Offer = adjusted, Use = fit_with("compliers"), layout = "columns", stars = TRUE),
    impact_table(plain, adjusted, layout = "models", labels = words),
    impact_table(split, columns = c("clusters", "effect", "std.error"), digits = 1, title = "Sex"),
    impact_table(contrast_effects(split), labels = words),
    impact_table(contrast_effects(fit_with("crossed arms")), layout = "columns"),
    impact_table(contrast_effects(fit_with("an odds ratio"))),
    impact_table(effect_sizes(split)),
    format_effect(contrast_effects(split)),
    tidy(impact_table(plain)),
    baseline_table(adjusted, tests = TRUE, labels = words),
    baseline_table(~offer, pupils, school, covariates = ~ earlier + sex, control = "control")
  ))
})

test_that("what is printed for bounds, slopes and other checks", {
  fit <- fit_with("covariates with gaps")
  expect_snapshot_output({
    transcript(
      attrition_bounds(reading ~ arm, pupils, school, district),
      attrition_bounds(passed ~ offer, pupils, school, by = sex, control = "control"),
      moderator_effects(fit_with("slopes by arm")), first_stage(fit_with("compliers")),
      compare_estimators(fit, pupils), check_balance(fit, clearinghouse = TRUE),
      randomization_test(fit_with("several outcomes"), 200, p_adjust = "westfall-young"),
      show = print_with_tidy
    )
    transcript(summary(diagnose_ate(fit)), describe_trial(fit, clearinghouse = TRUE))
  })
})

test_that("what is printed for effects over time", {
  fit <- fit_with("a stepped wedge")
  expect_snapshot_output({
    transcript(
      effects_over_time(fit), effects_over_time(fit, "period"),
      effects_over_time(fit_with("a mixed model")),
      effects_over_time(fit_with("a ratio over time")),
      randomization_test(fit_with("a mixed model"), draws = 100),
      show = print_with_tidy
    )
    transcript(
      impact_table(effects_over_time(fit)), format_effect(effects_over_time(fit)),
      impact_table(fit, fit_with("a mixed model"), layout = "models")
    )
  })
})

test_that("what is printed for plans and assignments", {
  print_plan <- function(plan) {
    print(plan)
    print_columns(utils::head(tidy(plan), 4))
    print(protocol_text(plan, words))
  }
  expect_snapshot_output(transcript(
    detectable_effect(clusters = c(40, 60), size = 25, icc = 0.1, r2_between = 0.5, covariates = 1),
    detectable_effect(clusters = 60, block_size = 2, size = 50, icc = 0.05, effect = 0.2),
    detectable_effect(clusters = 40, size = 100, icc = 0.02, control_risk = 0.2, scale = "ratio"),
    detectable_effect(clusters = 12, size = 20, icc = 0.05, schedule = stepped_wedge(3)),
    required_clusters(effect = 0.25, size = 25, icc = 0.15, attrition = 0.1, take_up = 0.8),
    required_clusters(
      effect = 0.7, scale = "hazard_ratio", control_risk = 0.3, size = 50, icc = 0.02
    ),
    required_clusters(fit_with("covariates with gaps"), effect = 3),
    assign_clusters(pupils, school, district, seed = 1),
    assign_clusters(pupils[pupils$school %in% unique(pupils$school)[1:12], ], school,
      balance = ~ pretest + lunch, seed = 1
    ),
    assign_clusters(pupils, school, arms = c("none", "a", "b"), shares = c(2, 1, 1), seed = 1),
    assign_clusters(pupils, school, schedule = stepped_wedge(4), seed = 1),
    show = print_plan
  ))
})

test_that("what is printed for simulations", {
  set.seed(1)
  trial <- simulate_trial(blocks = 2, clusters = 6, size = 8, covariates = 1)
  population <- population_ate(cbind(y0, y1) ~ 1, trial, cluster, block, covariates = ~x1)
  expect_snapshot_output(transcript(
    population, summary(population), simulate_coverage(population, draws = 50),
    simulate_collinearity(covariates = 2, icc = 0.4, clusters = 20, data_sets = 1, draws = 20)
  ))
})

test_that("what the plots of parallel trials show", {
  skip_if_not_installed("ggplot2")
  fit <- fit_with("covariates with gaps")
  split <- fit_with("subgroups")
  expect_snapshot_output(transcript(
    plot(fit, "blocks"), plot(fit, "clusters", labels = words), plot(fit, "flow"), plot(split),
    plot(fit_with("several arms"), "flow"), plot(fit_with("a rate"), "clusters"),
    plot(fit_with("an odds ratio")), plot(fit_with("compliers")), plot(fit_with("wins")),
    plot(fit_with("a hazard ratio")), plot(impact_table(fit, fit_with("a risk ratio"))),
    plot(impact_table(contrast_effects(split))), plot(diagnose_ate(fit)), plot(check_balance(fit)),
    # The versions of ggplot2 bin differently, and so end the axes elsewhere.
    plot(randomization_test(fit, 100)) + ggplot2::theme(axis.text = ggplot2::element_blank()),
    show = print_plot
  ))
})

test_that("what the plots of trials over time, plans and simulations show", {
  skip_if_not_installed("ggplot2")
  fit <- fit_with("a stepped wedge")
  plan <- detectable_effect(clusters = c(20, 40), size = 25, icc = 0.15)
  expect_snapshot_output(transcript(
    plot(fit), plot(fit, "design"), plot(fit_with("a ratio over time")),
    plot(effects_over_time(fit)), plot(plan), plot(plan, against = "clusters"),
    plot(assign_clusters(data.frame(id = 1:10, x = sqrt(1:10)), id, balance = ~x, seed = 1)),
    plot(simulate_coverage(simulate_trial(clusters = 8, size = 5), draws = 50)),
    show = print_plot
  ))
})

reported <- list(
  "a whole analysis" = function() {
    fit <- fit_with("covariates with gaps")
    list(
      fit, fit_with("subgroups"), fit_with("compliers"), contrast_effects(fit_with("subgroups")),
      attrition_bounds(reading ~ arm, pupils, school, district), randomization_test(fit, 200)
    )
  },
  "ratios and an index" = function() lapply(c("a risk ratio", "a rate", "an index"), fit_with),
  "a factorial trial" = function() fit_with("crossed arms"),
  "times to an event" = function() lapply(c("a hazard ratio", "a mean time"), fit_with),
  "wins" = function() fit_with("wins"),
  "a stepped wedge" = function() lapply(c("a stepped wedge", "a mixed model"), fit_with),
  "a crossover" = function() fit_with("a crossover")
)
for (kind in names(reported)) {
  test_that(paste("the report of", kind), {
    for (package in c("xml2", "ggplot2", "knitr")) skip_if_not_installed(package)
    set.seed(1)
    results <- quietly(reported[[kind]]())
    expect_snapshot_output(transcript(results, show = print_report))
  })
}
