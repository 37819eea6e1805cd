# Runs the cases, and judges their estimates and intervals.

# `bias` is in standard deviations of the estimate, and `misses` is a multiple of alpha: 7% and 6%
# for a 95% interval. Under the default methods every miss counts. Where a case names a method, as
# the user who asks for the paper's analysis does, a miss that comes with a notice does not.
tolerated <- list(default = c(bias = 0.25, misses = 1.4), named = c(bias = 0.15, misses = 1.2))
method_options <- c(
  "model", "se_type", "covariate_df", "collinearity", "bound", "missing_covariates",
  "standardize", "interval"
)
tolerated_gaps <- 0.05
# The chance that simulation error alone fails one check that is at its tolerance.
false_alarm <- 1e-4

# The notices that tell a user not to trust an interval or a test.
interval_notices <- "too short|leans on normality|standard error misses|may mislead|`standardize"

row_keys <- c(
  "term", "outcome", "subgroup", "block", "covariate", "model", "level", "se_type", "quantity"
)
row_values <- c("estimate", "conf.low", "conf.high", "p.value")

# One entry of the table in cases.R.
#
# call        The analysis. The data, clusters and blocks are added to the call with the formula.
# target      A function from targets.R.
# on          The populations.
# effects     The effects, of "none" and "known".
# quick       The populations of the quick form, or NULL. It takes only the last of the effects.
# quick_null  TRUE if the quick form is to take all the effects.
# read        Turns the result into rows with `estimate`, and with `conf.low` and `conf.high` or
#             else the `p.value` of a true null hypothesis.
# alone       TRUE if each draw needs its own call. Otherwise the draws are one call's subgroups.
# draws       The assignments in the quick form. The full form takes a multiple of them.
# owns_bias   Matches a notice that admits to the bias of a named method, which then passes if most
#             draws give it.
# vary, sets  Make a case of every combination of some options, or of each set of options.
study_case <- function(call, target = average_effect, on = "two_arms",
                       effects = names(study_effects), quick = on[1], quick_null = FALSE,
                       read = tidy, alone = FALSE, draws = 50, owns_bias = NULL, vary = NULL,
                       sets = list(list())) {
  call <- substitute(call)
  if (!is.null(vary)) sets <- .mapply(list, expand.grid(vary, stringsAsFactors = FALSE), NULL)
  runs <- function(population, effect) expand.grid(effect = effect, population = population)
  lapply(sets, function(options) {
    list(
      call = with_options(call, options), target = target, full = runs(on, effects),
      quick = runs(quick, if (quick_null) effects else utils::tail(effects, 1)), read = read,
      alone = alone, draws = draws, owns_bias = owns_bias
    )
  })
}

case_name <- function(case) gsub(" +", " ", deparse1(case$call))

holds_formula <- function(call) identical(call[[2]][[1]], quote(`~`))

# Options go to the outermost function that takes them all, and at last to the one with the formula.
with_options <- function(call, options) {
  taken <- names(formals(getExportedValue("designate", as.character(call[[1]]))))
  if (holds_formula(call) || all(names(options) %in% taken)) {
    return(as.call(c(as.list(call), options)))
  }
  call[[2]] <- with_options(call[[2]], options)
  call
}

complete_call <- function(case, shared) {
  design <- alist(data = trial, clusters = cluster, blocks = block, by = draw)
  own_data <- holds_formula(case$call) && !is.null(case$call$data)
  with_options(case$call, design[c(!own_data, TRUE, TRUE, shared)])
}

# A call and all the calls within it.
calls_within <- function(call) {
  if (is.call(call)) c(list(call), unlist(lapply(as.list(call)[-1], calls_within)))
}

# The named arguments of a case's calls, its formula, and the arm of rows that do not name one.
asked_by <- function(case) {
  calls <- calls_within(case$call)
  arguments <- unlist(lapply(calls, function(call) as.list(call)[nzchar(names(call))]), FALSE)
  formula <- Find(function(call) identical(call[[1]], quote(`~`)), calls)
  c(arguments, formula = formula, term = study_arms[2])
}

