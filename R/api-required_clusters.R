#' Clusters needed
#'
#' Gives the fewest clusters with which a two-sided test detects an effect with a given power. The
#' number is one that divides exactly between the arms within every block, so ten blocks with equal
#' arms need a multiple of 20. With unequal arms, that can take over a tenth more clusters than the
#' power needs. The blocks are then only of equal size, and their shares are rounded as
#' [assign_clusters()] rounds them. With a `schedule`, the number divides exactly between the
#' sequences.
#' [detectable_effect()] gives the formulas and says how well they hold.
#'
#' @inheritSection detectable_effect Non-inferiority and equivalence
#' @inheritSection detectable_effect A population of blocks
#' @inheritSection detectable_effect From a fit
#' @inheritParams detectable_effect
#' @param power Numbers between `alpha` and 1: the power wanted.
#' @param blocks A whole number: the number of blocks, which stays fixed as clusters are added. To
#'   find the number of blocks, give `block_size` instead.
#' @return A data frame like that of [detectable_effect()]. `clusters` counts both arms, `target` is
#'   the power wanted and `power` the power reached. `plot(x, against = "clusters")` draws the power
#'   against their number, and [protocol_text()] gives a paragraph that justifies the sample size.
#' @seealso [assign_clusters()], `vignette("planning")`
#' @examples
#' required_clusters(effect = c(0.2, 0.25), size = 25, icc = 0.15, attrition = 0.1)
#'
#' # In pairs, to cut a risk of 20% by a quarter.
#' required_clusters(
#'   effect = 0.75, scale = "ratio", control_risk = 0.2, size = 100, size_cv = 0.3, icc = 0.02,
#'   block_size = 2, block_sd = 0.2
#' )
#'
#' # For a hazard ratio, when 30% of the control arm will have the event.
#' required_clusters(
#'   effect = 0.7, scale = "hazard_ratio", control_risk = 0.3, size = 50, icc = 0.02
#' )
#'
#' # To show that a risk of 20% rises by less than 5 points, if it does not truly change.
#' required_clusters(margin = 0.05, control_risk = 0.2, size = 50, icc = 0.02)
#'
#' # The number of sites, of 6 clusters each, for the mean effect in a population of sites.
#' required_clusters(
#'   effect = 0.25, size = 25, icc = 0.15, block_size = 6, se_type = "blocks",
#'   block_effect_sd = 0.15
#' )
#'
#' # From an earlier trial, for an effect of 3 points.
#' earlier <- estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~pretest)
#' required_clusters(earlier, effect = 3)
#' @export
required_clusters <- function(fit = NULL, effect, power = 0.8, size, icc, blocks = 1, size_cv = 0,
                              r2_between = 0, r2_within = 0, covariates = 0, treated = 0.5,
                              alpha = NULL, block_size = NULL, block_sd = NULL,
                              size_cv_within = NULL, sd = NULL, control_risk = NULL, scale = NULL,
                              attrition = 0, take_up = 1, estimate = NULL, schedule = NULL,
                              autocorrelation = 0.8, decay = FALSE, person_autocorrelation = 0,
                              model = NULL, covariate_icc = NULL, margin = NULL, se_type = NULL,
                              block_effect_sd = NULL) {
  if (!is.null(fit)) fit <- check_fit(fit)
  if (missing(effect) && is.null(margin)) {
    abort("Give the `effect` that the trial must be able to detect.")
  }
  if (missing(effect)) effect <- NULL
  alpha <- check_share(alpha %||% fit$alpha %||% 0.05, "alpha")
  given <- given_values(environment(), match.call())
  timing <- given_timing(environment(), match.call())
  plan <- new_plan(fit, given, c("size", "icc"), scale, estimate, timing, margin, se_type)
  if (!is.null(margin)) effect <- effect %||% no_effect_on(plan$scale)
  effect <- check_effect(effect, plan$scale)
  answers <- answer_grid(plan, list(effect = effect, power = check_power(power, alpha)), alpha)
  if (any(answers$clusters == 0)) {
    abort(
      "No trial of up to ", counted(answers$most_clusters), " clusters ",
      if (is.null(margin)) "detects" else paste("shows", margin_aim(margin), "with"),
      " an `effect` of ", answers$cases$effect[answers$clusters == 0][1], ". Effects are ",
      planned_units(plan), ".", ceiling_advice(plan)
    )
  }
  answers$cases$target <- answers$cases$power
  title <- "Clusters needed in all"
  if (length(power) == 1) title <- paste(title, "for a power of", as_text(power))
  planned_table(plan, answers, title, alpha)
}
