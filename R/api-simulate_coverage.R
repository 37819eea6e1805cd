#' Re-randomize a population
#'
#' Assigns a known population again and again, analyses each assignment, and reports how the
#' estimates and intervals behave. Each model is judged against its own estimand. If there are at
#' most `draws` assignments, all are used. Otherwise [set.seed()] fixes them, whatever the number of
#' threads.
#'
#' By default there are two rows. The one with the calibrated error is the default analysis of
#' [estimate_ate()], and the one with the design error is the paper's. With many small blocks of
#' unequal clusters, their models differ too.
#'
#' @inheritParams estimate_ate
#' @param population The result of [population_ate()]; or that of [simulate_trial()], which is then
#'   analysed with all its covariates and reassigned in its own shares.
#' @param model,se_type Character vectors of the choices in [estimate_ate()]. Every combination gets
#'   a row.
#' @param draws A whole number: the most assignments to use.
#' @return A data frame with a row for each method: `estimand`, `bias`, `true_se`, `mean_se`,
#'   `coverage`, `rejection` (of a zero effect), `notice`, the share of intervals that
#'   `print()` flags as too short, and `silent_miss`, the share that miss without that flag. A
#'   ratio's figures are on the log scale. Each has a Monte Carlo standard error, in a column that
#'   ends in `_mcse`. `draws` counts the assignments for which the method was defined, and `reason`
#'   says why it was not for others. An estimate with a standard error of zero neither covers nor
#'   rejects. `plot()` draws the coverage.
#' @examples
#' set.seed(1)
#' trial <- simulate_trial(blocks = 2, clusters = 8, size_sdlog = 0.8)
#' simulate_coverage(trial, se_type = c("design", "calibrated", "CR1"), draws = 500)
#' @export
simulate_coverage <- function(population, model = "auto", se_type = c("design", "calibrated"),
                              draws = 1000, aggregate = FALSE,
                              slopes = c("common", "block", "arm"), covariate_df = NULL,
                              collinearity = FALSE, bound = FALSE, alpha = 0.05,
                              scale = c("difference", "ratio", "odds_ratio")) {
  methods <- expand.grid(
    se_type = check_choice(se_type, "se_type", c("auto", se_types), several = TRUE),
    model = check_choice(model, "model", c("auto", models), several = TRUE),
    stringsAsFactors = FALSE
  )
  options <- .mapply(
    analysis_options, methods,
    list(
      aggregate = aggregate, slopes = slopes, covariate_df = covariate_df,
      collinearity = collinearity, bound = bound, scale = scale
    )
  )
  alpha <- check_share(alpha, "alpha")
  draws <- check_draws(draws, least = 2)
  population <- as_population(population)
  scale <- options[[1]]$scale
  check_population_scale(population, scale)
  reply <- engine("coverage",
    moments = population$moments, treated_per_block = population$blocks$n_treated,
    methods = options, alpha = alpha, draws = draws, seed = engine_seed()
  )
  used <- pluck(reply$methods, "model", NA_character_)
  problems <- pluck(reply$methods, "problem", NA_character_)
  if (all(is.na(used))) abort(problem_text(problems[1]))
  gathered <- function(part) do.call(Map, c(list(c), lapply(reply$methods, `[[`, part)))
  table <- new_frame(c(
    list(model = ifelse(is.na(used), methods$model, used), se_type = methods$se_type),
    gathered("figures"),
    list(reason = brief_problems(problems), level = rep(1 - alpha, nrow(methods))),
    gathered("later")
  ))
  new_table(table,
    title = paste0(
      "Coverage of ", signif(100 * (1 - alpha), 6), "% intervals ",
      if (scale != "difference") paste0("for the log ", sub("_", " ", scale), " "), "over ",
      if (reply$exact) "all " else "", counted(max(table$draws), "assignment")
    ),
    hidden = c(
      grep("_mcse$", names(table), value = TRUE), "estimand", "notice", "level", "silent_miss",
      if (all(is.na(problems))) c("reason", "draws")
    ),
    notes = c(
      if (identical(model, "auto") && all(c("design", "calibrated") %in% se_type)) {
        "The calibrated row is the default analysis, and the design row is the paper's."
      },
      if (!reply$exact) {
        paste0(
          "The Monte Carlo error of coverage is up to ",
          format_number(largest(table$coverage_mcse), 2), "."
        )
      }
    ),
    class = "designate_coverage"
  )
}

check_population_scale <- function(population, scale) {
  means <- population$moments$means
  outcomes <- unlist(utils::tail(Map(`+`, means, population$moments$origin), 2))
  if (scale == "odds_ratio" && any(abs(outcomes - 0.5) > 0.5 + 1e-9)) {
    abort("An odds ratio needs outcomes from 0 to 1. In simulate_trial(), give `prevalence`.")
  }
}

as_population <- function(population) {
  if (inherits(population, "designate_population")) {
    check_format(population)
    return(population)
  }
  if (!is.data.frame(population) || !all(
    c("block", "cluster", "treatment", "y0", "y1") %in% names(population)
  )) {
    abort("`population` must be the result of population_ate() or of simulate_trial().")
  }
  first <- !duplicated(population$cluster)
  population_ate(cbind(y0, y1) ~ 1, population,
    clusters = "cluster", blocks = "block",
    covariates = grep("^x[0-9]+$", names(population), value = TRUE),
    treated = c(tapply(population$treatment[first], population$block[first], mean)), draws = 2
  )
}
