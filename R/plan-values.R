# The planning values of detectable_effect() and required_clusters(), and the cases that they make.

most_plan_cases <- 1e5

planning_limits <- local({
  count <- function(least) list(lower = least, whole = TRUE)
  share <- function(...) list(lower = 0, upper = 1, open = c(...))
  list(
    clusters = count(4), blocks = count(1), size = list(lower = 1), size_cv = list(lower = 0),
    icc = share(FALSE, FALSE), r2_between = share(FALSE, TRUE), r2_within = share(FALSE, TRUE),
    covariates = count(0), treated = share(TRUE, TRUE), block_size = count(2),
    block_sd = list(lower = 0), size_cv_within = list(lower = 0),
    sd = list(lower = 0, open = c(TRUE, FALSE)), control_risk = share(TRUE, TRUE),
    attrition = share(FALSE, TRUE), take_up = share(TRUE, FALSE),
    autocorrelation = share(FALSE, FALSE), person_autocorrelation = share(FALSE, FALSE),
    covariate_icc = share(FALSE, FALSE), block_effect_sd = list(lower = 0)
  )
})

# These are columns of every result. The others are columns only if they were given.
planning_defaults <- list(
  blocks = 1, size_cv = 0, r2_between = 0, r2_within = 0, covariates = 0, treated = 0.5
)

# The planning values that the caller gave, checked. `call` is the function's matched call.
given_values <- function(frame, call) {
  names <- intersect(names(planning_limits), names(call))
  given <- Filter(Negate(is.null), lapply(stats::setNames(nm = names), get, frame))
  if (all(c("blocks", "block_size") %in% names(given))) {
    abort("Give either `blocks`, their number, or `block_size`, the clusters in each; not both.")
  }
  check_case_count(c(given, list(power = frame$power, effect = frame$effect)))
  given <- Map(function(value, name) {
    do.call(check_number, c(list(value, name, several = TRUE), planning_limits[[name]]))
  }, given, names(given))
  for (name in c("size_cv", "size_cv_within")) check_cv(given[[name]], name)
  if (is.null(given[["treated"]])) {
    return(given)
  }
  reply <- engine("plan",
    question = "shares", shares = given$treated,
    sizes = given[["block_size"]] %||% given[["clusters"]]
  )
  given$treated <- reply$shares
  structure(given, note = notice_texts(fractions_notice(reply)))
}

# Far above that of any trial's cluster sizes, and below most percentages.
most_size_cv <- 5

check_cv <- function(values, name) {
  value <- max(values, 0)
  if (value >= most_size_cv) {
    abort(
      code(name), " is the sizes' standard deviation divided by their mean, and must be below ",
      most_size_cv, ". For ", as_text(value), "%, write ", as_text(value / 100), "."
    )
  }
}

check_case_count <- function(values) {
  counts <- pmax(1, lengths(values))
  if (prod(counts) > most_plan_cases) {
    abort(
      "The values of ", listed(code(names(values)[counts > 1])), " make ", counted(prod(counts)),
      " combinations, and the limit is ", counted(most_plan_cases), ". Give fewer values."
    )
  }
}

# A plan: its `values`, which of them were `given` and `taken` from a fit, and the effect's `scale`.
# `timing` is what given_timing() read.
new_plan <- function(fit, given, needed, scale, estimate, timing, margin, se_type) {
  if (is.null(fit) && !is.null(estimate)) abort("`estimate` applies only to a fit.")
  timing <- planned_timing(timing, fit, given)
  by_block <- plans_by_block(se_type, fit, given, timing$schedule)
  earlier <- if (!is.null(fit)) earlier_trial(fit, estimate, given, timing$schedule, by_block)
  scale <- check_choice(scale %||% earlier$scale %||% "difference", "scale", planned_scales)
  spread <- earlier$effect_spread[[scale]][1]
  if (isTRUE(is.finite(spread))) earlier$values$block_effect_sd <- spread
  taken <- earlier$values[setdiff(names(earlier$values), names(given))]
  if (!"clusters" %in% needed) taken$clusters <- NULL
  values <- c(given, taken)
  if (!all(needed %in% names(values))) {
    abort("Give a fit, or at least the planning values ", listed(code(needed)), ".")
  }
  defaults <- c(default_values(timing$schedule), if (by_block) list(block_effect_sd = 0))
  values <- utils::modifyList(defaults, values)
  if (!is.null(values[["block_size"]])) values$blocks <- NULL
  plan <- list(
    values = values[intersect(names(planning_limits), names(values))], given = names(given),
    taken = names(taken), earlier = earlier, note = attr(given, "note"), scale = scale,
    binary = !is.null(values[["control_risk"]])
  )
  plan <- c(plan, timing)
  check_planned_outcome(plan)
  plan$margin <- check_planned_margin(margin, scale, plan$binary)
  plan
}

