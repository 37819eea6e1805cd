# Sends a data frame's columns through the engine in chunks, so that neither side holds a copy.

chunk_values <- 2^18

# R would let the cut chunks pile up to a share of all its memory before it freed them.
values_between_collections <- 2^22

row_passes <- function(inputs, layout, rows, explain_invalid) {
  width <- max(1, length(inputs), length(layout$covariates$ends))
  per_chunk <- count_option("designate.chunk_rows", max(1024, chunk_values %/% width))
  send <- function(which) send_rows(inputs, which, rows, per_chunk)
  explained <- function(expr) {
    withCallingHandlers(expr, designate_invalid_value = function(cause) explain_invalid())
  }
  census <- function(accumulate) {
    do.call(engine, c(
      list("open_rows", inputs = length(inputs), accumulate = accumulate),
      list(background = rows > per_chunk && engine_threads() > 1), layout
    ))
    needed <- seq_along(inputs)
    if (!accumulate) {
      # To count rows, the engine needs only the design and the columns that have gaps.
      design <- c(layout$keys, layout$weight, layout$subset) + 1
      needed <- needed[needed %in% design | vapply(inputs, anyNA, NA)]
    }
    explained({
      send(needed)
      engine("census")
    })
  }
  moments <- function(samples, plan) {
    explained({
      reply <- do.call(engine, c(list("plan_samples", samples = samples), plan))
      while (is.null(reply$moments)) {
        send(seq_along(inputs))
        reply <- engine("end_pass")
      }
      reply$moments
    })
  }
  profile <- function() {
    each <- function(summary) suppressWarnings(vapply(inputs, summary, 0, na.rm = TRUE))
    list(
      low = each(min), high = each(max),
      fingerprint = each(function(x, ...) sum(as.numeric(x) * sqrt(seq_along(x)), ...))
    )
  }
  list(census = census, moments = moments, profile = profile)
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

# rJava turns a logical NA into false, and a vector of length one into a scalar. Longer vectors are
# not wrapped by .jarray(), whose Java copy would live until R next collects its garbage.
as_java_array <- function(values) {
  if (is.logical(values)) values <- as.integer(values)
  if (length(values) == 1) rJava::.jarray(as.vector(values)) else values
}
