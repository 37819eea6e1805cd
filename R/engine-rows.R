# Sends a data frame's columns to the engine: whole if it has room, or else some rows at a time.

# R would let the rows that it copies pile up to a share of all its memory before it freed them.
values_between_collections <- 2^22

# Sends the rows, again for each pass unless they go whole, until the engine has the design.
design_from_rows <- function(inputs, layout, rows, needs) {
  given_rows <- count_option("designate.chunk_rows", NULL)
  reply <- do.call(engine, c(
    list("open_rows", inputs = length(inputs), rows = rows, needs = needs),
    list(split_rows = !is.null(given_rows)), layout
  ))
  whole <- length(reply) == 0
  if (whole) guard_java(send_columns(inputs, seq_along(inputs)))
  repeat {
    if (!whole) {
      needed <- inputs_needed(inputs, layout, reply)
      send_rows(inputs, needed, rows, given_rows %||% reply$rows_at_once)
    }
    reply <- engine("read_on")
    if (!is.null(reply$roster)) {
      return(reply)
    }
    allow_interrupt()
  }
}

inputs_needed <- function(inputs, layout, pass) {
  needed <- seq_along(inputs)
  if (!pass$covariates) {
    # To count rows, the engine needs only those covariates that have gaps.
    needed <- needed[!needed %in% (layout$covariates$inputs + 1) | vapply(inputs, anyNA, NA)]
  }
  if (pass$keys) needed else needed[!needed %in% (layout$keys + 1)]
}

send_columns <- function(inputs, which, index = NULL) {
  object <- engine_object()
  for (i in which) {
    values <- if (is.null(index)) inputs[[i]] else .subset(inputs[[i]], index)
    rJava::.jcall(object, "V", "column", i - 1L, as_java_array(values), check = FALSE)
  }
}

send_rows <- function(inputs, which, rows, at_once) {
  object <- engine_object()
  cut <- 0
  guard_java(for (first in seq.int(1, rows, by = at_once)) {
    index <- first:min(rows, first + at_once - 1)
    send_columns(inputs, which, index)
    # The engine's next reply says what went wrong.
    if (!rJava::.jcall(object, "Z", "push", length(index))) break
    cut <- cut + length(index) * length(which)
    if (cut > values_between_collections) {
      gc(verbose = FALSE, full = FALSE)
      cut <- 0
    }
  })
}

values_at_once <- 2^18

# Each column's mean in each cluster, over the rows that have it. Without `cluster`, which counts
# from 1, all rows are one cluster. Without a `recipe`, the inputs are the columns.
observed_means <- function(inputs, cluster = NULL, persons = NULL, recipe = NULL) {
  rows <- length(inputs[[1]])
  at_once <- count_option("designate.chunk_rows", max(1024, values_at_once %/% length(inputs)))
  clusters <- max(1, cluster)
  sums <- NULL
  for (first in seq.int(1, rows, by = at_once)) {
    index <- first:min(rows, first + at_once - 1)
    sums <- engine("observed_means",
      inputs = lapply(unname(inputs), .subset, index), recipe = recipe, clusters = clusters,
      cluster = if (!is.null(cluster)) cluster[index] - 1L, persons = .subset(persons, index),
      weights = sums$weights, totals = sums$totals, errors = sums$errors
    )
  }
  sums$means
}

# rJava turns a logical NA into false, and a vector of length one into a scalar. Longer vectors are
# not wrapped by .jarray(), whose Java copy would live until R next collects its garbage.
as_java_array <- function(values) {
  if (is.logical(values)) values <- as.integer(values)
  if (length(values) == 1) rJava::.jarray(as.vector(values)) else values
}