uses_defaults <- function(case) {
  !any(method_options %in% names(asked_by(case))) && !"compare_estimators" %in% all.names(case$call)
}

# The limits for a case, and the notices that excuse its misses and its bias.
standard_for <- function(case, population) {
  if (uses_defaults(case)) {
    c(as.list(tolerated$default), owns_misses = population$excuse, owns_bias = population$excuse)
  } else {
    c(as.list(tolerated$named), owns_misses = interval_notices, owns_bias = case$owns_bias)
  }
}

# The result for some draws, with the warnings that it gave.
analyse <- function(case, population, draws) {
  columns <- all.vars(case$call)
  # A name such as `rare_parts` stands for several columns.
  columns <- c(columns, unlist(mget(grep("_parts$", columns, value = TRUE), study_environment)))
  trial <- observed_trials(population, draws, columns)
  warnings <- character()
  result <- withCallingHandlers(
    eval(complete_call(case, length(draws) > 1), list(trial = trial), study_environment),
    designate_warning = function(warning) {
      warnings <<- c(warnings, conditionMessage(warning))
      invokeRestart("muffleWarning")
    }
  )
  list(result = result, warnings = warnings)
}

study_environment <- environment()

# All that a user is told about one draw. Shared draws merge their notices, so it is run alone.
told_about <- function(case, population, draw) {
  analysis <- analyse(case, population, draw)
  notices <- if (inherits(analysis$result, "designate_fit")) {
    summary(analysis$result)$notices
  } else {
    paste(trimws(utils::capture.output(print(analysis$result))), collapse = " ")
  }
  c(unlist(strsplit(analysis$warnings, "\n")), notices)
}

# A notice that names only other arms does not excuse this arm's miss.
warns_of_interval <- function(notices, pattern, term) {
  notices <- grep(pattern, notices, value = TRUE)
  naming <- function(arms) grepl(paste0("\\b(", paste(arms, collapse = "|"), ")\\b"), notices)
  if (!isTRUE(term %in% study_arms)) {
    return(length(notices) > 0)
  }
  any(naming(term) | !naming(study_arms[-1]))
}

# The rows of every draw. A draw that is refused has none, but a case that always is stops.
case_rows <- function(case, population, draws) {
  batches <- split(seq_len(draws), (seq_len(draws) - 1) %/% if (case$alone) 1 else 250)
  tables <- lapply(batches, function(batch) {
    tryCatch(designate_error = identity, {
      rows <- as.list(case$read(analyse(case, population, batch)$result))
      if (length(batch) > 1) {
        names(rows)[names(rows) == "subgroup"] <- "draw"
      } else {
        rows$draw <- rep(batch, length(rows[[1]]))
      }
      rows$draw <- as.integer(as.character(rows$draw))
      rows[intersect(c(row_keys, "draw", row_values), names(rows))]
    })
  })
  refused <- vapply(tables, inherits, NA, "error")
  if (all(refused)) stop(tables[[1]])
  list2DF(do.call(Map, c(list(c), unname(tables[!refused]))))
}

# Whether most of the first draws come with a notice.
mostly_told <- function(pattern, draws, told) {
  has_notice <- function(draw) any(grepl(pattern, told(draw)))
  !is.null(pattern) && mean(vapply(utils::head(draws, 10), has_notice, NA)) > 0.5
}

