# Numbers as the tables of a paper print them. In a cell, "\n" marks where it may fold.

with_commas <- function(text) {
  gsub("(?:\\G(?!^)|(?<![\\d.]))(\\d{1,3}?)(?=(\\d{3})+(?!\\d))", "\\1,", text, perl = TRUE)
}

no_figure <- "NA"

# To the decimal place at which `scale` has `digits` significant digits.
figure_like <- function(x, scale, digits = 2) {
  ifelse(is.na(x), no_figure, with_commas(format_like(x, scale, digits)))
}

figure_fixed <- function(x, decimals) figure_like(x, rep(10^-decimals, length(x)), 1)

figure_count <- function(x) ifelse(is.na(x), no_figure, counted(x))

figure_p <- function(p) ifelse(is.na(p), no_figure, format_p(p))

p_words <- function(p) ifelse(p < 0.001, "p < 0.001", paste("p =", format_p(p)))

bracketed <- function(first, second) {
  ifelse(first == no_figure, no_figure, paste0(first, "\n(", second, ")"))
}

interval_cell <- function(estimate, low, high, figure, point = figure(estimate)) {
  limits <- paste(figure(low), "to", figure(high))
  limits[low %in% -Inf & high %in% Inf] <- "unbounded"
  bracketed(point, ifelse(is.na(low), no_figure, limits))
}

# A mean is a date if it has a `calendar`. One that looks like a year has no comma.
figure_mean <- function(mean, scale, calendar = NA, digits = 3) {
  text <- figure_like(mean, scale, digits)
  years <- which(abs(mean - 2000) < 200 & first_known(scale, 0) < 50)
  text[years] <- sub(",", "", text[years], fixed = TRUE)
  first_known(date_text(mean, calendar), text)
}

# NA where there is no `calendar`.
date_text <- function(x, calendar) {
  as.character(mapply(x, calendar, USE.NAMES = FALSE, FUN = function(x, calendar) {
    if (is.na(calendar)) {
      NA
    } else if (calendar == "date") {
      format(.Date(round(x)))
    } else {
      format(.POSIXct(round(x), calendar), "%Y-%m-%d %H:%M:%S")
    }
  }))
}

mean_cell <- function(mean, sd, scale, calendar) {
  calendar <- rep_len(calendar, length(mean))
  seconds <- c(seconds = 1, minutes = 60, hours = 3600, days = 86400)
  unit <- seconds[ifelse(calendar %in% "date", 4, pmax(1, findInterval(scale, 2 * seconds)))]
  per <- ifelse(calendar %in% c(NA, "date"), 1, unit)
  bracketed(figure_mean(mean, scale, calendar), paste0(
    figure_like(sd / per, scale / per, 3),
    ifelse(is.na(calendar) | is.na(sd), "", paste0(" ", names(unit)))
  ))
}

# Within half a point of none or of all, percentages have enough decimals to show the gap to two
# digits. The shares in a row of `beside` all get the same number.
share_words <- function(share, beside = cbind(share), decimals = 1) {
  gaps <- pmin(abs(beside), abs(1 - beside))
  gap <- apply(replace(gaps, is.na(gaps) | gaps < 1e-8, 1), 1, min)
  scale <- ifelse(gap < 0.005, 100 * gap, 10^(1 - decimals))
  figure_like(100 * round(share, 12), rep_len(scale, length(share)))
}

unfolded <- function(text) gsub("\n", " ", text, fixed = TRUE)

unbroken <- function(text) gsub(" ", "\u00a0", text, fixed = TRUE)

true_minus <- function(text, sign = "\u2212") {
  gsub("(?<![\\w.])-(?=\\d)", sign, text, perl = TRUE)
}

# In digits, roughly, in a proportional font.
text_width <- function(text) {
  among <- function(pattern) nchar(text) - nchar(gsub(pattern, "", text))
  nchar(text, "width") - 0.48 * among("[] .,:;()/iljtfI[]") - 0.35 * among("r") +
    0.25 * among("[A-HK-Z]") + 0.5 * among("[mwMW%]")
}
