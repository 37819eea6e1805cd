#' Data as they come
#'
#' Every function that takes `data` reads it in the same way, and never changes it. Errors have the
#' class `designate_error` and warnings the class `designate_warning`. For the
#' column of periods, see [designate-periods]; for `Surv()` outcomes, see [designate-events].
#'
#' @section The same result as clean data:
#' * Tibbles, grouped tibbles and data.tables, with rows in any order.
#' * Labelled columns from Stata and SPSS. User-missing values are missing, also in a column that
#'   is reached as `d$x` or `d[["x"]]`.
#' * Logical, `integer64`, `difftime` and one-column matrix columns, as numbers.
#' * A number in a class of its own, as `as.numeric()` gives it: a lubridate period is in seconds.
#' * Ids of any type. They are compared as they are, so `"007"` is not `"7"`. Text that is not valid
#'   UTF-8 is read as Latin-1.
#' * Blank text, which is missing; unused factor levels; and rows of zero weight, which are absent.
#'   A row of zero weight that has no outcome still counts as attrition.
#' * `integer64`, date and labelled values in an expression, as in `subset = !(id %in% left_out)`.
#' * Outcomes named by a character vector: `outcomes ~ arm`, or `all_of(outcomes) ~ arm` if a column
#'   has the same name. The fit keeps the columns' names.
#' * Arms recorded in several columns; see [arms].
#'
#' @section A result with a notice:
#' A fit keeps its notices, and `summary()` repeats them. Those marked * are also warnings.
#'
#' * Rows with a missing value are dropped and counted, by reason and arm.
#' * Missing covariates remove whole clusters.* See `missing_covariates`.
#' * A block lacks an arm, and is dropped.*
#' * A covariate is constant or collinear, and is dropped. Later columns go first.
#' * With `slopes = "arm"`, only one arm gives a slope for a covariate.*
#' * The outcome does not vary, or the model fits it to within rounding: the standard error is 0,
#'   and there is no test.
#' * There are fewer than 4 degrees of freedom, or covariates fit some clusters exactly.*
#' * An adjusted mean or a limit lies outside a binary outcome's range.
#' * Values differ only in letter case or in spaces of any kind.* Arms are merged; ids, subgroups
#'   and categories are kept apart. Values that differ by a broken character are kept apart.*
#' * An id reads like a missing value, such as `"n/a"`, or is a number too long to be exact.*
#' * A text covariate holds up to 20 whole numbers, and is taken as categories.*
#' * A covariate has three or more values, all with labels, and is taken as a number.* `factor(x)`
#'   makes it categories, and `as.numeric(x)` confirms the slope.
#' * A yes/no outcome or receipt has labels that make yes the lower number, or assignment lowers
#'   receipt.* The sign is then reversed.
#' * The arm taken as the control has a name that suggests treatment, or another arm has a name that
#'   suggests none, such as "usual care" or "waitlist".* Giving `control` settles it.
#' * The outcomes are `cbind(k, n - k)`.* They are two outcomes; for a proportion, see `trials`.
#' * The weights have no effect, because `estimand` rescales them to be equal.*
#' * A column holds a code for no answer;* see below.
#'
#' @section Codes for no answer:
#' A code is never removed for you. There is a warning, with the values and their count, if the rows
#' used hold either of these in any role, or in a column that an expression uses:
#'
#' * a value whose label reads as no answer, such as "Don't know", "Refused" or "Missing";
#' * a customary code, such as -99, -888, 98 or 9999, that is the column's least or greatest value
#'   and lies far from the others: negative among values that are not, or further from them than
#'   three times their range.
#'
#' A covariate in `factor()` is exempt, since the code becomes a category of its own. Inside an
#' expression such as `log(y)`, codes without a label are sought in 10,000 evenly spaced rows.
#'
#' @section A warning from a later call:
#' * `update()` finds that the data of that name have changed, in their number of rows or in a
#'   column that both fits use.
#' * A method is given an option of the estimation, as in `summary(fit, se_type = "CR2")`. Use
#'   `update()`.
#'
#' @section An error:
#' * Treatment varies within a cluster (for a trial over time, see `periods`), or a cluster id is in
#'   several blocks (see `nest`).
#' * It is not clear which arm is the control (see `control`).
#' * Numbers were read as text, the outcome is a factor (for an ordered one, see
#'   [designate-events]), a weight is negative, or a value that would be used is infinite.
#' * No rows, one arm, one cluster in an arm of an unblocked trial, or no degrees of freedom remain.
#' * A column is not there, or the outcome or the treatment is among the covariates.
#' * The right of `~` has several terms; see `covariates`, `by` and [arms].
#' * An operator joins ids, as in `blocks = ~ region^urban` or `(a + b)`; use `interaction()`.
#' * Receipt is blank for a whole arm; set it to 0.
#' * `exposure` is a date, not a time at risk.
#' * An option has another package's name, such as `se_type = "stata"`. The message gives ours.
#' * There are more than 2,000 covariate columns, 2,000 estimates or 100 arms, or more draws,
#'   simulated persons or planning cases than the limit that the message states.
#' * Java is missing or too old, has a mistyped option, runs out of memory, or was started before a
#'   fork; see [designate-package].
#' @name designate-inputs
NULL
