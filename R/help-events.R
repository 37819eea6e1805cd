#' Times to an event, and ordered outcomes
#'
#' [estimate_ate()] takes two kinds of outcome that have no useful mean: a right-censored time to an
#' event, written `survival::Surv(time, event)`, and an ordered scale. Both work with blocks, pairs,
#' weights, covariates, `estimand`, several arms and `by`.
#'
#' | Outcome | Arguments | Effect |
#' |---|---|---|
#' | `Surv(time, event)` | none | the hazard ratio |
#' | `Surv(time, event)` | `horizon`, any `scale` but wins | the risks by then, compared |
#' | `Surv(time, event)` | `horizon`, `measure = "time"` | the restricted mean times, compared |
#' | `Surv(time, factor)` | the same | the same for each of several competing causes |
#' | an ordered factor or a number | `scale = "win_difference"` | the win difference |
#'
#' @section Times to an event:
#' The event may be coded 0/1, 1/2 or logical, as `Surv()` reads it, unless value labels say which
#' code is the event. Times may be 0, and may be tied; those that differ only by rounding are tied,
#' as in the survival package. Entry times and interval censoring are not supported.
#'
#' The time and the status are checked like any column; see [designate-inputs]. Write `Surv()` in
#' the formula, since an object made beforehand has already lost its codes. These are errors too:
#'
#' | The status | Way out |
#' |---|---|
#' | has three codes or more, or is text | make it a factor of causes, or name the event |
#' | marks the censored, by its name or its label | `CNSR == 0`; or `I(cens)` if 1 is the event |
#' | is missing for everyone censored, or their times are | fill them in |
#'
#' The **hazard ratio** is that of Cox's model with treatment alone and Efron's method for ties.
#' Without blocks or covariates it equals `survival::coxph()`'s. It is marginal: blocks and
#' covariates do not enter Cox's model, so it differs from a stratified or adjusted one, which is
#' conditional. `coef()` and `tidy()` give its log; use `tidy(fit, exponentiate = TRUE)`. If the
#' hazards are not proportional, it is an average that depends on the length of follow-up, on the
#' censoring and on the arms' sizes. The next two measures need no such assumption.
#'
#' The **risk** by `horizon` is one minus the Kaplan-Meier survival estimate, and counts an event at
#' the horizon itself. The **restricted mean time** is the area under that curve: the mean time free
#' of the event up to the horizon. Choose the horizon before seeing the outcomes. One that lies past
#' an arm's last time is an error, unless that arm's curve has reached 0. With a horizon, the counts
#' of events and person-time stop there too.
#'
#' All three assume that those censored were at the same risk as the rest of their arm. Blocks and
#' covariates do not weaken that assumption. A fit has a notice when:
#'
#' * an arm has fewer than 15 events;
#' * censoring leaves an arm fewer than 10 persons at risk at the horizon;
#' * an arm's risk is 1, and so shows no variance;
#' * one arm's mean follow-up is below 85% of the other's. That is the area under the reverse
#'   Kaplan-Meier curve, up to the horizon or for as long as both arms have 10 persons at risk.
#'
#' An arm without events has no hazard ratio or risk ratio: the estimate is `NA`, with the reason.
#'
#' @section Competing events:
#' Where one event prevents another, as death prevents a relapse, give the status as a factor whose
#' first level is censoring: `Surv(time, factor(status, 0:2, c("censored", "relapse", "death")))`.
#' Each cause is then an outcome.
#'
#' * With `horizon`, its risk is the Aalen-Johansen **cumulative incidence**.
#' * With `measure = "time"` too, it is the **time lost** to that cause by the horizon: the area
#'   under that curve.
#' * Without a horizon, it is the **cause-specific hazard ratio**, in which other causes end the
#'   time at risk. That does not say how the cause's risk changes.
#'
#' One less the Kaplan-Meier estimate overstates a risk if a competing event is censored, and the
#' effect can have the wrong sign. So with a horizon, `status == "death"` is an error if the column
#' has three values or more. Write `I(status == "death")` if the other values all mean censoring.
#'
#' @section Ordered outcomes:
#' Take one treated person and one control at random from the whole trial. The **win difference**,
#' D, is the chance that the treated person's outcome is higher, minus the chance that it is lower.
#' A higher value, or a later level, counts as a win. If lower is better, write `-y` for a number or
#' `ordered(y, rev(levels(y)))` for a factor. Numbers that differ only by rounding are tied. A level
#' such as "Don't know" is missing, and levels that are merely in alphabetical order are an error.
#'
#' The printout also has the win probability, (1 + D) / 2, which counts a tie as half a win, and the
#' win odds, (1 + D) / (1 - D). Their limits are those of D, transformed. Without blocks or weights,
#' the win probability is Mann and Whitney's statistic divided by the number of pairs. If one arm
#' wins every pair, the odds are 0 or infinite and there is no interval; use [randomization_test()].
#'
#' @section Method:
#' Each person has a share of their arm, which is their weight in the model's estimate of that arm's
#' mean. Each measure is computed with those shares. A person's outcome is then replaced by a
#' pseudo-outcome: the arm's value, plus the measure's derivative in that person's share. The rest
#' is an ordinary fit. So covariates make an
#' effect more precise, and do not redefine it. Each pair of arms and each subgroup has its own
#' shares. `vignette("coverage")` reports how often the intervals cover.
#'
#' @section What takes such a fit:
#' A fit keeps each arm's curve or its counts by category, and no rows.
#'
#' * [contrast_effects()] compares two arms directly, as a fit with one of them as `control` would.
#'   Hazard ratios and win differences are not transitive, so the result need not follow from the
#'   two arms' effects against the control. A wider contrast combines the effects against the
#'   control. It needs each block to hold all its arms, if the block holds two of them.
#' * [test_heterogeneity()] compares subgroups or arms.
#' * [randomization_test()] tests no effect on anyone. It holds fixed the log-rank scores, the
#'   pseudo-outcomes or the ranks of all arms together, and gives no interval.
#' * [plot()][designate-plots] draws the curves with the numbers at risk, or the stacked shares.
#' * [impact_table()] and [report_ate()] show events and person-time, or each category's count. In
#'   their `labels`, `Surv(time, event)` goes by the label of `event`.
#' * [test_margin()] takes a margin on the measure's own scale.
#' * `update()` changes the scale of a risk or a mean time without the data.
#' * [describe_trial()], [check_balance()] and [baseline_table()] work as for any fit, with no ICC.
#'
#' Whatever needs persons' own outcomes is refused: effect sizes, the blocks' own effects,
#' moderators, [diagnose_ate()], [compare_estimators()] and planning values. So are `periods`,
#' `exposure`, `trials`, compliers, bounds, indices, database tables and more than 20 arms.
#'
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # One rat of each litter of three was treated, so litters are blocks.
#' rats <- survival::rats
#' fit <- estimate_ate(survival::Surv(time, status) ~ rx, rats, blocks = litter, covariates = ~sex)
#' fit
#' update(fit, horizon = 100)
#' update(fit, horizon = 100, measure = "time")
#' @examples
#'
#' graded <- transform(tutoring, grade = cut(reading, 4, letters[4:1], ordered_result = TRUE))
#' summary(estimate_ate(grade ~ arm, graded, school, district, scale = "win_difference"))
#' @name designate-events
NULL
