# Makes data/tutoring.rda, a simulated trial. Run from the repository's root.
set.seed(2022)

schools_per_district <- c(North = 10, South = 8, East = 8, West = 6, Lakes = 8, Hills = 8)
district <- rep(names(schools_per_district), schools_per_district)
offered <- unlist(lapply(schools_per_district, function(m) sample(rep(0:1, m / 2))))
school <- rep(seq_along(district), round(rlnorm(length(district), log(35), 0.3)))
n <- length(school)

district_level <- rnorm(length(schools_per_district), sd = 3)
intake <- district_level[match(district, names(schools_per_district))] +
  rnorm(length(district), sd = 4)
lunch <- rbinom(n, 1, plogis(-0.5 - intake[school] / 8))
pretest <- 100 + intake[school] - 4 * lunch + rnorm(n, sd = 13)
tutored <- offered[school] * rbinom(n, 1, 0.7)
score <- function(slope) {
  105 + slope * (pretest - 100) - 2 * lunch + rnorm(length(district), sd = 2.5)[school] +
    rnorm(n, sd = 9)
}
gain <- rnorm(length(district), 6, 1.5)[school]
left <- runif(n) < 0.04

tutoring <- data.frame(
  district = district[school],
  school = sprintf("S%02d", school),
  arm = c("control", "tutoring")[offered[school] + 1],
  tutored = as.integer(tutored),
  sex = sample(c("boy", "girl"), n, replace = TRUE),
  lunch = lunch,
  pretest = round(pretest),
  reading = ifelse(left, NA, round(score(0.7) + gain * tutored)),
  math = ifelse(left | runif(n) < 0.02, NA, round(score(0.5)))
)
save(tutoring, file = "data/tutoring.rda", compress = "xz", version = 2)
