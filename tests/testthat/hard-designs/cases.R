# The study's cases. study_case() in run.R describes an entry. A new kind of trial or outcome gets
# a file named cases-*.R, which is read after this one and adds to `study_populations` and
# `study_cases`.

large_blocks <- c("two_arms", "four_arms")
small_blocks <- c("pairs", "small_blocks")
every_design <- c(large_blocks, small_blocks)
estimands <- c("individual", "cluster", "block")
models <- c("interacted", "restricted", "hajek")
ratios <- c("ratio", "odds_ratio")
adjustments <- c("holm", "BH", "BKY")
factorial_contrasts <- list(
  books = c(books = 0.5, meals = -0.5, both = 0.5),
  meals = c(books = -0.5, meals = 0.5, both = 0.5),
  `books x meals` = c(books = -1, meals = -1, both = 1)
)
arm_contrasts <- list(
  pair = c(books = 1, meals = -1), wide = c(books = 0.5, meals = 0.5, both = -1)
)

# Readers, for results whose tidy() is not yet a row for each estimate with its interval.

# Each named vector gives the columns that hold one quantity's estimate and limits.
quantities <- function(..., on_scale = identity) {
  columns <- list(...)
  function(result) {
    rows <- tidy(result)
    do.call(rbind, unname(Map(function(quantity, own) {
      values <- stats::setNames(on_scale(rows[own]), c("estimate", "conf.low", "conf.high"))
      keys <- rows[intersect(c("term", "outcome", "subgroup"), names(rows))]
      cbind(Filter(Negate(anyNA), keys), quantity, values)
    }, names(columns), columns)))
  }
}

both_bounds <- quantities(
  low = c("bound.low", "conf.low", "conf.high"), high = c("bound.high", "conf.low", "conf.high")
)

anderson_rubin <- function(result) {
  rows <- tidy(result)
  stopifnot(!rows$ar.outside)
  data.frame(rows[c("term", "subgroup")], conf.low = rows$ar.low, conf.high = rows$ar.high)
}

any_rejection <- function(result) data.frame(p.value = min(tidy(result)$adj.p.value))

defined_rows <- function(result) subset(tidy(result), is.na(reason))

test_alone <- function(result) tidy(result)[c("term", "p.value")]

baseline_differences <- function(result) {
  rows <- subset(tidy(result), !is.na(std.difference))
  data.frame(
    subgroup = rows$subgroup, term = rows$arm, covariate = paste(rows$variable, rows$level),
    estimate = rows$std.difference, p.value = rows$p.value
  )
}

attrition_rows <- function(result) {
  rows <- result$attrition
  margin <- qnorm(0.975) * rows$std.error
  data.frame(
    rows[intersect(c("term", "subgroup"), names(rows))], estimate = rows$differential,
    conf.low = rows$differential - margin, conf.high = rows$differential + margin
  )
}

# A case of a test whose null hypothesis is true, or of a comparison of baseline measures.
null_case <- function(...) study_case(..., target = no_difference)

