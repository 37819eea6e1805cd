# Plans for `se_type = "blocks"`, whose interval is for a population of blocks.

planned_se_types <- c("auto", "calibrated", "blocks")

# Whether the plan is for that interval. Only such a plan has the value `block_effect_sd`.
plans_by_block <- function(se_type, fit, given, schedule) {
  if (!is.null(se_type)) check_choice(se_type, "se_type", planned_se_types)
  by_block <- identical(se_type %||% fit$options$se_type, "blocks")
  if (by_block && !is.null(schedule)) {
    abort(
      "A trial over time cannot be analysed with `se_type = \"blocks\"`. With a `schedule`, plan ",
      "for `se_type = \"calibrated\"`."
    )
  }
  if (!by_block && !is.null(given[["block_effect_sd"]])) {
    abort(
      "`block_effect_sd` applies only with `se_type = \"blocks\"`, whose interval is for a ",
      "population of blocks. The default interval is for the trial's own blocks."
    )
  }
  by_block
}

few_blocks_text <- paste(
  "`se_type = \"blocks\"` takes the blocks as a sample, and needs three or more. Give more",
  "`blocks`, or give `block_size` so that their number grows with the clusters. For the effect in",
  "the trial's own blocks, write `se_type = \"calibrated\"`."
)

# With a fixed number of blocks, the spread of their effects puts a ceiling on the power.
ceiling_advice <- function(plan) {
  if (any(plan$values[["block_effect_sd"]] > 0) && is.null(plan$values[["block_size"]])) {
    paste(
      " Larger blocks cannot make up for too few of them: give more `blocks`, or give",
      "`block_size` to find their number."
    )
  }
}

population_notes <- function(plan) {
  if (is.null(plan$values[["block_effect_sd"]])) {
    return(NULL)
  }
  c(
    paste0(
      "The analysis has `se_type = \"blocks\"`, so `effect` is the mean in a population of blocks.",
      if (plan$scale != "difference") " `block_effect_sd` is that of the logs of their ratios."
    ),
    if ("block_effect_sd" %in% plan$taken) {
      earlier_spread_note(plan)
    } else if (!"block_effect_sd" %in% plan$given) {
      paste0(
        if (isTRUE(plan$earlier$blocked)) {
          paste(
            "The earlier trial's blocks are too few or too small to show how their effects differ,",
            "so any such difference is part of `icc`. "
          )
        },
        "Every block was taken to have the same effect. If effects differ, the power is lower: ",
        "give `block_effect_sd`."
      )
    }
  )
}

earlier_spread_note <- function(plan) {
  limits <- plan$earlier$effect_spread[[plan$scale]][2:3]
  limits <- format_like(limits, rep(limits[2], 2))
  paste0(
    "The standard deviation of the earlier blocks' effects has a 95% interval from ", limits[1],
    " to ", limits[2], "; try a higher `block_effect_sd` too."
  )
}