# The figures and the verdict for one row of a case's result, over all its draws.
judge <- function(rows, target, alpha, draws, told, standard) {
  missed <- if (is.null(rows$conf.low)) {
    rows$p.value <= alpha
  } else {
    target < rows$conf.low - 1e-9 | target > rows$conf.high + 1e-9
  }
  errors <- stats::na.omit(rows[["estimate"]] - target)
  made <- sum(!is.na(missed))
  bias <- if (length(errors) > 1) mean(errors) / max(stats::sd(errors), 1e-9) else NA
  biased <- isTRUE(abs(bias) > standard$bias + qt(1 - false_alarm / 2, made - 1) / sqrt(made))
  most <- qbinom(1 - false_alarm, made, standard$misses * alpha)
  misses <- rows$draw[which(missed)]
  counted <- length(misses)
  # Notices are slow to read, and matter only if there are too many misses.
  if (counted > most && !is.null(standard$owns_misses)) {
    excused <- function(draw) warns_of_interval(told(draw), standard$owns_misses, rows$term[1])
    counted <- sum(!vapply(misses, excused, NA))
  }
  failures <- c(
    bias = biased && !mostly_told(standard$owns_bias, rows$draw, told), misses = counted > most,
    `no result` = made < (1 - tolerated_gaps) * draws || !is.finite(target)
  )
  data.frame(
    target, alpha, draws = made, bias, misses = length(misses) / made, counted = counted / made,
    failure = paste(names(which(failures)), collapse = ", ")
  )
}

run_case <- function(case, population, draws) {
  set.seed(1)
  rows <- case_rows(case, population, draws)
  keys <- lapply(rows[intersect(row_keys, names(rows))], as.character)
  label <- do.call(paste, c(list(rep("", nrow(rows))), keys))
  asked <- asked_by(case)
  heard <- vector("list", draws)
  told <- function(draw) {
    if (is.null(heard[[draw]])) heard[[draw]] <<- c("", told_about(case, population, draw))
    heard[[draw]]
  }
  do.call(rbind, lapply(unique(label), function(one) {
    asked[names(keys)] <- lapply(keys, `[`, match(one, label))
    cbind(row = trimws(one), judge(
      rows[label == one, ], case$target(population, asked), option_of(asked, "alpha", 0.05), draws,
      told, standard_for(case, population)
    ))
  }))
}

looks_short <- function(figures) {
  limits <- tolerated$default
  any(
    figures$misses > limits[["misses"]] * figures$alpha, abs(figures$bias) > limits[["bias"]],
    na.rm = TRUE
  )
}

# A row of figures for each estimate of each case, in each population and under each effect. `bias`
# is in standard deviations of the estimate, and `failure` is empty where all is well. A default
# that looks short is run again, with `closer` times the draws. `show` gets each case's rows.
run_study <- function(cases, quick = TRUE, times = 1, closer = 1, show = identity) {
  runs_of <- function(case) lapply(case[[if (quick) "quick" else "full"]], as.character)
  cases <- Filter(function(case) length(runs_of(case)$effect) > 0, cases)
  most <- closer * times * max(vapply(cases, `[[`, 0, "draws"))
  used <- unique(unlist(lapply(cases, function(case) runs_of(case)$population)))
  populations <- sapply(used, drawn_populations, most, simplify = FALSE)
  run_one <- function(case, population, effect) {
    drawn <- populations[[population]][[effect]]
    default <- uses_defaults(case) && is.null(drawn$excuse)
    figures <- run_case(case, drawn, times * case$draws)
    if (closer > 1 && default && looks_short(figures)) {
      figures <- run_case(case, drawn, closer * times * case$draws)
    }
    cbind(case = case_name(case), default, population, effect, figures)
  }
  do.call(rbind, lapply(cases, function(case) {
    runs <- runs_of(case)
    figures <- do.call(rbind, unname(Map(run_one, list(case), runs$population, runs$effect)))
    show(figures)
    figures
  }))
}

describe_rows <- function(figures) {
  sprintf(
    "%s in %s, effect %s, row \"%s\": %s (bias %.2f SD; %.1f%% miss, %.1f%% count; %d draws)",
    figures$case, figures$population, figures$effect, figures$row, figures$failure, figures$bias,
    100 * figures$misses, 100 * figures$counted, figures$draws
  )
}

describe_failures <- function(figures) describe_rows(figures[nzchar(figures$failure), ])
