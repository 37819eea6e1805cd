# The call that a fit keeps, and refitting from it.

# The call holds no data and no environment. It names columns, and has the values of variables.
# `values` has those of the arguments that are not columns.
portable_call <- function(call, roles, values) {
  references <- c(column_roles(roles), roles[c("covariates", "formula")])
  if (!is.null(roles$splits)) references$by$written <- splits_call(roles)
  if (!is.language(call$data)) call$data <- quote(`<data>`)
  for (name in setdiff(names(call)[-1], "data")) {
    reference <- references[[name]]
    call[name] <- list(if (name %in% names(references)) {
      reference$written %||% with_values(reference$expr, reference$env, roles$columns)
    } else {
      values[[name]]
    })
  }
  call
}

# nolint start: object_name_linter. The argument names are those of stats.
#' @rdname designate-fit
#' @export
update.designate_fit <- function(object, formula., ..., evaluate = TRUE) {
  object <- suppressWarnings(check_fit(object), "designate_warning")
  call <- object$call
  if (!missing(formula.)) {
    call$formula <- as.call(as.list(stats::update.formula(formula(object), formula.)))
  }
  changes <- as.list(substitute(list(...)))[-1]
  if (sum(nzchar(names(changes))) < length(changes)) abort("Name each argument to be changed.")
  call[names(changes)] <- changes
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  rescalable <- !lacks(object, c("outcome_range", "centring"))
  if (missing(formula.) && identical(names(changes), "scale") && rescalable) {
    scale <- eval(changes$scale, parent.frame())
    if (family_of(object)$gives_scale(object, scale)) {
      return(with_warnings(on_scale(object, scale)))
    }
  }
  again <- refit(call, parent.frame())
  if (!"data" %in% names(changes)) warn_if_data_changed(object$trial, again$trial, call, changes)
  again
}
# nolint end

refit <- function(call, env) {
  if (identical(call$data, quote(`<data>`))) {
    abort("A fit does not keep its rows, and this one's data had no name. Pass `data` again.")
  }
  call[[1]] <- call("::", quote(designate), call[[1]])
  eval(call, env)
}

warn_if_data_changed <- function(old, new, call, changes) {
  # An argument that is given again may hold other values under the same label.
  given <- unlist(new$labels[names(changes)])
  differing <- setdiff(differing_labels(old$fingerprints, new$fingerprints), given)
  what <- if (isTRUE(old$data_rows != new$data_rows)) {
    "as many rows"
  } else if (length(differing) > 0) {
    paste("the same", listed(code(differing)))
  }
  if (!is.null(what)) {
    warn(
      code(deparse1(call$data)), " no longer has ", what, " as when the fit was made, so the new ",
      "fit is on other data. Pass `data` to say which are meant."
    )
  }
}

# A matrix has several fingerprints under one label. Another machine may round them differently.
differing_labels <- function(old, new) {
  Filter(function(label) {
    before <- old[names(old) == label]
    is_known <- function(x) x %in% before || any(abs(x - before) <= 1e-14 * abs(x), na.rm = TRUE)
    !all(vapply(new[names(new) == label], is_known, NA))
  }, intersect(names(old), names(new)))
}