average_effect_cases <- c(
  study_case(estimate_ate(y ~ arm), on = every_design, quick = every_design, quick_null = TRUE),
  study_case(estimate_ate(y ~ arm, covariates = ~x),
    vary = list(model = models, estimand = estimands), on = every_design, quick = NULL
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x, slopes = "arm"),
    vary = list(model = models, estimand = estimands), on = c("four_arms", "two_arms", "pairs"),
    draws = 100
  ),
  study_case(estimate_ate(event ~ arm, covariates = ~x),
    vary = list(model = models, scale = ratios), on = c("two_arms", "four_arms", "pairs")
  ),
  study_case(estimate_ate(event ~ arm, covariates = ~x, slopes = "arm"),
    vary = list(estimand = estimands[-1], scale = ratios), on = c("small_blocks", "four_arms")
  ),
  study_case(estimate_ate(count ~ arm, covariates = ~x, exposure = years, scale = "ratio"),
    on = every_design, quick_null = TRUE
  ),
  study_case(estimate_ate(visits ~ arm, covariates = ~x, exposure = years, scale = "ratio"),
    vary = list(model = models), on = large_blocks
  ),
  study_case(estimate_ate(count ~ arm, exposure = years, weights = w, estimand = "cluster")),
  study_case(estimate_ate(positive ~ arm, covariates = ~x, trials = tested, scale = "odds_ratio"),
    on = c("pairs", "four_arms"), quick_null = TRUE
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x, slopes = "block"), on = large_blocks),
  study_case(estimate_ate(y ~ arm, covariates = ~x, aggregate = TRUE, se_type = "calibrated"),
    on = c("small_blocks", "four_arms")
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x, se_type = "design", covariate_df = "icc"),
    on = c("pairs", "two_arms")
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x, collinearity = TRUE, bound = TRUE),
    on = large_blocks
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x),
    vary = list(se_type = c("CR0", "CR1", "CR2")), on = "many_clusters"
  ),
  study_case(estimate_ate(y ~ arm, weights = w, subset = x > -1, control = "meals", alpha = 0.2),
    on = "four_arms"
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x_gaps),
    vary = list(missing_covariates = c("drop", "impute"))
  ),
  study_case(estimate_ate(cbind(y, y2) ~ arm, covariates = ~x, by = group),
    on = large_blocks, quick = NULL, alone = TRUE, draws = 25
  ),
  null_case(estimate_ate(cbind(y, y2, event) ~ arm),
    vary = list(p_adjust = adjustments), read = any_rejection, effects = "none", alone = TRUE,
    draws = 10
  )
)

complier_cases <- c(
  study_case(estimate_cace(y_took ~ arm, received = took, covariates = ~x), complier_effect,
    on = every_design, quick_null = TRUE
  ),
  study_case(
    estimate_cace(y_took ~ arm,
      received = took, covariates = ~x, model = "hajek", estimand = "cluster", slopes = "arm",
      se_type = "calibrated", weights = w
    ),
    complier_effect, on = c("small_blocks", "four_arms")
  ),
  study_case(
    estimate_cace(y_took ~ arm,
      received = took, covariates = ~x, model = "restricted", estimand = "block", aggregate = TRUE,
      se_type = "design", covariate_df = "icc"
    ),
    complier_effect, on = large_blocks
  ),
  study_case(
    estimate_cace(y_took ~ arm,
      received = took, covariates = ~x_gaps, model = "interacted", slopes = "block",
      missing_covariates = "impute", subset = x < 2.5, control = "control", alpha = 0.2
    ),
    complier_effect
  ),
  study_case(
    estimate_cace(y_took ~ arm,
      received = took, covariates = ~x, collinearity = TRUE, bound = TRUE
    ),
    complier_effect
  ),
  study_case(
    estimate_cace(y_took ~ arm,
      received = took, covariates = ~x_gaps, missing_covariates = "drop", interval = "wald"
    ),
    complier_effect
  ),
  study_case(estimate_cace(y_took ~ arm, received = took), complier_effect,
    vary = list(se_type = c("CR0", "CR1", "CR2")), on = "many_clusters", draws = 25
  ),
  null_case(estimate_cace(cbind(y_took, y2) ~ arm, received = took),
    vary = list(p_adjust = adjustments), read = any_rejection, effects = "none", alone = TRUE,
    draws = 10
  ),
  study_case(first_stage(estimate_cace(y_took ~ arm, received = took)), effect_on_receipt,
    on = c("two_arms", "pairs"), effects = "known"
  ),
  study_case(first_stage(estimate_cace(y_took ~ arm, received = took, covariates = ~x)),
    complier_effect, read = anderson_rubin, on = c("pairs", "four_arms")
  )
)

