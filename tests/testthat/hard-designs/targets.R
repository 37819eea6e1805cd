# What each estimator should estimate, worked out from the potential outcomes without the package.
#
# A target is a function of the population and of `asked`: the arguments in a case's calls, and the
# keys of one row of its result, such as `term`, `outcome`, `block` and `subgroup`.

option_of <- function(asked, name, default) if (is.null(asked[[name]])) default else asked[[name]]

control_of <- function(asked) option_of(asked, "control", "control")

column_of <- function(population, asked, name) {
  eval(option_of(asked, name, 1), population$persons) * rep(1, nrow(population$persons))
}

# Each person's chance of being assigned to an arm.
chance_of <- function(population, arm) {
  clusters <- population$clusters
  ave(1 * (clusters$arm == arm), clusters$block)[population$persons$cluster]
}

# Each person's weight under the estimand, which is 0 outside the rows that are analysed.
estimand_weights <- function(population, asked) {
  persons <- population$persons
  weights <- Reduce(`*`, lapply(
    c("weights", "exposure", "trials", "subset"), column_of, population = population, asked = asked
  ))
  if (!is.null(asked$subgroup)) weights <- weights * (eval(asked$by, persons) == asked$subgroup)
  if (!is.null(asked[["block"]])) weights <- weights * (persons$block == asked[["block"]])
  if (identical(asked$missing_covariates, "drop")) {
    weights <- weights * (rowSums(is.na(persons[all.vars(asked$covariates)])) == 0)
  }
  estimand <- option_of(asked, "estimand", "individual")
  if (estimand == "individual") {
    return(weights)
  }
  ifelse(weights > 0, weights / ave(weights, persons[[estimand]], FUN = sum), 0)
}

# The restricted model also weights each block by the precision of its effect.
target_weights <- function(population, asked) {
  weights <- estimand_weights(population, asked)
  if (identical(asked$model, "restricted")) {
    treated <- chance_of(population, asked$term)
    control <- chance_of(population, control_of(asked))
    compared <- if (identical(asked$estimand, "block")) 1 else treated + control
    weights <- weights * compared * treated * control / (treated + control)^2
  }
  weights / sum(weights)
}

outcome_in <- function(population, asked, arm) {
  outcome <- option_of(asked, "outcome", all.vars(asked$formula)[1])
  population$potential[[arm]][[outcome]] /
    column_of(population, asked, "exposure") / column_of(population, asked, "trials")
}

no_difference <- function(population, asked) 0

average_effect <- function(population, asked) {
  link <- switch(option_of(asked, "scale", "difference"),
    difference = identity, ratio = log, odds_ratio = qlogis
  )
  weights <- target_weights(population, asked)
  arm_mean <- function(arm) link(sum(weights * outcome_in(population, asked, arm)))
  arm_mean(asked$term) - arm_mean(control_of(asked))
}

# The same target, with some of what was asked replaced.
target_with <- function(target, ...) {
  function(population, asked) target(population, utils::modifyList(asked, list(...)))
}

effect_on_receipt <- function(population, asked) {
  target_with(average_effect, outcome = as.character(asked$received))(population, asked)
}

complier_effect <- function(population, asked) {
  average_effect(population, asked) / effect_on_receipt(population, asked)
}

# `contrasts` has the weights of the arms, or of the subgroups, in each row of the result.
contrast_of <- function(contrasts, across = "term") {
  function(population, asked) {
    weights <- contrasts[[asked$term]]
    asked[c("weights", "term")] <- list(NULL, study_arms[2])
    sum(weights * vapply(names(weights), function(level) {
      average_effect(population, replace(asked, across, level))
    }, 0))
  }
}

# The slope of the persons' own effects on a covariate: within blocks, in the interacted model. A
# case that names no model needs a population with one block or with small ones.
moderation <- function(population, asked) {
  persons <- population$persons
  effects <- outcome_in(population, asked, asked$term) -
    outcome_in(population, asked, control_of(asked))
  within <- identical(asked$model, "interacted")
  levels <- if (within) stats::model.matrix(~ factor(block), persons) else 1
  columns <- cbind(as.matrix(persons[all.vars(asked$covariates)]), levels)
  fit <- stats::lm.wfit(columns, effects, target_weights(population, asked))
  fit$coefficients[[asked$covariate]]
}

# The covariance of some outcomes among the persons whom some arms hold on average.
covariance_in <- function(population, asked, outcomes, arms) {
  asked$subgroup <- NULL
  weights <- estimand_weights(population, asked)
  stats::cov.wt(
    do.call(rbind, lapply(population$potential[arms], `[`, outcomes)),
    unlist(lapply(arms, function(arm) weights * chance_of(population, arm))), method = "ML"
  )$cov
}

effect_size <- function(population, asked) {
  arms <- c(control_of(asked), if (identical(asked$sd, "pooled")) asked$term)
  variances <- vapply(arms, function(arm) covariance_in(population, asked, asked$outcome, arm), 0)
  weights <- estimand_weights(population, asked)
  sizes <- vapply(arms, function(arm) sum(weights * chance_of(population, arm)), 0)
  average_effect(population, asked) / sqrt(stats::weighted.mean(variances, sizes))
}

index_effect <- function(parts) {
  function(population, asked) {
    arms <- if (identical(asked$standardize, "control")) "control" else names(population$potential)
    covariance <- covariance_in(population, asked, parts, arms)
    effects <- vapply(parts, function(part) {
      average_effect(population, replace(asked, "outcome", part))
    }, 0)
    weights <- rep(1, length(parts))
    if (identical(asked$method, "inverse_covariance")) {
      weights <- rowSums(solve(stats::cov2cor(covariance)))
    }
    sum(weights * effects / sqrt(diag(covariance))) / sum(weights)
  }
}

# Lee's bound in the population, where treatment only ever adds respondents.
trimming_bound <- function(population, asked) {
  weights <- estimand_weights(population, asked)
  respondents <- function(arm) {
    stats::na.omit(data.frame(y = outcome_in(population, asked, arm), weights))
  }
  control <- respondents(control_of(asked))
  treated <- respondents(asked$term)
  treated <- treated[order(treated$y, decreasing = asked$quantity == "high"), ]
  kept <- diff(c(0, pmin(cumsum(treated$weights), sum(control$weights))))
  stats::weighted.mean(treated$y, kept) - stats::weighted.mean(control$y, control$weights)
}

# Attrition is unweighted, and counts everyone assigned.
differential_attrition <- function(population, asked) {
  -average_effect(population, list(
    term = asked$term, outcome = "responds", subset = asked$subset, weights = asked$trials
  ))
}
