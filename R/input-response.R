# Reads `response` and visits(), which keep those without an outcome in the estimate. The engine
# makes the weights; see ResponseColumns.java.

is_visits <- function(expr) is_syntax(expr, "visits")

# The role of the predictors of response, or NULL if there are no response weights.
read_response <- function(frame, roles) {
  visits <- is_visits(roles$formula$expr[[2]])
  check_takes_visits(visits, frame)
  if (!exists("response", frame, inherits = FALSE)) {
    return(NULL)
  }
  given <- covariates_argument("response", frame, roles$columns)
  if (is.null(given) && !visits) {
    return(NULL)
  }
  if (!is.null(given) && !is.character(given) && !rlang::is_formula(given, lhs = FALSE)) {
    abort("`response` must be a one-sided formula, such as ~ age + distance, or ~1 for none.")
  }
  terms <- parse_covariates(given, roles$columns)
  for (measure in roles$measures) check_not_predictor(measure[[1]], terms, roles$columns)
  written <- with_values(terms$expr %||% quote(~1), terms$env, roles$columns)
  list(label = deparse1(written), written = written, terms = terms, visits = visits)
}

check_takes_visits <- function(visits, frame) {
  if (visits && exists("received", frame, inherits = FALSE)) {
    abort(
      "A complier effect cannot keep those who miss a visit. List the visits in cbind(), and each ",
      "uses those who were seen at it."
    )
  }
}

check_not_predictor <- function(outcome, terms, columns) {
  sources <- intersect(all.vars(outcome$expr), columns)
  if (length(sources) > 0 && all(sources %in% all.vars(terms$expr))) {
    abort(
      "The outcome ", code(outcome$label), " cannot predict its own loss. Remove it from ",
      "`response`; visits() uses the earlier visits by itself."
    )
  }
}

# What the engine needs, and the `facts` that the trial keeps. The predictors' columns follow the
# covariates'. `open(reference)` reads one more variable, and fills its gaps.
response_request <- function(roles, variables, covariates, open) {
  terms <- roles$response$terms
  extra <- expand_covariates(lapply(terms$variables, open), terms$coding)
  own <- covariates$recipe
  recipe <- Map(c, own, replace(extra$recipe, "ends", list(extra$recipe$ends + length(own$inputs))))
  # A predictor that is also one of an outcome's covariates counts once.
  left_out <- lapply(columns_left_out(roles, variables, covariates), function(others) {
    used <- covariates$names[!seq_along(covariates$names) %in% (others$columns + 1)]
    list(columns = c(others$columns, length(covariates$names) + which(extra$names %in% used) - 1))
  })
  list(
    predictors = recipe, left_out = left_out, visits = roles$response$visits,
    facts = list(
      columns = c(covariates$names, extra$names), terms = as.character(colnames(terms$coding)),
      visits = roles$response$visits
    )
  )
}
