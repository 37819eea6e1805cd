# Prints the line coverage of the JUnit and the testthat suites, and fails below 90%.
java <- read.csv("java/target/site/jacoco/jacoco.csv")
r <- covr::package_coverage()
print(r)
percents <- c(
  Java = 100 * sum(java$LINE_COVERED) / sum(java$LINE_COVERED, java$LINE_MISSED),
  R = covr::percent_coverage(r)
)
print(round(percents, 1))
quit(status = as.integer(any(percents < 90)))