derived_cases <- c(
  study_case(block_effects(estimate_ate(y ~ arm, covariates = ~x)),
    on = large_blocks, quick_null = TRUE
  ),
  study_case(block_effects(estimate_ate(y ~ arm, covariates = ~x, slopes = "arm")),
    on = large_blocks
  ),
  study_case(moderator_effects(estimate_ate(y ~ arm, covariates = ~x, slopes = "arm")), moderation,
    vary = list(model = models), on = every_design, quick = c("two_arms", small_blocks),
    quick_null = TRUE
  ),
  study_case(moderator_effects(estimate_ate(y ~ arm, covariates = ~x_cluster, slopes = "arm")),
    moderation, vary = list(model = models), on = every_design, quick = "small_blocks"
  ),
  study_case(moderator_effects(estimate_ate(y ~ arm, covariates = ~x_cluster, slopes = "arm")),
    moderation, on = c("one_block", small_blocks), quick = c("one_block", "small_blocks")
  ),
  study_case(moderator_effects(estimate_ate(y ~ arm, covariates = ~x, slopes = "arm")),
    moderation, on = c("one_block", small_blocks)
  ),
  study_case(contrast_effects(estimate_ate(y ~ arms(books, meals), covariates = ~x)),
    contrast_of(factorial_contrasts), on = "four_arms", alone = TRUE, quick_null = TRUE, draws = 25
  ),
  study_case(
    contrast_effects(
      estimate_ate(y ~ arm, covariates = ~x, slopes = "arm", estimand = "block"),
      weights = arm_contrasts
    ),
    contrast_of(arm_contrasts), on = "four_arms", alone = TRUE, draws = 25
  ),
  study_case(
    contrast_effects(
      estimate_ate(event ~ arm, covariates = ~x, scale = "ratio", model = "hajek"),
      weights = arm_contrasts
    ),
    contrast_of(arm_contrasts), on = "four_arms", alone = TRUE, draws = 25
  ),
  study_case(contrast_effects(estimate_ate(y ~ arm, covariates = ~x, by = group)),
    contrast_of(list(`books:b - books:a` = c(a = -1, b = 1)), "subgroup"),
    alone = TRUE, draws = 25
  ),
  null_case(contrast_effects(estimate_ate(y_alike ~ arm)),
    vary = list(p_adjust = adjustments), read = any_rejection, on = "four_arms", alone = TRUE,
    draws = 10
  ),
  study_case(effect_sizes(estimate_ate(y ~ arm, covariates = ~x)), effect_size,
    vary = list(sd = c("control", "pooled")), on = c("two_arms", "four_arms", "pairs"),
    alone = TRUE, draws = 25
  ),
  study_case(compare_estimators(estimate_ate(y ~ arm, covariates = ~x), data = trial, estimate = 1),
    read = defined_rows, on = "many_clusters",
    alone = TRUE, draws = 10
  ),
  study_case(
    impact_table(
      estimate_ate(visits ~ arm, covariates = ~x, exposure = years, model = "restricted")
    ),
    target_with(average_effect, scale = "ratio"), alone = TRUE, draws = 10,
    read = quantities(ratio = c("ratio", "ratio.low", "ratio.high"), on_scale = log)
  ),
  study_case(impact_table(estimate_ate(y ~ arm), sd = "pooled"), effect_size,
    read = quantities(size = paste0("effect_size", c("", ".low", ".high"))), alone = TRUE,
    draws = 10
  )
)

index_cases <- c(
  study_case(estimate_ate(outcome_index(y, y2) ~ arm, covariates = ~x), index_effect(c("y", "y2")),
    on = c("two_arms", "pairs"), alone = TRUE, draws = 25
  ),
  study_case(
    estimate_ate(outcome_index(y, y2, method = "inverse_covariance") ~ arm),
    index_effect(c("y", "y2")), on = large_blocks, alone = TRUE, draws = 25
  ),
  null_case(estimate_ate(outcome_index(skewed_parts) ~ arm),
    effects = "none", alone = TRUE, draws = 20
  ),
  null_case(estimate_ate(outcome_index(skewed_parts, standardize = "control") ~ arm),
    effects = "none", alone = TRUE, draws = 20, owns_bias = "`standardize"
  ),
  null_case(randomization_test(estimate_ate(outcome_index(skewed_parts) ~ arm), draws = 99),
    effects = "none", alone = TRUE, draws = 20
  ),
  study_case(estimate_ate(outcome_index(rare_parts) ~ arm), index_effect(rare_parts),
    quick = NULL, alone = TRUE, draws = 25
  ),
  study_case(estimate_ate(outcome_index(y, y2, standardize = "all") ~ arm),
    index_effect(c("y", "y2")), effects = "known", alone = TRUE, draws = 10
  )
)

