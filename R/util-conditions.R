# Errors and warnings, and the wording that they share.

abort <- function(..., class = NULL) {
  local_plain_numbers()
  stop(errorCondition(paste0(...), class = c(class, "designate_error")))
}

warn <- function(...) {
  local_plain_numbers()
  warning(warningCondition(paste0(...), class = "designate_warning"))
}

code <- function(x) paste0("`", x, "`")

quoted <- function(x) paste0("\"", x, "\"")

capitalized <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

# "a, b and c", or "a, b, c and 4 more".
listed <- function(x, most = 5, last = "and") {
  if (length(x) > most + 1) {
    x <- c(x[seq_len(most)], paste(counted(length(x) - most), "more"))
  }
  if (length(x) < 2) {
    return(paste(x, collapse = ""))
  }
  paste(paste(x[-length(x)], collapse = ", "), last, x[length(x)])
}

counted <- function(n, noun = NULL) {
  number <- gsub("(?<=\\d)(?=(\\d{3})+$)", ",", sprintf("%.0f", as.numeric(n)), perl = TRUE)
  if (is.null(noun)) number else paste0(number, " ", noun, ifelse(n == 1, "", "s"))
}

# "block 3", or "blocks 3, 4 and 9".
named <- function(noun, values) {
  shown <- as_text(utils::head(values, 6))
  if (!is.numeric(values)) shown <- quoted(shown)
  paste0(noun, if (length(values) > 1) "s", " ", listed(shown[seq_along(values)]))
}

as_text <- function(x) {
  if (!is.numeric(x) || inherits(x, "integer64")) {
    return(as.character(x))
  }
  text <- sprintf("%.0f", as.numeric(x))
  others <- is.na(x) | x != round(x)
  if (any(others)) {
    local_plain_numbers()
    text[others] <- as.character(x[others])
  }
  text
}

percent <- function(x, digits = 0) {
  ifelse(is.na(x), "NA", paste0(share_words(x, decimals = digits), "%"))
}

#' @importFrom rlang %||%
NULL

# A data frame without the checks of data.frame(), which cost more than a small fit does.
new_frame <- function(columns) {
  attributes(columns) <- list(
    names = names(columns), class = "data.frame", row.names = .set_row_names(length(columns[[1]]))
  )
  columns
}

# One field of each item, or `missing` where an item lacks it. `missing` also sets the type.
pluck <- function(items, name, missing) {
  vapply(items, function(item) item[[name]] %||% missing, missing, USE.NAMES = FALSE)
}

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(purpose, " needs the package ", package, ". Run install.packages(", quoted(package), ").")
  }
}
