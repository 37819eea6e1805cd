#' A simulated trial of tutoring in schools
#'
#' Simulated data: 48 schools in 6 districts, with half of each district's schools assigned to
#' offer tutoring. About 70% of their pupils take it up, which raises reading by 6 points on average
#' and mathematics not at all. `tools/make-example-data.R` in the source repository makes it.
#'
#' @format A data frame with a row for each pupil:
#' \describe{
#'   \item{district}{The block.}
#'   \item{school}{The cluster.}
#'   \item{arm}{`"control"` or `"tutoring"`.}
#'   \item{tutored}{1 if the pupil took part, else 0.}
#'   \item{sex}{`"boy"` or `"girl"`.}
#'   \item{lunch}{1 if the pupil gets a free lunch, else 0.}
#'   \item{pretest}{The reading score before assignment.}
#'   \item{reading, math}{Scores a year later; missing for pupils who left.}
#' }
"tutoring"
