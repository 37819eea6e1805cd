# Gaps in covariates. A number is filled with the mean of its block, within its subgroup, and gets
# an indicator; a category gets a level of its own. The engine finds the covariates whose gaps
# depend on the arm, and names their columns as a sample's `unused` ones.
#
# A source gives such a variable its `gaps`, the `flagged` inputs that need an indicator, and for a
# number the `filled` inputs. Its `fills()` are the values used: for each `block` and `subgroup`
# key, the `values` of each filled input.

gap_treatments <- c("auto", "impute", "drop")

abort_no_values <- function(label) {
  abort("The covariate ", code(label), " has no values in the rows used. Leave it out.")
}

# `columns` are the variable's, and `groups` is from fill_groups().
with_gaps <- function(variable, columns, groups, register) {
  if (!anyNA(columns, recursive = TRUE)) {
    return(variable)
  }
  kept <- lapply(columns, `[`, groups$used)
  gaps <- vapply(kept, anyNA, NA)
  if (any(gaps) && all(is.na(unlist(kept)))) abort_no_values(variable$label)
  variable$gaps <- any(gaps)
  # The columns of a matrix mostly have the same gaps, and then share an indicator.
  if (length(kept) > 1) gaps <- gaps & !duplicated(lapply(kept, function(x) which(is.na(x))))
  variable$flagged <- variable$inputs[gaps]
  if (variable$gaps && is.null(variable$codes)) {
    variable$fills <- group_fills(kept, groups)
    variable$filled <- unlist(Map(function(column, fills) {
      column[groups$used] <- ifelse(
        is.na(column[groups$used]), fills[groups$of_row], column[groups$used]
      )
      register(column, NA)
    }, lapply(columns, as.numeric), variable$fills))
  }
  variable
}

# The rows `used`, and the group of each: its block within its subgroup. `keys` are those columns.
fill_groups <- function(keys, used, persons) {
  keys <- lapply(keys, function(key) if (is.null(key)) rep(1, sum(used)) else key[used])
  codes <- lapply(keys, function(key) match(key, unique(key)))
  pairs <- codes$block + (codes$subgroup - 1) * length(codes$block)
  firsts <- !duplicated(pairs)
  list(
    used = used, persons = persons[used], of_row = match(pairs, pairs[firsts]),
    subgroup_of_row = codes$subgroup, subgroup_of_group = codes$subgroup[firsts],
    block = keys$block[firsts], subgroup = keys$subgroup[firsts]
  )
}

# A block that has no value takes the mean of its whole subgroup.
group_fills <- function(columns, groups) {
  Map(
    function(own, wider) finite_or_zero(ifelse(is.na(own), wider[groups$subgroup_of_group], own)),
    observed_means(columns, groups$of_row, groups$persons),
    observed_means(columns, groups$subgroup_of_row, groups$persons)
  )
}

finite_or_zero <- function(x) ifelse(is.finite(x), x, 0)

# The covariate columns, numbered from 1, in which a variable is a factor, or just its indicators.
columns_of <- function(variable, recipe, indicators = FALSE) {
  sizes <- diff(c(0, recipe$ends))
  column <- rep(seq_along(sizes), sizes)
  own <- recipe$inputs %in% c(variable$inputs, variable$filled)
  unique(column[own & (!indicators | recipe$levels == -1 & sizes[column] == 1)])
}

# What the engine needs to test whether gaps depend on the arm: an analysis with no tuning.
gap_request <- function(source, settings, options) {
  gappy <- source$variables[pluck(source$variables, "gaps", FALSE)]
  if (length(gappy) == 0 || is.null(options) || settings$missing_covariates != "auto") {
    return(NULL)
  }
  list(
    options = untuned_options(options,
      model = sub("mixed", "auto", options$model), se_type = "auto", slopes = "common",
      scale = "difference"
    ),
    covariates = lapply(unname(gappy), function(variable) {
      list(
        indicators = columns_of(variable, source$covariates$recipe, indicators = TRUE) - 1,
        columns = columns_of(variable, source$covariates$recipe) - 1,
        categorical = !is.null(variable$codes)
      )
    })
  )
}

# Records which covariates were filled in and with what, and which were left out.
with_gap_facts <- function(trial, source, keys) {
  gappy <- source$variables[pluck(source$variables, "gaps", FALSE)]
  if (length(gappy) == 0) {
    return(trial)
  }
  recipe <- source$covariates$recipe
  labels <- pluck(gappy, "label", "")
  marks <- lapply(gappy, columns_of, recipe, indicators = TRUE)
  is_unused <- function(columns, sample) {
    length(columns) > 0 && all((columns - 1) %in% sample$unused)
  }
  is_filled <- function(columns, sample) {
    shares <- Map(`+`, sample$moments$means[columns], sample$moments$origin[columns])
    any(abs(unlist(shares)) > 1e-12) && !is_unused(columns, sample)
  }
  in_samples <- function(test) lapply(trial$samples, function(s) labels[vapply(marks, test, NA, s)])
  trial$imputed <- intersect(labels, unlist(in_samples(is_filled)))
  unused <- Reduce(intersect, lapply(trial$samples, `[[`, "unused")) + 1
  trial$unused_terms <- setdiff(source$covariates$terms[unused], NA)
  left_out <- in_samples(is_unused)
  trial$notices <- c(
    trial$notices, if (length(trial$imputed) > 0) notice("imputed", covariates = trial$imputed),
    notices_by_estimate(comparison_names(trial), function(i) {
      comparison <- trial$comparisons[[i]]
      others <- trial$own_covariates[[comparison$measure]]$lacking
      is_other <- vapply(marks, function(columns) all(columns %in% others), NA)
      own <- setdiff(left_out[[comparison$sample]], labels[is_other])
      if (length(own) > 0) notice("gaps_by_arm", covariates = own)
    })
  )
  trial$samples <- with_sample_fills(trial$samples, source$fills(), recipe, keys)
  trial
}

# A baseline table undoes the filling, so each sample keeps each column's fill in each block.
with_sample_fills <- function(samples, fills, recipe, keys) {
  inputs <- as.character(ifelse(diff(c(0, recipe$ends)) == 1, recipe$inputs[recipe$ends], NA))
  subgroups <- rep_len(keys$subgroup, length(samples))
  Map(function(sample, subgroup) {
    own <- which(fills$subgroup == subgroup)
    groups <- own[match(keys$block, fills$block[own])]
    sample$fills <- lapply(inputs, function(input) {
      as.numeric(finite_or_zero(fills$values[[input]][groups]))
    })
    sample
  }, samples, subgroups)
}

# Whether any estimate is adjusted for a covariate.
is_adjusted <- function(trial) length(adjusting_terms(trial)) > 0

adjusting_terms <- function(trial) setdiff(trial$labels$covariates, trial$unused_terms)
