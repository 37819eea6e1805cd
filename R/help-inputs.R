#' Data as they come
#'
#' Every function that takes `data` reads it in the same way, and never changes it. Errors have the
#' class `designate_error` and warnings the class `designate_warning`.
#'
#' @section The same result as clean data:
#' * Tibbles, grouped tibbles and data.tables, with rows in any order.
#' * Labelled columns from Stata and SPSS. User-missing values are missing.
#' * Logical, `integer64`, `difftime` and one-column matrix columns, as numbers.
#' * Ids of any type. They are compared as they are, so `"007"` is not `"7"`. Text that is not valid
#'   UTF-8 is read as Latin-1.
#' * Blank text, which is missing; unused factor levels; and rows of zero weight, which are absent.
#'
#' @section A result with a notice:
#' A fit keeps its notices, and `summary()` repeats them. Those marked * are also warnings.
#'
#' * Rows with a missing value are dropped and counted, by reason and arm.
#' * Missing covariates remove whole clusters.* See `missing_covariates`.
#' * A block lacks an arm, and is dropped.*
#' * A covariate is constant or collinear, and is dropped. Later columns go first.
#' * The outcome does not vary: the estimate and its standard error are 0, with no test.
#' * There are fewer than 4 degrees of freedom, or covariates fit some clusters exactly.*
#' * Values differ only in letter case or outer spaces.* Arms are merged; ids, subgroups and
#'   categories are kept apart.
#' * An id reads like a missing value, such as `"n/a"`, or is a number too long to be exact.*
#' * A text covariate holds up to 20 whole numbers, and is taken as categories.*
#'
#' @section An error:
#' * Treatment varies within a cluster, or a cluster id is in several blocks (see `nest`).
#' * It is not clear which arm is the control (see `control`).
#' * Numbers were read as text, the outcome is a factor, a weight is negative, or a value that would
#'   be used is infinite.
#' * No rows, one arm, one cluster in an arm of an unblocked trial, or no degrees of freedom remain.
#' * A column is not there, or the outcome or the treatment is among the covariates.
#' * There are more than 2,000 covariate columns, 2,000 estimates or 100 arms.
#' @name designate-inputs
NULL
