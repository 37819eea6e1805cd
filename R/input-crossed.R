# A treatment made by crossing columns, as in y ~ arms(a, b).

is_crossing <- function(expr) is_syntax(expr, "arms")

crossed_reference <- function(expr, env, columns) {
  parts <- argument_references(as.list(expr)[-1], env, "arms()")
  valid <- vapply(parts, function(part) {
    length(all.vars(part$expr)) > 0 && !is_crossing(part$expr) && !joins_columns(part$expr, columns)
  }, NA)
  if (length(parts) == 0 || !all(valid)) {
    abort(
      "arms() takes columns, without quotes and separated by commas, as in arms(cash, training), ",
      "but `formula` has ", code(deparse1(expr)), "."
    )
  }
  c(new_reference(expr, env), list(parts = parts))
}

# Crosses coded columns of one length into a coded column, which is missing where any of them is.
# The first column changes fastest. Each of its `parts` keeps one value for each cell.
cross_coded <- function(parts, label) {
  cell <- 1
  cells <- 1
  for (part in parts) {
    position <- sorted_positions(part$values)
    cell <- sorted_positions(cell + cells * (position - 1))
    cells <- max(0, cell, na.rm = TRUE)
  }
  firsts <- match(seq_len(cells), cell)
  parts <- lapply(parts, function(part) {
    if (any(is.infinite(part$values[firsts]))) check_finite(part$values, part$label)
    part$values <- as.numeric(part$values[firsts])
    part$is_part <- TRUE
    part
  })
  names(parts) <- pluck(parts, "label", "")
  levels <- lapply(unname(parts), function(part) {
    sprintf("%s = %s", part$label, id_names(part, part$values))
  })
  list(
    values = cell, levels = do.call(paste, c(levels, sep = ", ")), label = label,
    is_factor = FALSE, parts = parts
  )
}

sorted_positions <- function(x) {
  found <- match_distinct(x)
  match(found$levels, sort(found$levels))[found$codes]
}

crossed_arms <- function(coded, keys, control) {
  if (length(keys) < 2) {
    return(list(keys = keys, names = coded$levels[keys]))
  }
  columns <- Map(crossed_column, coded$parts, part_controls(coded, control), list(keys))
  factors <- lapply(columns, `[[`, "factor")
  active <- vapply(factors, function(factor) as.integer(factor) > 1, logical(length(keys)))
  control <- which(rowSums(active) == 0)
  if (length(control) == 0) {
    abort(
      code(coded$label), " has no control arm: no row used has ",
      listed(code(paste(names(factors), "=", vapply(factors, function(f) levels(f)[1], "")))),
      ". Leave out the column that marks the control arm, if there is one, or set `control`."
    )
  }
  list(
    keys = keys, names = cell_names(columns, active), control = control, factors = factors,
    notices = unlist(lapply(unname(columns), `[[`, "notices"), recursive = FALSE)
  )
}

# One value is the control of every column.
part_controls <- function(coded, control) {
  labels <- names(coded$parts)
  if (is.null(names(control)) && length(control) <= 1) {
    return(rep(list(control), length(labels)))
  }
  if (is.null(names(control)) || !all(names(control) %in% labels) ||
    anyDuplicated(names(control))) {
    abort(
      "With arms(), `control` is a list that gives each column's control value by name, as in ",
      code(paste0("control = list(", labels[1], " = ...)")), ". The columns are ",
      listed(code(labels), 10), "."
    )
  }
  lapply(labels, function(label) if (label %in% names(control)) control[[label]])
}

crossed_column <- function(part, control, keys) {
  own <- part$values[keys]
  arms <- find_arms(part, own, control)
  if (is.null(arms$control)) {
    abort(
      code(part$label), " has only the ", named("value", arms$names), " in the rows used. ",
      "Leave it out of arms()."
    )
  }
  order <- c(arms$control, seq_along(arms$keys)[-arms$control])
  second <- folded(c(as_text(id_values(part, arms$keys))[order[2]], arms$names[order[2]]))
  first <- folded(as_text(id_values(part, arms$keys))[order[1]])
  list(
    label = part$label, notices = arms$notices,
    factor = structure(match(own, arms$keys[order]), levels = arms$names[order], class = "factor"),
    is_indicator = length(order) == 2 &&
      (first %in% c("0", "false") && second[1] %in% c("1", "true") || second[2] %in% on_words)
  )
}

on_words <- c("yes", "treated", "treatment", "intervention")

# Names each arm by what it receives, as in "cash + training". A level that would be ambiguous alone
# is written with its column, as in "dose = 2".
cell_names <- function(columns, active) {
  labels <- pluck(columns, "label", "")
  others <- unlist(lapply(columns, function(column) levels(column$factor)[-1]))
  unclear <- c(others[duplicated(others) | looks_numeric(others)], labels, "control", "FALSE")
  name <- function(in_full) {
    words <- vapply(columns, function(column) {
      level <- as.character(column$factor)
      if (column$is_indicator && !in_full) {
        rep(column$label, length(level))
      } else if (in_full || any(levels(column$factor)[-1] %in% unclear)) {
        paste(column$label, "=", level)
      } else {
        level
      }
    }, character(nrow(active)))
    vapply(seq_len(nrow(active)), function(arm) {
      if (any(active[arm, ])) paste(words[arm, active[arm, ]], collapse = " + ") else "control"
    }, "")
  }
  names <- name(in_full = FALSE)
  if (anyDuplicated(names)) name(in_full = TRUE) else names
}
