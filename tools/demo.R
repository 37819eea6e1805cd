library(designate)

cat("A simulated trial of tutoring, in schools within districts\n\n")
summary(estimate_ate(reading ~ arm, tutoring,
  clusters = school, blocks = district, covariates = ~ pretest + lunch
))

cat("\nA real trial of cash awards, in matched schools (Angrist and Lavy 2009)\n\n")
data(AchievementAwardsRCT, package = "clubSandwich")
estimate_ate(Bagrut_status ~ treated, AchievementAwardsRCT,
  clusters = school_id, blocks = pair, covariates = ~ lagscore + sex, subset = year == "2001"
)
