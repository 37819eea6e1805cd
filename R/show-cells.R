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

figure_ratio <- function(x) figure_like(x, pmin(x, 1), ifelse(x < 0.995 & !is.na(x), 2, 3))

figure_count <- function(x) ifelse(is.na(x), no_figure, counted(x))

figure_p <- function(p) ifelse(is.na(p), no_figure, format_p(p))

p_words <- function(p) ifelse(p < 0.001, "p < 0.001", paste("p =", format_p(p)))

bracketed <- function(first, second) {
  ifelse(first == no_figure, no_figure, paste0(first, "\n(", second, ")"))
}

interval_cell <- function(estimate, low, high, figure) {
  bracketed(figure(estimate), ifelse(is.na(low), no_figure, paste(figure(low), "to", figure(high))))
}

mean_cell <- function(mean, sd, scale) {
  bracketed(figure_like(mean, scale, 3), figure_like(sd, scale, 3))
}

share_words <- function(share) figure_fixed(100 * share, 1)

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
