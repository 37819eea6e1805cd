# The call that a fit keeps, and refitting from it.

# The call holds no data and no environment. It names columns, and has the values of variables.
portable_call <- function(call, frame, roles) {
  call[[1]] <- if (is.null(roles$received)) quote(estimate_ate) else quote(estimate_cace)
  formula <- read_formula(frame)
  sides <- unembrace(call("~", formula[[2]], formula[[3]]), environment(formula))
  references <- c(roles$ids[c("clusters", "blocks", "by")], list(
    weights = roles$weights, subset = roles$subset, received = roles$received,
    exposure = roles$exposure, trials = roles$trials,
    covariates = roles$covariates, formula = list(expr = sides, env = environment(formula))
  ))
  if (!is.language(call$data)) call$data <- quote(`<data>`)
  for (name in setdiff(names(call)[-1], "data")) {
    reference <- references[[name]]
    call[name] <- list(if (name %in% names(references)) {
      reference$written %||% with_values(reference$expr, reference$env, roles$columns)
    } else {
      frame[[name]]
    })
  }
  call
}

# nolint start: object_name_linter. The argument names are those of stats.
#' @rdname designate-fit
#' @export
update.designate_fit <- function(object, formula., ..., evaluate = TRUE) {
  call <- check_fit(object)$call
  if (!missing(formula.)) {
    call$formula <- as.call(as.list(stats::update.formula(formula(object), formula.)))
  }
  changes <- as.list(substitute(list(...)))[-1]
  if (sum(nzchar(names(changes))) < length(changes)) abort("Name each argument to be changed.")
  call[names(changes)] <- changes
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  refit(object, call, parent.frame(), same_data = !"data" %in% names(changes))
}
# nolint end

refit <- function(fit, call, env, same_data) {
  if (identical(call$data, quote(`<data>`))) {
    abort("A fit does not keep its rows, and this one's data had no name. Pass `data` again.")
  }
  call[[1]] <- call("::", quote(designate), call[[1]])
  again <- eval(call, env)
  if (same_data && !identical(again$trial$data_rows, fit$trial$data_rows)) {
    warn(
      code(deparse1(call$data)), " no longer has as many rows as when the fit was made, so the ",
      "new fit is on other data. Pass `data` to say which are meant."
    )
  }
  again
}
