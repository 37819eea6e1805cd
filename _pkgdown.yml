destination: .work/site

template:
  bootstrap: 5

reference:
  - title: Plan and assign
    contents: [required_clusters, detectable_effect, stepped_wedge, assign_clusters, protocol_text]
  - title: Estimate
    contents:
      - estimate_ate
      - designate-options
      - estimate_cace
      - arms
      - outcome_index
      - visits
      - designate-lost
      - designate-periods
      - designate-events
      - designate-fit
  - title: Look closer
    contents:
      - contrast_effects
      - test_heterogeneity
      - test_margin
      - block_effects
      - effects_over_time
      - moderator_effects
      - effect_sizes
      - first_stage
      - designate-neighbours
  - title: Check
    contents:
      - describe_trial
      - check_balance
      - attrition_bounds
      - tipping_point
      - randomization_test
      - diagnose_ate
      - compare_estimators
  - title: Report
    contents: [impact_table, format_effect, baseline_table, designate-plots, report_ate]
  - title: Simulate
    contents: [simulate_trial, simulate_coverage, population_ate, simulate_collinearity]
  - title: Data
    contents: [designate-inputs, designate-databases, tutoring, designate-package]

articles:
  - title: Worked examples
    navbar: ~
    contents: [designate, health, economics, periods, missing, designs, planning]
  - title: Reference
    navbar: Reference
    contents: [methods, switching, coverage, performance]
