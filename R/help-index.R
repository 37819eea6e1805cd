#' An index of several outcomes
#'
#' On the left of a formula, `outcome_index(a, -b, method = "mean", standardize = "all")`
#' combines outcomes into one, so that one test serves them all. Put a minus before a part for which
#' less is better. A character vector stands for the columns that it names, and a minus before it
#' reverses them all. The index can stand beside other outcomes, and take a name, in
#' `cbind(skills = outcome_index(a, b), a, b)`. It is part of the formula's syntax, not a function
#' to call, and works on data frames and databases.
#'
#' @section How it is made:
#' Each part is standardized by its mean and standard deviation in all the arms together, weighted
#' as the estimate is. These use all the rows in `subset` that have the part, so every subgroup
#' has the same index. A row's index is the weighted mean of the parts that it has, and is missing
#' only if it has none. The index is not standardized again; see [effect_sizes()].
#'
#' * `method = "mean"`, the default, weights the parts equally (Kling, Liebman and Katz 2007).
#' * `method = "inverse_covariance"` weights them by the row sums of the inverse of their covariance
#'   matrix (Anderson 2008), so that parts which repeat each other count less. The matrix is that of
#'   the rows that have every part. A weight can be negative, which gives a warning.
#'
#' @section Standardizing by the control arm:
#' `standardize = "control"` takes the means, standard deviations and weights from the control rows
#' alone, as both papers do. Use it to reproduce a published index. Those figures depend on the
#' assignment, which biases an index of rare, skewed or many parts. A warning says when that is
#' expected to shift the t statistic by more than 0.15 under no effect; with inverse-covariance
#' weights the limit is lower. [randomization_test()] always standardizes on all the arms.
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