planned_scales <- c("difference", "ratio", "odds_ratio", "hazard_ratio")

check_planned_outcome <- function(plan) {
  if (plan$scale == "hazard_ratio") check_planned_hazard(plan)
  if (plan$binary && "sd" %in% plan$given) {
    abort("`sd` does not apply to a binary outcome, whose spread follows from `control_risk`.")
  }
  if (!plan$binary && plan$scale != "difference") {
    abort(
      "A ratio can be planned only for a binary outcome, with `control_risk`. For any other, ",
      "write `scale = \"difference\"` and give the effect as a difference."
    )
  }
}

check_planned_hazard <- function(plan) {
  if (!is.null(plan$schedule)) {
    abort(
      "A time to an event cannot be analysed with periods, so a hazard ratio cannot be planned ",
      "with a `schedule`. Plan for the risk of the event in a period, with `scale = \"ratio\"`."
    )
  }
  if (!plan$binary) {
    abort(
      "To plan for a hazard ratio, give `control_risk`: the share of the control arm that will be ",
      "seen to have the event."
    )
  }
}

# No trial is planned for a larger ratio, so such a value is a percentage.
most_planned_ratio <- 20

check_effect <- function(effect, scale) {
  if (scale == "difference") {
    return(check_number(effect, "effect", several = TRUE))
  }
  ratios <- check_number(effect, "effect", 0, open = c(TRUE, FALSE), several = TRUE)
  if (any(ratios >= most_planned_ratio)) {
    abort(
      "`effect` is a ratio, and must be below ", most_planned_ratio, ". For a fall of 30%, write ",
      "0.7; for a rise of 30%, 1.3."
    )
  }
  ratios
}

check_power <- function(power, alpha) {
  check_number(power, "power", alpha, 1, open = c(TRUE, TRUE), several = TRUE)
}

# The engine's answers for each design with each goal, and those `cases`. The goals change fastest.
# `designs` lists the sets of columns that are crossed: by default, each of the plan's values.
answer_grid <- function(plan, goals, alpha, designs = each_alone(plan$values)) {
  answers <- answer_cases(NULL, plan, alpha, axes = c(each_alone(goals), designs))
  answers$cases <- new_frame(answers$cases)
  if (!is.null(answers$refusal)) abort_plan(answers$refusal, answers$cases[answers$row + 1, ], plan)
  answers
}

each_alone <- function(values) lapply(names(values), function(name) values[name])

# Says why the engine refused a case.
abort_plan <- function(refusal, case, plan = NULL) {
  if (!is.null(plan$schedule) && refusal %in% c("uneven_block", "block_lacks_arm")) {
    abort_too_few_for_schedule(refusal, case, nrow(plan$schedule))
  }
  abort(switch(refusal,
    variation_in_blocks = "`size_cv_within` is a part of `size_cv`, and cannot be larger.",
    empty_clusters = {
      "`attrition` leaves less than one person in a cluster. Give the `size` recruited."
    },
    uneven_block = paste0(
      "A block of ", case$block_size, " clusters does not split whole at `treated` = ",
      signif(case$treated, 3), ". Change `block_size`, or write `treated = ",
      case$block_size %/% 2, " / ", case$block_size, "`."
    ),
    broken_block = paste0(
      counted(case$clusters), " clusters do not make whole blocks of ", case$block_size,
      ". Change `clusters` or `block_size`, or give `blocks`."
    ),
    block_lacks_arm = {
      "Each block needs a cluster in each arm. Check `clusters`, `blocks` and `treated`."
    },
    no_change = paste(
      "With these autocorrelations, a cluster's mean would not vary between periods at all. Give",
      "one below 1."
    ),
    impossible_risk = paste0(
      "An `effect` of ", case$effect, ", as a ", plan$scale, ", takes the control risk of ",
      signif(case$control_risk, 3), " outside 0 to 1. Give five percentage points as 0.05, and ",
      "set `scale` for a ratio."
    ),
    few_blocks = few_blocks_text,
    impossible_margin = impossible_margin_text(case, plan),
    beyond_margin = beyond_margin_text(case, plan),
    no_whole_split = paste0(
      "`treated` = ", case$treated, " is not a whole number of 100 clusters or fewer. Give it as ",
      "a fraction, such as 1 / 3."
    ),
    several_splits = "With several values of `treated`, also give `block_size`."
  ))
}

# Asks the engine for what the cases lack. `plan` has the `scale`, any `margin`, and any `schedule`
# with its `model` and `decay`.
answer_cases <- function(cases, plan, alpha, question = "power", ...) {
  engine("plan",
    question = question, cases = Filter(is.numeric, as.list(cases)), alpha = alpha,
    scale = plan$scale %||% "difference", schedule = schedule_rows(plan$schedule),
    model = plan$model, decay = plan$decay, margin = plan$margin, ...
  )
}
