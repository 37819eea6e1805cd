# The rows of impact_numbers() as text, in the units and to the digits that documents show.

is_percentage <- function(table) table$multiplier == 100

is_rate <- function(table) !is.na(table$per)

# Differences in risk are shown in percentage points, and rates per the power of ten that suits the
# commonest event.
display_units <- function(table) {
  rates <- table$typical[is_rate(table) & table$typical > 0]
  commonest <- if (any(rates > 0, na.rm = TRUE)) min(1, max(rates, na.rm = TRUE)) else 1
  per <- 10^max(0, -floor(log10(commonest)) + 1)
  ifelse(is_rate(table) & per > 10, per, table$multiplier)
}

# The scale that gives the user's `digits` decimals at `significant` digits, or else `automatic`.
digits_scale <- function(table, automatic, significant = 2) {
  first_known(10^(significant - 1 - table$digits), automatic)
}

# All the rows of an outcome have the decimals that its most precise one needs.
least_errors <- function(table) {
  errors <- replace(table$rounding_error, table$rounding_error %in% 0, NA)
  -stats::ave(-errors, unit_keys(table), FUN = largest)
}

outcome_sds <- function(table) stats::ave(table$control_sd, table$outcome, FUN = largest)

# All of a table's percentages have the same decimals. One rare outcome adds no more than one.
percentage_scale <- function(table) {
  shares <- cbind(table$treated_mean, table$control_mean)
  gaps <- pmin(abs(shares), abs(1 - shares))
  gaps <- 100 * apply(replace(gaps, is.na(gaps) | gaps < 1e-8, 1), 1, min)
  # One decimal serves a margin of error down to 0.3 points.
  margins <- 200 * least_errors(table)
  needed <- pmin(1, ifelse(gaps < 0.5, gaps, 1), margins / 0.3, na.rm = TRUE)
  needed <- needed[is_percentage(table)]
  min(max(needed, 0), max(min(needed, 1), 0.1))
}

# A difference is shown no more coarsely than the arms' own figures.
difference_figures <- function(x, table) {
  own <- outcome_sds(table) / 10
  own[own %in% 0 | table$arm_summary != "mean"] <- NA
  spread <- pmin(2 * display_units(table) * least_errors(table), own, na.rm = TRUE)
  spread[is_percentage(table)] <- percentage_scale(table)
  figure_like(display_units(table) * x, digits_scale(table, spread))
}

difference_cells <- function(table) {
  figure <- function(x) difference_figures(x, table)
  interval_cell(
    table$estimate, table$conf.low, table$conf.high, figure, point_figures(table, figure)
  )
}

is_bounds <- function(table) is.na(table$estimate) & !is.na(table$bound.low)

# Each row's estimate, or else its bounds.
point_figures <- function(table, figure) {
  bounds <- paste(figure(table$bound.low), "to", figure(table$bound.high))
  ifelse(is_bounds(table), bounds, figure(table$estimate))
}

# Ratios and effect sizes have two decimals, or more if their interval is too narrow to show in two.
unitless_figures <- function(x, table, name) {
  width <- width_scale(table[[paste0(name, ".low")]], table[[paste0(name, ".high")]])
  scale <- pmin(0.5, width, na.rm = TRUE)
  figure_like(x, digits_scale(table, if (name == "ratio") pmin(x, scale) else scale))
}

unitless_cells <- function(table, name) {
  limits <- table[paste0(name, c("", ".low", ".high"))]
  interval_cell(limits[[1]], limits[[2]], limits[[3]], \(x) unitless_figures(x, table, name))
}

ratio_cells <- function(table) unitless_cells(table, "ratio")

size_cells <- function(table) unitless_cells(table, "effect_size")

# Each effect on the scale that was fitted. Ratios lead with their letters among other measures.
fitted_cells <- function(table) {
  leads <- ratio_leads(table, !all(table$is_ratio))
  ifelse(table$is_ratio, paste0(leads, ratio_cells(table)), difference_cells(table))
}

ratio_leads <- function(table, mixed = FALSE) {
  mixed <- mixed || length(unique(table$ratio_name[table$is_ratio])) > 1
  ifelse(mixed & table$is_ratio, paste0(table$ratio_letters, " "), "")
}

difference_name <- function(table) {
  names <- unique(stats::na.omit(table$difference_name))
  capitalized(if (length(names) == 1) names else "difference")
}

fitted_name <- function(table) {
  ratios <- unique(table$ratio_name[table$is_ratio])
  capitalized(paste(collapse = " or ", c(
    if (!all(table$is_ratio)) difference_name(table[!table$is_ratio, ]),
    if (length(ratios) > 1) "ratio" else ratios
  )))
}

first_stage_cells <- function(table) {
  figure <- function(x) figure_like(x, table$first_stage.std.error)
  cells <- bracketed(figure(table$first_stage), figure(table$first_stage.std.error))
  replace(cells, is.na(table$first_stage), "")
}

f_cells <- function(table) {
  ifelse(is.na(table$f.statistic), "", figure_like(table$f.statistic, table$f.statistic))
}

# The ratio, or else the effect size. Where a table mixes them, each cell says which it is.
relative_effects <- function(table) {
  sized <- is.na(table$ratio_name) & !is.na(table$effect_size)
  names <- as.character(replace(table$ratio_name, sized, "effect size"))
  letters <- replace(table$ratio_letters, sized, "ES")
  distinct <- !duplicated(names) & !is.na(names)
  cells <- ifelse(sized, size_cells(table), ratio_cells(table))
  mixed <- sum(distinct) > 1
  list(
    measures = stats::setNames(names[distinct], letters[distinct]),
    cells = ifelse(is.na(names), "", if (mixed) paste(letters, cells) else cells),
    name = if (mixed) listed(letters[distinct], last = "or") else capitalized(names[distinct][1])
  )
}

p_value_columns <- function(table) {
  adjusted <- table[["adj.p.value"]]
  c(list(p = figure_p(table$p.value)), if (!all(is.na(adjusted))) {
    list("Adj. p" = ifelse(is.na(adjusted), "", figure_p(adjusted)))
  })
}

points_note <- "Differences between percentages are in percentage points."

rate_notes <- function(fits, per) {
  unique(vapply(Filter(function(fit) any(is_rate(fit$record)), fits), rate_words, "", per))
}

rate_words <- function(fit, per) {
  time <- variable_words(fit$trial, fit$record$per[1], with_unit = FALSE)
  paste0("Rates are per ", time_words(fit, per), " (", time, ").")
}

time_words <- function(fit, per) {
  units <- first_known(fit$record$per_unit[1], "units of time")
  if (per > 1) paste(counted(per), units) else sub("s\\b", "", units)
}
