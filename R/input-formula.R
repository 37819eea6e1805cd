# The outcome formula and the covariates' formula, as references.

# `formula` may be a call that makes a fit. An error from that call is passed on unchanged.
formula_argument <- function(frame) {
  withCallingHandlers(get("formula", frame), error = function(cause) {
    if (inherits(cause, "designate_error")) stop(cause)
    abort("`formula` must be a formula, such as score ~ treatment: ", conditionMessage(cause), ".")
  })
}

read_formula <- function(frame) {
  formula <- formula_argument(frame)
  if (is.character(formula) && length(formula) == 1) {
    formula <- tryCatch(stats::as.formula(formula, parent_of(frame)), error = function(cause) NULL)
  }
  if (!inherits(formula, "formula")) {
    abort(
      "`formula` must be a formula, such as score ~ treatment.",
      if (is.data.frame(formula)) " The data come second; in a pipe, write `data = _`."
    )
  }
  formula
}

# The formula with every column written by its name, as a fit keeps it.
plain_formula <- function(formula, columns) {
  env <- environment(formula)
  sides <- lapply(as.list(unclass(formula))[-1], unembrace, env)
  if (length(sides) == 2) sides[[1]] <- expand_outcomes(sides[[1]], env, columns)
  list(expr = as.call(c(quote(`~`), sides)), env = env)
}

parse_outcomes <- function(formula) {
  if (length(formula$expr) < 3) {
    return(list())
  }
  left <- formula$expr[[2]]
  exprs <- if (lists_outcomes(left)) as.list(left)[-1] else list(left)
  if (any(vapply(exprs, has_call_to, NA, "visits"))) {
    abort("visits() stands alone on the left of `formula`. Give each outcome a fit of its own.")
  }
  argument_references(exprs, formula$env, "`formula`", "The outcome ")
}

check_no_stray_comma <- function(exprs) {
  if (any(vapply(exprs, rlang::is_missing, NA))) abort("`formula` has a stray comma.")
}

# A reference for each argument of a call, labelled by its name if it has one. `place` and `noun`
# are for the error about one that is repeated.
argument_references <- function(exprs, env, place, noun = NULL) {
  check_no_stray_comma(exprs)
  given <- names(exprs) %||% character(length(exprs))
  references <- lapply(seq_along(exprs), function(i) {
    new_reference(exprs[[i]], env, if (nzchar(given[i])) given[i])
  })
  labels <- pluck(references, "label", "")
  if (anyDuplicated(labels)) {
    abort(noun, code(labels[duplicated(labels)][1]), " is given twice in ", place, ".")
  }
  references
}

parse_treatment <- function(formula, columns) {
  env <- formula$env
  right <- formula$expr[[length(formula$expr)]]
  if (is_crossing(unwrapped(right, "("))) {
    return(crossed_reference(unwrapped(right, "("), env, columns))
  }
  if (is_call_to(right, c("+", "*", ":", "|", "-", "/")) || identical(right, quote(.)) ||
    joins_columns(right, columns)) {
    abort_several_terms(right, columns)
  }
  if (!is.language(right)) abort("The right of `~` must name the treatment column.")
  new_reference(right, env)
}

abort_several_terms <- function(right, columns) {
  check_no_special_term(right, "The right of `~` takes the treatment alone")
  used <- intersect(all.vars(right), columns)
  crossed <- if (length(used) > 1) {
    deparse1(as.call(lapply(c("arms", used), as.name)))
  } else {
    "arms(a, b)"
  }
  abort(
    "The right of `~` takes the treatment alone, but has ", code(deparse1(right)), ". If each ",
    "column marks an arm, or is a factor of a factorial design, write ", code(crossed), ". Give ",
    "baseline variables as `covariates = ~ ...`, strata as `blocks` and subgroups as `by`.",
    if (length(used) == 2 && any(c("*", ":") %in% all.names(right))) {
      paste0(
        " If ", code(used[2]), " marks the rounds after treatment began, give the arm alone, with ",
        code(paste("periods =", as_code(used[2]))), " and the earlier round as `baseline`."
      )
    }
  )
}

