# What mice::pool() and its like read from any result.

smallest_df <- function(df) -largest(-as.numeric(df))

#' @rdname designate-fit
#' @importFrom stats df.residual
#' @export
df.residual.designate_result <- function(object, ...) {
  table <- tidy(object)
  smallest_df(table[["df.residual"]] %||% table[["df"]])
}

#' @export
df.residual.designate_impacts <- function(object, ...) {
  smallest_df(unlist(lapply(results_in(object), function(x) x$estimates[["df"]])))
}

#' @export
glance.designate_result <- function(x, ...) new_frame(list(df.residual = df.residual(x)))

row_keys <- c(
  "outcome", "term", "subgroup", "block", "covariate", "period", "duration", "model", "level",
  "se_type"
)

# mice passes `parametric` to tidy(), and pools the rows that share a term. So there each row gets a
# term of its own.
for_pooling <- function(table, ...) {
  if (!"parametric" %in% ...names()) {
    return(table)
  }
  if (!all(c("estimate", "std.error", "df") %in% names(table))) {
    abort("This result cannot be pooled. Pool the fits, or a table such as contrast_effects().")
  }
  keys <- lapply(table[intersect(row_keys, names(table))], as_text)
  naming <- keys[keys_vary(keys) | names(keys) %in% c("term", "covariate")]
  table$term <- make.unique(do.call(paste, c(naming, sep = ":")))
  table
}
