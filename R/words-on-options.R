# The refusals of options that do not go together; see OptionRules.java. Each gets the `call`: its
# options, and flags for what else was `given`.

# Each piece of the sentence is a string, or a function of the call.
conflict_wording <- function(...) {
  pieces <- list(...)
  wording(function(say, call) {
    vapply(pieces, function(piece) if (is.function(piece)) piece(call) else piece, "")
  })
}

as_written <- function(option) function(call) code(paste(option, "=", quoted(call[[option]])))

wordings$needs_times <- conflict_wording(
  function(call) if (call$given$horizon) "`horizon`" else "`measure`",
  " applies to a time to an event. Write the outcome as `survival::Surv(time, event)`, or leave ",
  "it out."
)

needs_rows <- function(call) if (call$given$timed) "A time to an event " else "A win difference "

wordings$rows_from_database <- conflict_wording(
  needs_rows,
  "needs the rows in order, which a database's sums do not give. Fetch them with collect()."
)

wordings$rows_with_periods <- conflict_wording(
  needs_rows, "cannot be compared within `periods`. Analyse one period with `subset`; or analyse ",
  "events over `exposure`, or the share above a cut-off, in each period."
)

wordings$rows_with_exposure <- conflict_wording(
  needs_rows,
  "takes no `exposure`. Leave it out; or for a rate, give the count of events as the outcome."
)

wordings$rows_with_trials <- conflict_wording(
  needs_rows,
  "needs a row for each person, and so takes no `trials`. Repeat each row for its persons."
)

wordings$rows_with_index <- conflict_wording(
  needs_rows,
  "does not apply to an index. Give its parts, as in cbind(a, b), or one column made of them."
)

wordings$censored_wins <- conflict_wording(
  "`scale = \"win_difference\"` does not apply to censored times. Leave it out for a hazard ",
  "ratio, or give a `horizon`."
)

wordings$needs_horizon <- conflict_wording(
  function(call) if (call$given$measure) "`measure`" else as_written("scale")(call),
  " needs a `horizon`: the time by which the arms' risks, or their mean times, are compared. ",
  "Without one, the effect on a time to an event is a hazard ratio."
)

wordings$odds_of_time <- conflict_wording(
  "A mean time has no odds. Use `scale = \"difference\"` or `\"ratio\"`."
)

wordings$baseline_needs_periods <- conflict_wording(
  "`baseline` applies only with `periods`. Give other baseline measures as `covariates`."
)

wordings$mixed_needs_periods <- conflict_wording(
  "`model = \"mixed\"` is for a trial over time. Give estimate_ate() the `periods`."
)

wordings$robust_ratio <- conflict_wording(
  "Cluster-robust errors apply to differences only. For a ratio, use ",
  "`se_type = \"calibrated\"`, which corrects in the same way."
)

wordings$error_needs_blocks <- conflict_wording(
  "`se_type = \"blocks\"` takes the blocks as a sample, and needs three or more. Name their ",
  "column in `blocks`, or leave `se_type` out."
)

wordings$periods_need_clusters <- conflict_wording(
  "`periods` needs `clusters`, to say which rows share a sequence. If persons were assigned ",
  "one by one, give their ids as `clusters`."
)

not_with_periods <- " does not apply with `periods`. "

wordings$hajek_with_periods <- conflict_wording(
  as_written("model"), not_with_periods,
  "Use `\"restricted\"`, which also allows one cluster in a condition."
)

wordings$error_with_periods <- conflict_wording(
  as_written("se_type"), not_with_periods,
  "The standard error is `\"calibrated\"`, which is CR2 on the means of the cluster-periods."
)

wordings$slopes_with_periods <- conflict_wording(
  as_written("slopes"), not_with_periods, "The slopes are common to all periods."
)

wordings$tuning_with_periods <- conflict_wording(
  function(call) {
    tuned <- c(!is.null(call$covariate_df), call$collinearity, call$bound)
    code(c("covariate_df", "collinearity", "bound")[tuned][1])
  },
  not_with_periods, "It belongs to the design standard error; leave it out."
)

wordings$slopes_need_covariates <- conflict_wording(
  "`slopes = \"arm\"` needs covariates. Name them with `covariates = ~ ...`."
)

wordings$ratio_of_index <- conflict_wording(
  "An index has a control mean near 0, and so no ratio. Use `scale = \"difference\"`."
)

wordings$odds_of_rate <- conflict_wording(
  "A rate has no odds. With `exposure`, use `scale = \"ratio\"`."
)

# These two show only once the data have been read.

wordings$odds_out_of_range <- wording(function(say, outcome, low, high) {
  c(
    "An odds ratio needs an outcome from 0 to 1, but ", code(outcome), " runs from ",
    signif(low, 4), " to ", signif(high, 4), ". Recode it, give counts of persons with `trials`, ",
    "or use `scale = \"ratio\"`."
  )
})

wordings$mixed_without_baseline <- wording(c(
  "`baseline = FALSE` does not apply to the mixed model, which takes a baseline as one more ",
  "period. To leave those periods out, use `subset`."
))

kept_by <- function(call) if (call$given$imputed) "Imputed data sets " else "Response weights "

each_set <- function(call) {
  if (call$given$imputed) " To pool such fits yourself, make one of each set and use mice::pool()."
}

wordings$imputed_with_response <- conflict_wording(
  "Imputed data sets and response weights each stand in for the lost outcomes. Give `response` ",
  "or visits() the observed data; or list the visits of imputed data in cbind()."
)

wordings$lost_from_database <- conflict_wording(
  "Response weights need each person's row, which a database's sums do not give. Fetch the rows ",
  "with collect()."
)

wordings$lost_with_periods <- conflict_wording(
  kept_by, "do not apply with `periods`. In a parallel trial, give each person one row, with a ",
  "column for each visit; see vignette(\"missing\").", function(call) toString(each_set(call))
)

wordings$lost_with_order <- conflict_wording(
  kept_by, "do not apply to a time to an event or a win difference. Censor a time where the ",
  "person was lost; or analyse an ordered outcome's scores, or its share above a cut-off.",
  function(call) toString(each_set(call))
)

wordings$lost_with_counts <- conflict_wording(
  "Response weights need one row for each person, with that person's own outcome. Leave out ",
  "`exposure` and `trials`, or leave out `response`."
)
