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

format_p <- function(p) {
  ifelse(!is.na(p) & p < 0.001, "<0.001", sprintf("%.3f", as.numeric(p)))
}

id_columns <- c("block", "cluster")
effect_columns <- c("estimate", "std.error", "conf.low", "conf.high")

format_column <- function(table, name) {
  x <- table[[name]]
  if (!is.numeric(x) || name %in% id_columns) {
    return(ifelse(is.na(x), "", gsub("[[:cntrl:]]+", " ", as_text(x))))
  }
  if (grepl("p[.]value$", name)) {
    return(format_p(x))
  }
  if (name %in% effect_columns && !is.null(table[["std.error"]])) {
    return(format_like(x, table$std.error))
  }
  if (all(x == round(x) & abs(x) < 1e12, na.rm = TRUE)) {
    return(sprintf("%.0f", as.numeric(x)))
  }
  if (name %in% c("df", "df.residual")) sprintf("%.1f", x) else format_number(x, 3 + grepl("_mean$", name))
}

format_table <- function(table, alpha = NULL) {
  cells <- lapply(stats::setNames(nm = names(table)), format_column, table = table)
  right <- vapply(table, is.numeric, NA)
  if (!is.null(alpha) && all(c("conf.low", "conf.high") %in% names(cells))) {
    cells$conf.low <- ifelse(is.na(table$conf.low), "NA", paste0("[", cells$conf.low, ", ", cells$conf.high, "]"))
    right <- right[names(cells) != "conf.high"]
    cells$conf.high <- NULL
    names(cells)[names(cells) == "conf.low"] <- paste0(signif(100 * (1 - alpha), 6), "% CI")
  }
  structure(cells, right = unname(right))
}
