# What the study leaves out, and why. Every other export, option and choice must be in a case.

not_estimators <- c(
  assign_clusters = "It assigns clusters, before there are outcomes.",
  detectable_effect = "It plans a trial; tools/power-study.R checks it.",
  required_clusters = "It plans a trial; tools/power-study.R checks it.",
  stepped_wedge = "It writes a schedule.",
  crossover = "It writes a schedule.",
  population_ate = "It computes from both potential outcomes, and so has nothing to estimate.",
  simulate_collinearity = "It simulates.",
  simulate_coverage = "It simulates.",
  simulate_trial = "It simulates.",
  diagnose_ate = "It describes the sample at hand, with no interval or test.",
  tipping_point = "It asks what a fit would give if the lost differed, which a test refits.",
  format_effect = "It writes out results that are in the study.",
  protocol_text = "It words a plan or an assignment.",
  report_ate = "It writes out results that are in the study.",
  glance = "It reads a result.",
  tidy = "It reads a result."
)

# A name with a colon is of one function's option.
inert_options <- c(
  "describe_trial:periods" = "It gives counts and ICCs, with no interval or test.",
  "describe_trial:baseline" = "It applies with `periods`, and so changes only counts and ICCs.",
  persons = "It changes only who is counted.",
  reasons = "It gives counts.",
  nest = "It says how the clusters' ids are read.",
  clearinghouse = "It changes only what is printed.",
  labels = "It changes only the wording.",
  title = "It changes only the wording.",
  layout = "It arranges the same numbers.",
  columns = "It chooses among the same numbers.",
  digits = "It rounds the same numbers.",
  stars = "It marks the same p-values.",
  file = "It says where a table is written.",
  overwrite = "It says where a table is written.",
  ... = "It takes the fits, or nothing."
)

# Options whose choices are not in a signature. Each call gives "?", so that its refusal lists them.
unlisted_choices <- alist(
  test_heterogeneity(estimate_ate(y ~ arm), across = "?"),
  estimate_ate(outcome_index(y, y2, method = "?") ~ arm),
  estimate_ate(outcome_index(y, y2, standardize = "?") ~ arm)
)

# Every call that the quick form makes, with its arguments named.
studied_calls <- function(cases) {
  quick <- Filter(function(case) nrow(case$quick) > 0, cases)
  calls <- unlist(lapply(quick, function(case) calls_within(complete_call(case, !case$alone))))
  lapply(calls, function(call) {
    exported <- function_name(call) %in% getNamespaceExports("designate")
    if (exported) match.call(getExportedValue("designate", function_name(call)), call) else call
  })
}

function_name <- function(call) deparse1(call[[1]])

# A call that leaves an option out takes its first choice.
unstudied_choices <- function(calls, name, option, choices) {
  own <- Filter(function(call) function_name(call) == name, calls)
  taken <- lapply(own, function(call) option_of(call, option, choices[1]))
  sprintf("%s(%s = \"%s\")", name, option, setdiff(choices, taken))
}

unstudied_options <- function(calls, name) {
  defaults <- formals(getExportedValue("designate", name))
  defaults <- defaults[setdiff(names(defaults), sub(paste0(name, ":"), "", names(inert_options)))]
  given <- unlist(lapply(Filter(function(call) function_name(call) == name, calls), names))
  unlist(lapply(names(defaults), function(option) {
    if (is.call(defaults[[option]]) && function_name(defaults[[option]]) == "c") {
      unstudied_choices(calls, name, option, eval(defaults[[option]]))
    } else if (!option %in% given) {
      sprintf("%s(%s = )", name, option)
    }
  }))
}

unstudied_unlisted_choices <- function(calls, probe) {
  case <- list(call = probe)
  refusal <- tryCatch(
    analyse(case, drawn_populations("two_arms", 1)$none, 1L), designate_error = conditionMessage
  )
  choices <- gsub("\"", "", regmatches(refusal, gregexpr("\"[a-z_-]+\"", refusal))[[1]])
  stopifnot(length(choices) > 1)
  is_probe <- function(argument) identical(argument, "?")
  asking <- Find(function(call) any(vapply(call, is_probe, NA)), calls_within(probe))
  option <- names(Filter(is_probe, as.list(asking)))
  unstudied_choices(calls, function_name(asking), option, choices)
}

# The exports, options and choices that are neither in a case nor listed above.
unstudied <- function(cases) {
  calls <- studied_calls(cases)
  estimators <- setdiff(getNamespaceExports("designate"), names(not_estimators))
  studied <- intersect(estimators, vapply(calls, function_name, ""))
  as.character(unlist(c(
    sprintf("%s()", setdiff(estimators, studied)),
    lapply(studied, unstudied_options, calls = calls),
    lapply(unlisted_choices, unstudied_unlisted_choices, calls = calls)
  )))
}
