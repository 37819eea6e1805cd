# Sends a data frame's columns through the engine in chunks, so that neither side holds a copy.

chunk_values <- 2^18

# R would let the cut chunks pile up to a share of all its memory before it freed them.
values_between_collections <- 2^22

# Passes over the rows until the engine has the design.
design_from_rows <- function(inputs, layout, rows, needs) {
  chunk_rows <- function(columns) {
    count_option(
      "designate.chunk_rows", max(1024, chunk_values %/% max(1, length(inputs), columns))
    )
  }
  reply <- do.call(engine, c(
    list("open_rows", inputs = length(inputs), rows = rows, needs = needs),
    list(background = rows > chunk_rows(0) && engine_threads() > 1), layout
  ))
  while (is.null(reply$roster)) {
    needed <- seq_along(inputs)
    if (!reply$covariates) {
      # To count rows, the engine needs only those covariates that have gaps.
      needed <- needed[!needed %in% (layout$covariates$inputs + 1) | vapply(inputs, anyNA, NA)]
    }
    if (!reply$keys) needed <- needed[!needed %in% (layout$keys + 1)]
    send_rows(inputs, needed, rows, chunk_rows(reply$width))
    reply <- engine("end_pass")
  }
  reply
}

send_rows <- function(inputs, which, rows, per_chunk) {
  object <- engine_object()
  call_java <- rJava::.jcall
  cut <- 0
  accepted <- guard_java({
    for (first in seq.int(1, rows, by = per_chunk)) {
      index <- first:min(rows, first + per_chunk - 1)
      for (i in which) {
        values <- if (rows <= per_chunk) inputs[[i]] else .subset(inputs[[i]], index)
        call_java(object, "V", "column", i - 1L, as_java_array(values), check = FALSE)
      }
      ok <- call_java(object, "Z", "push", length(index))
      if (!ok) break
      cut <- cut + length(index) * length(which)
      if (cut > values_between_collections) {
        gc(verbose = FALSE, full = FALSE)
        cut <- 0
      }
    }
    ok
  })
  if (!accepted) checked_reply(read_reply(object))
}

# Each column's mean in each cluster, over the rows that have it. Without `cluster`, which counts
# from 1, all rows are one cluster. Without a `recipe`, the inputs are the columns.
observed_means <- function(inputs, cluster = NULL, persons = NULL, recipe = NULL) {
  rows <- length(inputs[[1]])
  per_chunk <- count_option("designate.chunk_rows", max(1024, chunk_values %/% length(inputs)))
  clusters <- max(1, cluster)
  sums <- NULL
  for (first in seq.int(1, rows, by = per_chunk)) {
    index <- first:min(rows, first + per_chunk - 1)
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
