# Numbers and tables as text.

format_number <- function(x, digits = 3) {
  format_like(x, x, digits)
}

# Shows x to the decimal place at which `scale` has `digits` significant digits.
format_like <- function(x, scale, digits = 3) {
  scale <- abs(ifelse(is.finite(scale) & scale != 0, scale, x))
  magnitude <- floor(log10(signif(ifelse(is.finite(scale) & scale != 0, scale, 100), digits)))
  decimals <- as.integer(pmax(0, digits - 1 - magnitude))
  text <- sprintf("%.*f", pmin(decimals, 20L), as.numeric(x))
  extreme <- is.finite(x) & x != 0 & (decimals > 7 | abs(x) >= 1e12)
  text[extreme] <- sprintf("%.*e", as.integer(digits - 1), x[extreme])
  text[x %in% 0 & decimals > 7] <- "0"
  sub("^-(0[.]?0*)$", "\\1", text)
}

# The scale whose second digit shows the width of an interval, unless that is unknown or is noise.
width_scale <- function(low, high) {
  if (is.null(low)) NA else ifelse(high - low > 1e-7, 3 * (high - low), NA)
}

format_p <- function(p) {
  ifelse(!is.na(p) & p < 0.001, "<0.001", sprintf("%.3f", as.numeric(p)))
}

id_columns <- c("block", "cluster")
effect_columns <- c("estimate", "std.error", "conf.low", "conf.high")

# In these columns each row has its own units, and so its own number of decimals.
own_units <- "(^|_)(mean|sd)$|^(slope|between|within|pooled|itt|effect|estimate|ar[.].*)$"

format_column <- function(table, name) {
  x <- table[[name]]
  if (!is.numeric(x) || name %in% id_columns) {
    return(ifelse(is.na(x), "", gsub("[[:cntrl:]]+", " ", as_text(x))))
  }
  if (grepl("p[.]value$", name)) {
    return(format_p(x))
  }
  if (name %in% c("ratio", effect_columns) && "ratio" %in% names(table)) {
    return(format_like(x, pmin(x, width_scale(table$conf.low, table$conf.high) * 10, na.rm = TRUE)))
  }
  spread <- table[["std.error"]] %||% ((table[["conf.high"]] - table[["conf.low"]]) / 4)
  if (name %in% effect_columns && length(spread) > 0) {
    return(format_like(x, spread))
  }
  format_plain_column(x, name)
}

format_plain_column <- function(x, name) {
  if (all(x == round(x) & abs(x) < 1e12, na.rm = TRUE)) {
    return(sprintf("%.0f", as.numeric(x)))
  }
  if (name %in% c("df", "df.residual")) {
    return(sprintf("%.1f", x))
  }
  if (grepl(own_units, name)) {
    return(format_number(x, 3 + endsWith(name, "mean")))
  }
  format_like(x, rep(max(0, abs(x[is.finite(x)])), length(x)))
}

# Writes a table's means as dates, in the rows that have a `calendar`.
with_dates <- function(table, calendar) {
  for (name in if (!all(is.na(calendar))) grep("mean$", names(table), value = TRUE)) {
    table[[name]] <- first_known(date_text(table[[name]], calendar), format_column(table, name))
  }
  table
}

format_table <- function(table, alpha = NULL) {
  cells <- lapply(stats::setNames(nm = names(table)), format_column, table = table)
  right <- vapply(table, is.numeric, NA)
  if (!is.null(alpha) && all(c("conf.low", "conf.high") %in% names(cells))) {
    cells$conf.low <- ifelse(
      is.na(table$conf.low), "NA", paste0("[", cells$conf.low, ", ", cells$conf.high, "]")
    )
    right <- right[names(cells) != "conf.high"]
    cells$conf.high <- NULL
    names(cells)[names(cells) == "conf.low"] <- level_words(alpha)
  }
  structure(cells, right = unname(right))
}
