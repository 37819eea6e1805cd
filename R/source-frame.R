# A data frame as a source of rows. See trial-read.R for what a source provides.

frame_source <- function(data, roles, impute) {
  rows <- nrow(data)
  inputs <- list()
  labels <- character()
  columns <- list()
  # Returns the engine's number for a column. The column itself is not copied.
  register <- function(values, label) {
    inputs[[length(inputs) + 1]] <<- values
    labels[length(inputs)] <<- label
    length(inputs) - 1
  }
  # Keeps a column for frame_notices(), with the place of the input that will be registered next.
  read <- function(reference, role, column = read_column(reference, role, data)) {
    column[c("input", "owner")] <- list(length(inputs) + 1, reference)
    columns[[length(columns) + 1]] <<- column
    column$values
  }
  outcome <- function(reference) {
    role <- reference$role %||% "outcome"
    register(as_numbers(read(reference, role), reference$label, role), reference$label)
  }
  ids <- roles$ids
  for (name in names(ids)[lengths(ids) > 0]) {
    coded <- frame_id(ids[[name]], read, name)
    ids[[name]] <- c(coded, list(input = register(coded$values, coded$label)))
  }
  keys <- vapply(ids[names(id_roles)], function(id) id$input %||% -1, 0)
  amounts <- amount_inputs(roles, read, register)
  layout <- c(amounts, list(
    keys = keys,
    subset = if (is.null(roles$subset)) {
      -1
    } else {
      register(read(roles$subset, "subset", read_subset(roles$subset, data)), roles$subset$label)
    },
    measures = lapply(roles$measures, function(measure) {
      list(outcomes = as.numeric(unlist(lapply(measure, outcome))))
    })
  ))
  delayedAssign("chosen", if (layout$subset < 0) TRUE else inputs[[layout$subset + 1]] %in% TRUE)
  strata <- if (!is.null(ids$periods)) fold_periods(ids, chosen, roles$before)
  if (!is.null(strata)) {
    layout$keys[["blocks"]] <-
      if (is.null(strata$keys)) ids$periods$input else register(strata$keys, NA)
    if (!is.null(strata$arms)) layout$keys[["treatment"]] <- register(strata$arms, NA)
  }
  used <- function() {
    Reduce(function(rows, amount) rows & !amount %in% 0, inputs[unlist(amounts) + 1], chosen)
  }
  delayedAssign("groups", frame_fill_groups(inputs, layout, used(), rows, roles$one_fill))
  open <- function(reference, fill = TRUE) {
    own <- frame_variable(reference, read(reference, "covariate"), register, chosen)
    if (fill) with_gaps(own, inputs[own$inputs + 1], groups, register) else own
  }
  variables <- lapply(roles$covariates$variables, open, impute)
  covariates <- expand_covariates(variables, roles$covariates$coding)
  covariate_inputs <- as.numeric(unlist(lapply(variables, `[[`, "inputs")))
  layout$required <- if (impute) numeric() else covariate_inputs
  layout$covariates <- covariates$recipe
  response <- if (!is.null(roles$response)) response_request(roles, variables, covariates, open)
  layout$response <- response[names(response) != "facts"]
  profile <- NULL
  list(
    response = response$facts, rows = function() frame_rows(inputs, layout, chosen, rows),
    ids = ids, strata = strata, variables = variables, covariates = covariates, data_rows = rows,
    column_labels = column_labels(lapply(columns, function(column) {
      list(reference = column$owner, values = column$values)
    }), data),
    design = function(needs) {
      design <- withCallingHandlers(design_from_rows(inputs, layout, rows, needs),
        designate_error = function(cause) abort_invalid_rows(cause, inputs, labels, layout, chosen)
      )
      profile <<- design$profile
      design
    },
    notices = function() {
      c(variable_notices(variables), frame_notices(columns, roles, ids, profile, used))
    },
    fingerprints = function() {
      c(stats::setNames(profile$fingerprint, labels)[!is.na(labels)], name_fingerprints(ids))
    },
    fills = function() {
      values <- unlist(lapply(variables, `[[`, "fills"), recursive = FALSE)
      names(values) <- unlist(lapply(variables, `[[`, "filled"))
      c(groups[c("block", "subgroup")], list(values = values))
    },
    incomplete = function() {
      unique(labels[covariate_inputs + 1][vapply(inputs[covariate_inputs + 1], anyNA, NA)])
    }
  )
}

# The variable and value labels of the columns used. They are taken from `data`, because a
# transformed column keeps a label that no longer describes it.
column_labels <- function(columns, data) {
  found <- list()
  for (column in columns) {
    for (name in all.vars(column$reference$expr)) {
      values <- .subset2(data, name)
      if (!is.null(attributes(values))) found[[name]] <- labels_of(values)
    }
  }
  for (column in columns) {
    time <- if (is.object(column$values)) time_record(column$values)
    if (!is.null(time)) found[[unquoted(column$reference$label)]][names(time)] <- time
  }
  if (length(found) > 0) found
}

