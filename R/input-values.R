# Evaluates references in a data frame, and checks the columns that must be numbers.

# `bound` has values for names that are not in the data; see read_ingredients().
evaluate_reference <- function(reference, data, bound = list()) {
  expr <- reference$expr
  name <- if (is.call(expr)) unwrapped(rlang::quo_squash(expr), "I") else expr
  value <- if (is.name(expr) || is.name(name) && as.character(name) %in% names(data)) {
    data_column(as.character(name), data)
  } else {
    without_user_missing(if (is.call(expr)) evaluate_call(reference, data, bound) else expr)
  }
  as_column(value, reference$label, nrow(data))
}

as_column <- function(value, label, rows) {
  if (is.null(value)) abort(code(label), " is NULL. Check its spelling.")
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (!is.atomic(value) || is.complex(value) || is.raw(value)) {
    abort(
      code(label), " must hold numbers, text or a factor, but is of class ",
      class(value)[1], ". Convert it, for example with unlist()."
    )
  }
  value <- own_numbers(value, label)
  if (NCOL(value) == 0) abort(code(label), " has no columns. Remove it.")
  if (NROW(value) != rows) {
    abort(
      code(label), " has ", counted(NROW(value), "value"), ", but `data` has ",
      counted(rows, "row"), ". Give one column of `data`."
    )
  }
  value
}

# A class may store something other than its value: a lubridate period stores its seconds apart
# from its minutes. Only as.numeric() knows, and for an S4 class only once its package is loaded.
own_numbers <- function(x, label) {
  known <- c("factor", "integer64", "haven_labelled", "Date", "POSIXct", "difftime", "Surv")
  if (!is.object(x) || inherits(x, known) || !typeof(x) %in% c("double", "integer")) {
    return(x)
  }
  package <- setdiff(attr(class(x), "package"), ".GlobalEnv")
  if (length(package) > 0) need_package(package, code(label))
  numbers <- tryCatch(as.numeric(x), error = function(cause) {
    abort(code(label), " is of class ", class(x)[1], ". Convert it to plain numbers.")
  })
  if (!isS4(x) && identical(numbers, as.numeric(unclass(x)))) {
    return(x)
  }
  structure(numbers, dim = dim(x))
}

data_column <- function(name, data) {
  found <- sum(names(data) == name, na.rm = TRUE)
  if (found == 0) abort_no_column(name, names(data))
  if (found > 1) abort("`data` has several columns named ", code(name), ". Rename them.")
  without_user_missing(.subset2(data, name))
}

# SPSS files mark some values as missing without replacing them.
without_user_missing <- function(x) {
  values <- attr(x, "na_values", exact = TRUE)
  range <- attr(x, "na_range", exact = TRUE)
  if (is.null(values) && is.null(range)) {
    return(x)
  }
  plain <- as.vector(unclass(x))
  plain[plain %in% values] <- NA
  if (!is.null(range)) plain[which(plain >= range[1] & plain <= range[2])] <- NA
  structure(plain, labels = attr(x, "labels", exact = TRUE), class = class(x)[-1])
}

evaluate_call <- function(reference, data, bound) {
  used <- all.vars(reference$expr)
  names <- if (".data" %in% used) unique(names(data)) else intersect(used, names(data))
  mask <- lapply(c(lapply(stats::setNames(nm = names), data_column, data), bound), computable)
  expr <- with_operands(reference$expr, reference$env, c(names(data), names(bound)))
  run <- function(mask) {
    if (rlang::is_quosure(expr)) rlang::eval_tidy(expr, mask) else eval(expr, mask, reference$env)
  }
  value <- tryCatch(run(mask), error = function(cause) {
    value <- tryCatch(on_complete_rows(run, mask), error = function(again) NULL)
    value %||% abort_call(reference, cause, mask[names], c(names(data), names(bound)))
  })
  # Unless haven is loaded, arithmetic keeps labels that no longer fit the values.
  if (!is.null(value_labels(value)) && is_arithmetic(reference$expr)) {
    value <- as.vector(unclass(value))
  }
  value
}

is_arithmetic <- function(expr) {
  is_call_to(unwrapped(rlang::quo_squash(expr), c("(", "I")), arithmetic)
}

integer64_numbers <- function(x) {
  need_package("bit64", "An integer64 column")
  suppressWarnings(as.double(x))
}

# Functions such as poly() refuse missing values.
on_complete_rows <- function(run, mask) {
  complete <- do.call(stats::complete.cases, unname(mask))
  value <- run(lapply(mask, function(x) x[complete]))
  back <- match(seq_along(complete), which(complete))
  if (is.matrix(value)) value[back, , drop = FALSE] else value[back]
}

abort_call <- function(reference, cause, mask, columns) {
  if (is_call_to(reference$expr, "Surv") && !exists("Surv", reference$env)) {
    abort("`Surv()` is in the package survival. Write `survival::Surv()`, or attach that package.")
  }
  for (name in names(mask)) {
    x <- mask[[name]]
    if (is_categorical(x)) check_not_numbers(x, name, "The column")
    if (is.numeric(x)) check_finite(x, name)
  }
  expr <- rlang::quo_squash(reference$expr)
  abort_unevaluated(expr, cause, columns, code(reference$label), reference$env)
}

# An outcome or a weight, as a bare vector of doubles, integers or logicals.
as_numbers <- function(x, label, role) {
  check_not_pseudo(x, label, role)
  if (is_categorical(x)) abort_not_numbers(x, label, role)
  if (has_columns(x)) {
    abort(
      "The ", role, " ", code(label), " has ", NCOL(x), " columns. Give one",
      if (role == "outcome") ", or list several as cbind(y1, y2)", "."
    )
  }
  bare_numbers(x)
}

has_columns <- function(x) length(dim(x)) > 1 && ncol(x) != 1

bare_numbers <- function(x) {
  if (inherits(x, "integer64")) integer64_numbers(x) else unclass(own_numbers(x, class(x)[1]))
}

check_finite <- function(x, label, chosen = TRUE) {
  rows <- which(is.infinite(x) & chosen)
  if (length(rows) > 0) abort_infinite(label, named("row", rows))
}

abort_infinite <- function(label, where) {
  abort(
    code(label), " is infinite in ", where, ". Correct those values or set them to NA; log(0) and ",
    "division by zero are common causes."
  )
}

abort_subset <- function(label) {
  abort(
    "`subset` must be TRUE or FALSE for each row, as in `subset = grade == 3`, but ", code(label),
    " is not. If it holds 0 and 1, add `== 1`."
  )
}
