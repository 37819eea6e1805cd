#' Data as they come
#'
#' Every function that takes `data` reads it in the same way, and never changes it. Where the file
#' says what a value means, it is read so, and the result keeps a note. Where the file does not say,
#' and another reading would change the result, there is an error that names the column, the values
#' and the way out. This holds for a column in any role, and for each column inside an expression
#' such as `log(y)` or `Surv(time, status)`.
#'
#' `I()` around a column means "take this as it is". It is the one way past such an error, as in
#' `I(score) ~ arm`, `log(I(income))` or `clusters = I(id)`. The columns inside `I(y - x)` are still
#' checked.
#'
#' Errors have the class `designate_error` and warnings the class `designate_warning`. A fit keeps
#' its notes and warnings, and `summary()` repeats them. See also [designate-periods],
#' [designate-events] and [designate-databases].
#'
#' @section The same result as clean data:
#' * Tibbles, grouped tibbles and data.tables, with rows in any order, and unused factor levels.
#' * Logical, `integer64`, `difftime` and one-column matrix columns, as numbers. A number in a class
#'   of its own is what `as.numeric()` gives: a lubridate period is in seconds.
#' * SPSS's user-missing values and blank text, which are missing.
#' * Rows of zero weight, which are absent. One that has no outcome still counts as attrition.
#' * A column reached as `d$x`, and `integer64`, date or labelled values in an expression.
#' * Outcomes named by a character vector: `outcomes ~ arm`, or `all_of(outcomes) ~ arm` if a column
#'   has the same name.
#' * Arms recorded in several columns; see [arms].
#'
#' @section No answer:
#' | The column has | What happens |
#' |---|---|
#' | a value labelled "Don't know", "Refused", "Missing" or the like | missing, with a count |
#' | such a level, or a blank one, in an ordered outcome | missing, with a count |
#' | "Not sure" or "No opinion" | missing at the end of a scale; an answer in its middle |
#' | such a value, or text like `"n/a"`, as a cluster, block, period or arm | an error |
#' | such a value as a subgroup or as a covariate's category | a group of its own |
#' | a customary code, such as -99, -888, 98 or 9999, far from the other values | an error |
#'
#' A code is far if it is the column's least or greatest value, and is negative among values that
#' are not, or further from them than three times their range. A covariate in `factor()` is exempt.
#' So is a code that the expression names, as in `ifelse(y == -99, 0, y)`.
#'
#' In an outcome such as `passed == "Yes"`, text that is blank or reads as no answer is missing if
#' another value reads as no. In `cause == "Malaria"`, a blank might mean that the person lived, so
#' it is an error.
#'
#' @section Yes and no:
#' An outcome, event or receipt that is labelled yes and no, dead and alive, or event and censored
#' is 1 for the first of each pair, whichever number the file gives it. An outcome that is named
#' `alive` or `survived` is 1 for alive. An expression that uses the file's numbers, such as
#' `y == 1` or `2 - y`, sees those numbers. Several kinds of yes, numbered below no, are an error.
#'
#' @section Ids, arms and categories:
#' Ids may be of any type, and `"007"` is not `"7"`. Text that is not valid UTF-8 is read as
#' Latin-1.
#'
#' | Values that differ only in | What happens |
#' |---|---|
#' | spaces of any kind, except between digits | one value, with a note |
#' | letter case, in arms | one arm, with a warning |
#' | letter case elsewhere, a final full stop, or full-width letters | an error |
#' | a broken character, or the way an accent is stored | an error |
#'
#' A condition in `subset` compares text exactly, as R does.
#'
#' Ids of 16 digits or more lose digits as numbers. That is an error if any lie close together, and
#' otherwise a warning. Read them as text.
#'
#' @section The control arm:
#' The first of these that applies is the control. Otherwise an error asks for `control`.
#'
#' 1. The value given as `control`.
#' 2. 0 or `FALSE`, unless the value labels speak against it, or the column is named after the
#'    control arm, as in `y ~ placebo`.
#' 3. The one value or label that reads as untreated, such as "control", "placebo", "comparison",
#'    "no", "usual care" or "waitlist".
#' 4. A factor's first level, with a note, unless it reads as treated.
#'
#' @section A result with a notice:
#' Those marked * are also warnings.
#'
#' * Rows with a missing outcome, treatment, id or weight are dropped and counted, by reason and
#'   arm. For gaps in covariates, see `missing_covariates` in [estimate_ate()].
#' * A block lacks an arm, and is dropped.*
#' * A covariate is constant or collinear, and is dropped. Later columns go first.
#' * With `slopes = "arm"`, only one arm gives a slope for a covariate.*
#' * A text covariate holds up to 20 whole numbers, and is taken as categories.* One with three or
#'   more values, all labelled, is taken as a number.* Either reading gives a valid estimate;
#'   `factor(x)` or `as.numeric(x)` says which is meant.
#' * The outcome does not vary, or the model fits it to within rounding: the standard error is 0,
#'   and there is no test.
#' * There are fewer than 4 degrees of freedom, or covariates fit some clusters exactly.*
#' * An adjusted mean or a limit lies outside a binary outcome's range.
#' * Assignment lowers receipt, so a complier effect's sign is reversed.*
#' * The weights have no effect, because `estimand` rescales them to be equal.*
#' * `update()` finds that the data of that name have changed.*
#' * A method is given an option of the estimation, as in `summary(fit, se_type = "CR2")`.*
#'
#' @section Other errors:
#' | Cause | Way out |
#' |---|---|
#' | Treatment varies within a cluster | Correct the rows, or give `periods` |
#' | A cluster id is in several blocks | `nest = TRUE` |
#' | Numbers or dates were read as text | `na.strings`, `dec`, or the dates' format |
#' | The outcome is a factor | Recode it, or use `scale = "win_difference"` |
#' | A scale's levels are merely alphabetical | `factor(levels = )` |
#' | The outcomes are `cbind(k, n - k)` | `trials` |
#' | A weight is negative, or a value is infinite | Correct the rows that are named |
#' | `exposure` is a date | The time at risk |
#' | Receipt is blank for a whole arm | Set it to 0 |
#' | The right of `~` has several terms | `covariates`, `by`, `periods` or [arms] |
#' | The formula has `cluster()`, `strata()` or a random effect | `clusters` or `blocks` |
#' | An operator joins ids, as in `region^urban` | `interaction()` |
#' | The outcome or the treatment is among the covariates | Remove it |
#' | An option has another package's name | The message gives ours |
#' | A planning value is a percentage, as in `size_cv = 40` | The proportion |
#' | `file` is a URL | A path |
#'
#' It is also an error if no rows, one arm, one cluster in an arm of an unblocked trial, or no
#' degrees of freedom remain. A fit takes at most 2,000 covariate columns, 2,000 estimates and 100
#' arms. For errors from Java, see [designate-package].
#' @name designate-inputs
NULL