test_cases <- c(
  null_case(test_heterogeneity(estimate_ate(y_shift ~ arm, covariates = ~x), across = "blocks"),
    on = large_blocks, quick_null = TRUE
  ),
  null_case(test_heterogeneity(estimate_ate(y_alike ~ arm, covariates = ~x), across = "arms"),
    on = "four_arms"
  ),
  null_case(test_heterogeneity(estimate_ate(y_shift ~ arm, by = group), across = "subgroups"),
    on = large_blocks, alone = TRUE, draws = 25
  ),
  null_case(
    test_heterogeneity(estimate_ate(y_level ~ arm, covariates = ~x, slopes = "arm"), "blocks"),
    effects = "known"
  ),
  study_case(randomization_test(estimate_ate(y_shift ~ arm, covariates = ~x), draws = 99),
    on = every_design, quick_null = TRUE, draws = 25
  ),
  null_case(
    randomization_test(estimate_ate(y_shift ~ arm),
      null = 0.5, alpha = 0.2, assignments = assignment_set(trial, 50)
    ),
    read = test_alone, effects = "known", alone = TRUE, draws = 10
  ),
  null_case(randomization_test(estimate_ate(cbind(y, y2) ~ arm), draws = 99),
    vary = list(p_adjust = c(adjustments, "westfall-young")), read = any_rejection,
    effects = "none", alone = TRUE, draws = 10
  )
)

# check_balance() and baseline_table() take these options alike.
balance_options <- list(
  alist(model = "interacted", se_type = "design", missing_covariates = "impute", weights = w),
  alist(model = "restricted", estimand = "block", missing_covariates = "drop", subset = x > -2),
  alist(model = "hajek", se_type = "calibrated", estimand = "cluster", control = "books")
)

baseline_cases <- c(
  null_case(check_balance(~arm, covariates = ~ x + x_gaps, alpha = 0.1),
    sets = balance_options, on = large_blocks, effects = "none"
  ),
  null_case(check_balance(~arm, covariates = ~ x + w),
    read = glance, on = every_design, effects = "none"
  ),
  null_case(baseline_table(~arm, covariates = ~x_gaps, tests = TRUE),
    sets = c(balance_options, list(list())), read = baseline_differences, effects = "none",
    draws = 10
  ),
  study_case(describe_trial(y_seen ~ arm), differential_attrition,
    read = attrition_rows, on = every_design, effects = "none"
  ),
  # The differential counts persons, whatever these options are.
  study_case(describe_trial(count_seen ~ arm, covariates = ~x_gaps), differential_attrition,
    sets = list(
      alist(estimand = "cluster", missing_covariates = "impute", weights = w, exposure = years),
      alist(estimand = "block", subset = x < 2, control = "control", missing_covariates = "drop")
    ),
    read = attrition_rows, effects = "none", draws = 25
  ),
  study_case(describe_trial(positive_seen ~ arm, trials = tested), differential_attrition,
    read = attrition_rows, effects = "none", draws = 25
  ),
  study_case(attrition_bounds(y_seen ~ arm), trimming_bound,
    vary = list(estimand = estimands), read = both_bounds, on = every_design
  ),
  study_case(
    attrition_bounds(y_seen ~ arm, weights = w, subset = x < 2, control = "control", alpha = 0.2),
    trimming_bound, read = both_bounds, quick_null = TRUE
  )
)

study_cases <- c(
  average_effect_cases, complier_cases, derived_cases, index_cases, test_cases, baseline_cases
)