# The arguments that take what other packages write as terms of a formula.
special_terms <- c(
  cluster = "clusters", frailty = "clusters", Error = "clusters", `|` = "clusters",
  `||` = "clusters", strata = "blocks", offset = "exposure"
)

check_no_special_term <- function(expr, rule) {
  if (is_call_to(expr, names(special_terms))) {
    argument <- special_terms[[rlang::call_name(expr)]]
    # In `arm | site`, the sites are fixed effects.
    if (length(expr) == 3 && length(all.vars(expr[[2]])) > 0 && !"1" %in% as.character(expr[[2]])) {
      argument <- "blocks"
    }
    column <- unwrapped(expr[[length(expr)]], "log")
    if (is_call_to(column, "/")) column <- column[[3]]
    abort(
      rule, ", but has ", code(deparse1(expr)), ". Give that as ",
      code(paste(argument, "=", deparse1(column, backtick = TRUE))),
      if (argument == "clusters") ", or as `blocks` if treatment was assigned within them",
      if (argument == "blocks") ", or as `clusters` if whole ones were assigned", "."
    )
  }
  if (is_call_to(expr, c("+", "("))) lapply(as.list(expr)[-1], check_no_special_term, rule)
}

# The value of an argument that lists covariates. In {{ }}, a column hides a variable.
covariates_argument <- function(name, frame, columns) {
  expr <- do.call(substitute, list(as.name(name), frame))
  check_spelling(covariates_value(expr, name, frame, columns), name, frame)
}

covariates_value <- function(expr, name, frame, columns) {
  if (!is_embraced(expr)) {
    return(tryCatch(frame[[name]], error = function(cause) NA))
  }
  quosure <- quosure_of(as.name(name), frame)
  expr <- rlang::quo_squash(quosure)
  terms <- rlang::new_formula(NULL, expr, rlang::quo_get_env(quosure))
  if (uses_columns(expr, columns)) {
    return(terms)
  }
  tryCatch(rlang::eval_tidy(quosure), error = function(cause) terms)
}

# The covariates' variables, and for each term which variables it multiplies. In `coding`, 1 marks
# a variable that drops its first level, and 2 one that keeps it, as in terms().
parse_covariates <- function(covariates, columns) {
  if (is.null(covariates)) {
    return(no_covariates)
  }
  if (is.character(covariates)) {
    symbols <- lapply(covariates, column_symbol, columns)
    covariates <- eval(call("~", Reduce(function(a, b) call("+", a, b), symbols, 1)), baseenv())
  }
  covariate_terms(covariates)
}

no_covariates <- list(variables = list(), coding = matrix(0, 0, 0))

covariate_terms <- function(covariates) {
  if (!inherits(covariates, "formula") || length(covariates) != 2) {
    abort("`covariates` must be a one-sided formula, such as ~ pretest + factor(grade).")
  }
  env <- environment(covariates)
  right <- unembrace(covariates[[2]], env)
  if (is_call_to(right, "~")) right <- right[[2]]
  if (any(all.vars(right) == ".") || has_call_to(right, "offset")) {
    abort("`covariates` takes no `.` and no offset(). Name each covariate.")
  }
  check_no_inner_index(right)
  check_no_special_term(right, "`covariates` takes baseline variables")
  terms <- withCallingHandlers(
    stats::terms(eval(call("~", call("+", right, 1)))),
    error = function(cause) abort("`covariates` is not a valid formula: ", conditionMessage(cause))
  )
  coding <- attr(terms, "factors")
  if (length(coding) == 0) {
    return(no_covariates)
  }
  used <- rowSums(coding) > 0
  variables <- as.list(attr(terms, "variables"))[-1][used]
  list(
    variables = lapply(variables, new_reference, env), env = env,
    coding = coding[used, , drop = FALSE],
    expr = call("~", right)
  )
}
