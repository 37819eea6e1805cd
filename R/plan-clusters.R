# Reads the clusters that assign_clusters() is to assign, with their blocks and their covariates.

# Returns the clusters in an order that depends on neither the rows' order nor the ids' type.
# `of_row` gives each row's cluster, and `sorted` puts the clusters in the order of their ids.
read_clusters <- function(frame, data, nest) {
  read_id <- function(name) {
    reference <- capture_id(name, frame, names(data))
    if (!is.null(reference)) {
      column <- read_column(reference, name, data)
      c(code_column(column$values, reference, name), list(
        notices = screen_column(column, function() TRUE),
        is_long = inherits(column$values, "integer64"), reference = reference
      ))
    }
  }
  ids <- list(clusters = read_id("clusters"), blocks = read_id("blocks"))
  if (nest && any(lengths(ids) == 0)) {
    abort("`nest = TRUE` applies only when both `clusters` and `blocks` are given.")
  }
  cluster <- as.vector(ids$clusters$values %||% seq_len(nrow(data)))
  block <- as.vector(ids$blocks$values %||% rep(1L, nrow(data)))
  rows <- placed_rows(cluster, block, ids)
  rows <- rows[order(block[rows], cluster[rows], method = "radix")]
  starts <- c(TRUE, diff(block[rows] + 0) != 0 | diff(cluster[rows] + 0) != 0)
  first <- rows[starts]
  values <- function(id, keys) if (is.null(id)) keys[first] else id_values(id, keys[first])
  table <- new_frame(list(
    cluster = values(ids$clusters, cluster), block = values(ids$blocks, block)
  ))
  names <- distinct_cluster_names(table, nest, ids)
  drawn <- order(as_text(table$block), names, method = "radix")
  sorted <- order(drawn)
  list(
    table = table[c("cluster", if (!is.null(ids$blocks)) "block")], names = names, sorted = sorted,
    per_block = rle(block[first][drawn])$lengths,
    of_row = replace(rep(NA_integer_, nrow(data)), rows, sorted[cumsum(starts)]),
    labels = lapply(ids, `[[`, "label"), long_ids = names(table)[pluck(ids, "is_long", FALSE)],
    references = lapply(Filter(length, ids), `[[`, "reference"),
    notices = c(
      unplaced_notice(nrow(data) - length(rows), ids$clusters$label),
      ids$clusters$notices, ids$blocks$notices,
      if (!is.null(ids$clusters)) id_notices(ids$clusters, cluster[first]),
      if (!is.null(ids$blocks)) id_notices(ids$blocks, block[first])
    )
  )
}

placed_rows <- function(cluster, block, ids) {
  blockless <- which(!is.na(cluster) & is.na(block))
  if (length(blockless) > 0) {
    abort(
      "The block ", code(ids$blocks$label), " is missing in ", named("row", blockless),
      ". Every cluster needs a block: fill it in, or give such clusters a block of their own."
    )
  }
  for (id in Filter(Negate(is.null), ids)) check_finite(id$values, id$label)
  if (all(is.na(cluster))) abort(code(ids$clusters$label), " is missing in every row.")
  which(!is.na(cluster))
}

unplaced_notice <- function(rows, label) {
  if (rows > 0) notice("unplaced", rows = rows, variable = label)
}

distinct_cluster_names <- function(table, nest, ids) {
  if (nest) {
    return(paste0(as_text(table$block), "/", as_text(table$cluster)))
  }
  repeated <- unique(table$cluster[duplicated(table$cluster)])
  if (length(repeated) > 0) {
    abort(
      "A cluster lies in one block, but ", code(ids$blocks$label), " varies within ",
      named("cluster", repeated), " of ", code(ids$clusters$label), ". If each block numbers its ",
      "own clusters, set `nest = TRUE`."
    )
  }
  as_text(table$cluster)
}

# The terms of `balance`, which is written like the `covariates` of a fit.
balance_terms <- function(frame, columns) {
  balance <- covariates_argument("balance", frame, columns)
  if (is.null(balance)) {
    return(NULL)
  }
  terms <- tryCatch(
    parse_covariates(balance, columns),
    designate_error = function(cause) {
      abort(gsub("`covariates`", "`balance`", conditionMessage(cause), fixed = TRUE))
    }
  )
  if (length(terms$variables) == 0) abort("`balance` names no covariate. Name one, or omit it.")
  terms
}

# Each cluster's mean of each column of the terms, in the order in which the clusters are drawn.
balance_columns <- function(terms, data, clusters, trial) {
  rows <- which(!is.na(clusters$of_row))
  cluster <- clusters$of_row[rows]
  inputs <- list()
  variables <- lapply(terms$variables, function(reference) {
    column <- read_column(reference, "covariate", data)
    values <- column$values
    variable <- list(label = reference$label)
    doubts <- screen_column(column, function() !is.na(clusters$of_row))
    if (is_categorical(values)) {
      coded <- code_column(values, reference, "covariate")
      variable <- categorical_variable(reference, coded, sort(unique(coded$values[rows])))
      values <- coded$values
    }
    columns <- lapply(asplit(as.matrix(bare_numbers(values)), 2), function(x) {
      check_finite(x, reference$label, !is.na(clusters$of_row))
      as.numeric(x[rows])
    })
    variable$inputs <- length(inputs) + seq_along(columns) - 1
    gaps <- balance_gaps(columns, reference$label, cluster, clusters)
    variable$notices <- c(variable$notices, doubts, gaps)
    inputs <<- c(inputs, columns)
    variable
  })
  expanded <- expand_covariates(variables, terms$coding)
  means <- observed_means(inputs, cluster, recipe = expanded$recipe)
  for (k in seq_along(means)) check_known(!is.na(means[[k]]), expanded$names[k], clusters)
  words <- balance_words(variables, terms$coding, trial)
  list(
    names = expanded$names, means = means, notices = variable_notices(variables),
    words = unlist(words), terms = rep(colnames(terms$coding), lengths(words)),
    has_categories = any(lengths(lapply(variables, `[[`, "levels")) > 0)
  )
}

# For each term, the labels of its columns, such as "Income: Low".
balance_words <- function(variables, coding, trial) {
  worded <- lapply(variables, function(variable) {
    levels <- as_text(variable$levels)
    variable$levels <- if (length(levels) > 0) {
      paste0(": ", value_words(trial, variable$label, levels))
    }
    replace(variable, "label", variable_words(trial, variable$label))
  })
  lapply(seq_len(ncol(coding)), function(term) {
    expand_covariates(worded, coding[, term, drop = FALSE])$names
  })
}

check_known <- function(known, label, clusters) {
  if (!all(known)) {
    abort(
      code(label), " is missing for the whole of ",
      named("cluster", clusters$names[!known[clusters$sorted]]),
      ". Every cluster needs a value: fill it in, or leave the covariate out of `balance`."
    )
  }
}

balance_gaps <- function(columns, label, cluster, clusters) {
  gaps <- Reduce(`|`, lapply(columns, is.na))
  check_known(tabulate(cluster[!gaps], length(clusters$names)) > 0, label, clusters)
  if (any(gaps)) notice("gaps", rows = sum(gaps), variable = label)
}
