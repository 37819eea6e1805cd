# The wordings of what randomization tests and diagnostics say; see wording().

wordings$given_assignments <- wording(function(say, count, drawn) {
  c("The assignments are ", if (drawn) "drawn from ", "the ", counted(count), " that were given.")
})

wordings$adjusted_tests <- wording(function(say, method, within_arms) {
  c(
    "Adjusted p-values: ", adjustment_names[[method]], if (within_arms) ", within each arm",
    ". The intervals are not adjusted."
  )
})

wordings$index_on_all_arms <- wording(function(say, differs) {
  c(
    "For this test an index is standardized on all the arms, so that it does not depend on the ",
    "assignment.", if (differs) " Its estimate therefore differs from the fit's."
  )
})

wordings$all_arms_move <- wording(c(
  "These assignments move the clusters of all arms, so each row tests that every arm has that ",
  "effect, and there is no interval for one arm's."
))

wordings$common_slopes <- wording(
  "The fit has slopes by arm, but the estimates shown and tested have common slopes."
)

wordings$other_slopes <- wording(c(
  "The estimate is not quite the fit's, since its slopes use the variation within all the ",
  "clusters that an assignment could bring in."
))

wordings$undefined_draws <- wording(
  "Some assignments leave too few clusters in an arm for a statistic, and count as not extreme."
)

# The verdict of diagnose_ate().

wordings$exact_fit <- wording(
  "The model fits the outcome exactly, so there is no test: check that it is the right column."
)

wordings$attrition <- wording(
  function(say, treated, control) {
    c(
      "Attrition is high or lopsided: ", percent(treated), " of the treated and ", percent(control),
      " of the control arm are not analysed."
    )
  },
  advice = "See describe_trial() and attrition_bounds()."
)

wordings$influential <- wording(function(say, cluster, share) {
  c(
    "One cluster, ", as_text(cluster), ", has ", percent(share), " of the squared influence: ",
    "check its data, and whether the result holds without it."
  )
})

wordings$uneven_weights <- wording(function(say, blocks) {
  c(
    "Cluster weights are very uneven in ", named("block", blocks),
    ", so the normal approximation may be poor."
  )
})

wordings$ratio_bias <- wording(function(say, share) {
  c(
    "The ratio bias is about ", percent(share), " of the standard error; ",
    say$advice("`model = \"hajek\"`") %||% "the Hajek estimator", " usually has less."
  )
})

wordings$explained_treatment <- wording(function(say, share) {
  c("The covariates explain ", percent(share), " of treatment, which costs precision.")
})

wordings$imbalance <- wording(function(say) {
  c(
    "The covariates are further out of balance than chance explains",
    say$advice(": see check_balance()"), "."
  )
})

wordings$aggregation_gain <- wording(function(say, ratio) {
  c(
    "Slopes from cluster means give a standard error ", percent(1 - ratio), " smaller",
    say$advice("; plan on `aggregate = TRUE` in trials like this one"), "."
  )
})

wordings$under_ten_df <- wording(advises_test = TRUE, function(say) {
  c(
    "The test has fewer than 10 degrees of freedom",
    say$advice(": confirm it with randomization_test()"), "."
  )
})

wordings$short_design_interval <- wording(function(say) {
  c(
    "The design interval may be too short here",
    say$advice(": prefer `se_type = \"calibrated\"`"), "."
  )
})

wordings$no_worry <- wording("None of these checks gives cause for worry.")
