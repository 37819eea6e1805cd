# The margin of a plan for non-inferiority, or the two of a plan for equivalence.

no_effect_on <- function(scale) if (scale == "difference") 0 else 1

check_planned_margin <- function(margin, scale, binary) {
  if (is.null(margin)) {
    return(NULL)
  }
  margin <- sort(check_number(margin, "margin", several = TRUE))
  if (length(margin) > 2) {
    abort(
      "`margin` must be one number for non-inferiority, or two for equivalence. To compare ",
      "margins, make a plan for each."
    )
  }
  check_margin_scale(margin, scale, binary)
  none <- no_effect_on(scale)
  if (any(margin == none)) {
    abort(
      "A `margin` of ", none, " stands for no effect. Give the largest loss that is acceptable, ",
      "or leave `margin` out to plan a test of no effect."
    )
  }
  if (length(margin) == 2 && !(margin[1] < none && none < margin[2])) {
    abort(
      "For equivalence, one `margin` must be below ", none, " and the other above it, as in ",
      if (none == 0) "c(-0.1, 0.1) for a difference." else "c(0.8, 1.25) for a ratio."
    )
  }
  margin
}

check_margin_scale <- function(margin, scale, binary) {
  if (scale != "difference" && any(margin <= 0 | margin >= most_planned_ratio)) {
    abort(
      "`margin` is on the effect's scale, so here it is a ratio, above 0 and below ",
      most_planned_ratio, ". For a fall of 20%, write 0.8; for a rise of 25%, 1.25."
    )
  }
  if (scale == "difference" && binary && any(abs(margin) >= 1)) {
    abort(
      "`margin` is on the effect's scale, so here it is a difference in risk, between -1 and 1. ",
      "Give five percentage points as 0.05, and set `scale` for a ratio."
    )
  }
}

impossible_margin_text <- function(case, plan) {
  paste0(
    "A `margin` of ", listed(as_text(plan$margin), last = "or"), ", as a ", plan$scale,
    ", takes the control risk of ", signif(case$control_risk, 3), " outside 0 to 1. Give the ",
    "margin on the effect's scale, which `scale` sets."
  )
}

beyond_margin_text <- function(case, plan) {
  paste0(
    "A true `effect` of ", as_text(case$effect), " does not lie ",
    margin_words(plan, as_text, "the `margin` of ", "the two values of `margin`, "),
    ", so no trial could show ", margin_aim(plan$margin), ". A margin is the effect to be ruled ",
    "out: check its sign, and that of `effect`."
  )
}

margin_aim <- function(margin) if (length(margin) == 1) "non-inferiority" else "equivalence"

# "above -0.2", or "between 0.8 and 1.25". `one` and `two` go before the numbers.
margin_words <- function(plan, format = stated_number, one = "", two = "") {
  margin <- plan$margin
  if (length(margin) == 2) {
    return(paste0("between ", two, listed(format(margin))))
  }
  paste0(if (margin < no_effect_on(plan$scale)) "above " else "below ", one, format(margin))
}

margin_columns <- function(margin) {
  names <- if (length(margin) == 2) c("margin.low", "margin.high") else "margin"
  if (!is.null(margin)) stats::setNames(as.list(margin), names)
}

margin_test_words <- function(plan, alpha) {
  paste0(
    "to show ", margin_aim(plan$margin), ": a two-sided ", stated_share(1 - alpha), " interval ",
    margin_words(plan)
  )
}

# `sought` says that the effects were found, not given.
margin_notes <- function(plan, table, sought) {
  c(
    if (sought && length(plan$margin) == 1) {
      "`effect` is the least favourable true effect at which the trial has this power."
    },
    if (sought && length(plan$margin) == 2) {
      "The lowest and the highest true effect at which the trial has this power each have a row."
    },
    if (sought && anyNA(table$effect)) "NA means that there is no such effect.",
    if (any(table[["take_up"]] < 1)) {
      "The margin is for the effect of assignment, which low take-up draws towards no effect."
    }
  )
}
