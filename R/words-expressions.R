# Covariates and subsets that were written as R code, in words that a paper's reader can follow.

# A term may be a product of several variables.
covariate_words <- function(trial, terms) {
  trial$suffixes <- trial$suffixes %||% name_suffixes(list(trial))
  vapply(terms, USE.NAMES = FALSE, FUN.VALUE = "", function(term) {
    paste(code_words(trial, term_parts(term, trial)), collapse = " \u00d7 ")
  })
}

# Code that has a label goes by that, and code that has no words here is left as it was written.
code_words <- function(trial, texts) {
  vapply(texts, USE.NAMES = FALSE, FUN.VALUE = "", function(text) {
    call <- tryCatch(str2lang(text), error = function(cause) NULL)
    plain <- is.call(call) && is.null(label_record(trial, text)$label)
    (if (plain) call_words(call, trial)) %||% variable_words(trial, text)
  })
}

# The words around a function's first argument.
function_words <- c(
  I = "%s", factor = "%s", as.factor = "%s", as_factor = "%s", ordered = "%s", scale = "%s",
  as.numeric = "%s", relevel = "%s", log = "log of %s", log2 = "log of %s", log10 = "log of %s",
  log1p = "log of %s + 1", sqrt = "square root of %s", poly = "a polynomial in %s",
  ns = "a spline in %s", bs = "a spline in %s", cut = "%s, in groups", is.na = "%s is missing",
  "(" = "(%s)", "!" = "not %s", "-" = "-%s"
)

# These are words, since a figure's font may lack the signs.
operator_words <- c(
  "==" = "=", "!=" = "other than", "<" = "below", ">" = "above", "<=" = "at most",
  ">=" = "at least",
  "%in%" = "=", "&" = "and", "|" = "or", "+" = "+", "-" = "minus", "*" = "\u00d7", "/" = "/"
)

call_words <- function(call, trial) {
  name <- sub("^.*::", "", deparse1(call[[1]]))
  inner <- function(k) code_words(trial, deparse1(call[[k]], backtick = TRUE))
  if (length(call) == 3 && name %in% names(operator_words)) {
    values <- compared_values(call, trial)
    paste(inner(2), operator_words[[name]], values %||% inner(3))
  } else if (name == "^" && deparse1(call[[3]]) %in% 2:3) {
    paste(inner(2), c("squared", "cubed")[call[[3]] - 1])
  } else if (name == "!" && rlang::is_call(call[[2]], "is.na")) {
    sub("missing$", "known", inner(2))
  } else if (length(call) > 1 && name %in% names(function_words)) {
    sprintf(function_words[[name]], inner(2))
  }
}

# The labels of the constants with which a variable is compared, or NULL if they are not constants.
compared_values <- function(call, trial) {
  values <- if (rlang::is_call(call[[3]], "c")) as.list(call[[3]])[-1] else list(call[[3]])
  constant <- length(values) > 0 && all(vapply(values, is.atomic, NA))
  if (constant && rlang::is_call(call, c("==", "!=", "%in%"))) {
    column <- paste0("factor(", deparse1(call[[2]], backtick = TRUE), ")")
    listed(value_words(trial, column, vapply(values, as_text, "")), 20, "or")
  }
}

# The columns behind a term, so that `age` and `poly(age, 2)` are named once.
term_columns <- function(term) {
  call <- tryCatch(str2lang(term), error = function(cause) NULL)
  plain <- is.call(call) && !any(c("$", "[[", "[") %in% all.names(call))
  if (plain) vapply(all.vars(call), as_code, "", USE.NAMES = FALSE) else term
}
