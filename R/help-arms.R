#' Arms recorded in several columns
#'
#' On the right of a formula, `arms(a, b)` makes an arm of each combination of the columns' values
#' that occurs. Use it where each arm has an indicator column of its own, and for a factorial
#' design. It is part of the formula's syntax, not a function to call, and works wherever a formula
#' names a treatment.
#'
#' @section The control arm:
#' The control arm has every column at its control, so leave out an indicator of the control arm
#' itself. Each column's control is found as [estimate_ate()] describes. Where that is not clear,
#' give it by name, as in `control = list(dose = 1, visit = "none")`; one unnamed value stands for
#' every column. A row that misses any of the columns has no arm, and is dropped with a notice.
#'
#' @section The arms' names:
#' The control arm is `control`. Another is named by the columns that are not at their control: `a`,
#' `b` and `a + b` for indicators, the value itself for text, and `dose = 2` where the value alone
#' would not be clear. `arms(cash = t1, training = t2)` renames the columns.
#'
#' @section Factorial designs:
#' The fit compares each arm with the control arm. When all combinations occur,
#' [contrast_effects()] gives each main effect, averaged equally over the other columns, and then
#' the interactions.
#' @examples
#' # A simulated factorial trial of 40 villages.
#' set.seed(1)
#' trial <- expand.grid(cash = 0:1, training = 0:1, replicate = 1:10)
#' trial$village <- 1:40
#' trial <- trial[rep(1:40, each = 15), ]
#' trial$income <- 0.5 * trial$cash + rnorm(40, sd = 0.2)[trial$village] + rnorm(600)
#'
#' fit <- estimate_ate(income ~ arms(cash, training), trial, clusters = village)
#' fit
#' contrast_effects(fit)
#' @name arms
NULL