# The `unit` in which a time is analysed. A point in time also has a `calendar`: "date", or else its
# time zone.
time_record <- function(x) {
  if (inherits(x, "Date")) {
    list(unit = "days", calendar = "date")
  } else if (inherits(x, "POSIXct")) {
    list(unit = "seconds", calendar = c(attr(x, "tzone"), "")[1])
  } else if (inherits(x, "difftime")) {
    list(unit = sub("secs", "seconds", sub("mins", "minutes", units(x))))
  } else if (isS4(x) && inherits(x, c("Duration", "Period", "Interval"))) {
    list(unit = "seconds")
  }
}

labels_of <- function(x) {
  label <- attr(x, "label", exact = TRUE)
  codes <- value_labels(x)
  labels <- c(
    if (is.character(label) && isTRUE(nzchar(label, keepNA = TRUE))) {
      list(label = clean_text(unname(label)))
    },
    if (length(codes) > 0) list(codes = as_text(unname(codes)), texts = clean_text(names(codes)))
  )
  if (length(labels) > 0) labels
}

frame_id <- function(reference, read, role) {
  coded <- function(reference) code_column(read(reference, role), reference, role)
  if (is.null(reference$parts)) {
    return(coded(reference))
  }
  cross_coded(lapply(reference$parts, coded), reference$label)
}

frame_notices <- function(columns, roles, ids, profile, used) {
  notices <- lapply(columns, function(column) {
    screen_column(column, used, column_extremes(column, ids[[column$role]], profile))
  })
  outcomes <- columns[pluck(columns, "role", "") == "outcome"]
  check_not_successes(roles, function(i) outcomes[[i]]$values)
  unique(unlist(notices, recursive = FALSE))
}

# The engine knows those of a column that it reads as numbers. `coded` is that of an id.
column_extremes <- function(column, coded, profile) {
  values <- column$values
  if (!is.null(coded$parts) || has_columns(values)) {
    extremes_of(values)
  } else if (!is.null(coded$levels)) {
    extremes_of(structure(integer(), levels = coded$levels, class = "factor"))
  } else if (is.numeric(values) || inherits(values, "difftime")) {
    c(profile$low[column$input], profile$high[column$input])
  }
}

# Renaming arms or subgroups leaves their codes unchanged, so their names get a fingerprint too.
name_fingerprints <- function(ids) {
  found <- NULL
  for (id in ids[c("treatment", "by", "periods")]) {
    names <- c(id$levels, names(id$value_labels))
    if (length(names) > 0) {
      bytes <- as.numeric(charToRaw(paste(enc2utf8(names), collapse = "\n")))
      found[paste0("levels(", id$label, ")")] <- sum(bytes * sqrt(seq_along(bytes)))
    }
  }
  found
}

are_row_numbers <- function(x, rows) {
  is.numeric(x) && !anyDuplicated(x) && (all(x %in% seq_len(rows)) || all(-x %in% seq_len(rows)))
}

read_subset <- function(reference, data) {
  rows <- nrow(data)
  if (isTRUE(reference$expr) || are_row_numbers(reference$expr, rows)) {
    reference$expr <- replace(logical(rows), reference$expr, TRUE)
  }
  column <- read_column(reference, "subset", data)
  if (!is.logical(column$values) || NCOL(column$values) != 1) abort_subset(reference$label)
  column
}

keep_rows <- function(x, rows) if (isTRUE(rows)) x else x[rows]

frame_variable <- function(reference, values, register, chosen) {
  if (is_categorical(values)) {
    coded <- code_column(values, reference, "covariate")
    codes <- which(tabulate(keep_rows(coded$values, chosen), length(coded$levels)) > 0)
    variable <- categorical_variable(reference, coded, codes)
    columns <- list(coded$values)
  } else {
    variable <- list(label = reference$label)
    values <- bare_numbers(values)
    columns <- if (has_columns(values)) asplit(values, 2) else list(values)
  }
  for (column in columns) variable$inputs <- c(variable$inputs, register(column, reference$label))
  variable
}

# The rows that count towards a fill are those that could be analysed if they had an outcome.
# A fit of version 1 had `one_fill` for all blocks and subgroups.
frame_fill_groups <- function(inputs, layout, used, rows, one_fill) {
  input <- function(number) if (number >= 0) inputs[[number + 1]]
  needed <- c(layout$keys, unlist(layout[c("weight", "exposure", "trials")]))
  for (column in inputs[needed[needed >= 0] + 1]) used <- used & !is.na(column)
  keys <- list(block = input(layout$keys[["blocks"]]), subgroup = input(layout$keys[["by"]]))
  if (one_fill) keys[] <- list(NULL)
  fill_groups(keys, rep_len(used, rows), input(layout$trials))
}

# What is known of each row: the engine's `keys`, whether it is `placed` by them all, and for each
# measure whether its outcome was `seen`. A row is `usable` if it lacks nothing but the outcome.
frame_rows <- function(inputs, layout, chosen, rows) {
  where <- function(numbers, test = Negate(is.na)) {
    Reduce(`&`, lapply(inputs[numbers[numbers >= 0] + 1], test), rep_len(chosen, rows))
  }
  positive <- where(c(layout$weight, layout$exposure), function(x) (x > 0) %in% TRUE)
  list(
    keys = lapply(layout$keys, function(i) {
      if (i < 0) rep(1, rows) else as.numeric(inputs[[i + 1]])
    }),
    placed = where(layout$keys), usable = where(c(layout$keys, layout$required)) & positive,
    seen = lapply(layout$measures, function(measure) where(measure$outcomes))
  )
}
