#' An index of several outcomes
#'
#' On the left of a formula, `outcome_index(a, -b, method = "mean", standardize = "control")`
#' combines outcomes into one, so that one test serves them all. Put a minus before a part for which
#' less is better. A character vector stands for the columns that it names, and a minus before it
#' reverses them all. The index can stand beside other outcomes, and take a name, in
#' `cbind(skills = outcome_index(a, b), a, b)`. It is part of the formula's syntax, not a function
#' to call, and works on data frames and databases.
#'
#' @section How it is made:
#' Each part is standardized by the control arm's mean and standard deviation, weighted as the
#' estimate is. These use all the control rows in `subset` that have the part, so every subgroup
#' has the same index. A row's index is the weighted mean of the parts that it has, and is missing
#' only if it has none. The index is not standardized again; see [effect_sizes()].
#'
#' * `method = "mean"`, the default, weights the parts equally (Kling, Liebman and Katz 2007).
#' * `method = "inverse_covariance"` weights them by the row sums of the inverse of their covariance
#'   matrix (Anderson 2008), so that parts which repeat each other count less. The matrix is that of
#'   the control rows that have every part. A weight can be negative, which gives a warning.
#'
#' @section Rare, skewed or many parts:
#' Standard errors take the means, standard deviations and weights as fixed. The control arm's
#' depend on the assignment, and for rare or skewed parts that biases the estimate.
#' `standardize = "all"` takes them from the rows of all the arms together, and has no such bias.
#' [randomization_test()] always does so.
#'
#' A warning offers `"all"` when the control arm's standard deviations are expected to shift the t
#' statistic by more than 0.15 under no effect. With inverse-covariance weights the limit is lower,
#' and reaches 0 at about 12 effective control persons for each part after the first.
#'
#' @section The weights:
#' A fit prints them. Its element `indices` is a data frame with a row for each part: the index as
#' `outcome`, then `part`, `control_mean`, `control_sd`, `weight`, the `persons` of all arms who
#' have it, `standardize`, and the `mean` and `sd` that were used.
#' @references Kling, J. R., Liebman, J. B. and Katz, L. F. (2007). Experimental analysis of
#'   neighborhood effects. *Econometrica*, 75(1), 83--119.
#'
#'   Anderson, M. L. (2008). Multiple inference and gender differences in the effects of early
#'   intervention. *Journal of the American Statistical Association*, 103(484), 1481--1495.
#' @examples
#' fit <- estimate_ate(cbind(skills = outcome_index(reading, math), reading, math) ~ arm, tutoring,
#'   clusters = school, blocks = district
#' )
#' fit
#' fit$indices
#' @name outcome_index
NULL
