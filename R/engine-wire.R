# Nested lists cross to and from the engine as two flat vectors, with long vectors apart as parcels.
# Wire.java defines the format.

long_vector <- 5000

encode_message <- function(message) {
  layout <- integer(128)
  numbers <- list()
  texts <- list()
  parcels <- list()
  node <- 0L
  visit <- function(x) {
    node <<- node + 2L
    layout[node] <<- length(x)
    if (is.list(x)) {
      layout[node - 1L] <<- is.null(names(x))
      texts[[length(texts) + 1L]] <<- names(x)
      for (item in x) visit(item)
    } else if (is.character(x)) {
      layout[node - 1L] <<- 2L
      texts[[length(texts) + 1L]] <<- x
    } else if (length(x) > long_vector) {
      layout[node - 1L] <<- 7L
      parcels[[length(parcels) + 1L]] <<- if (is.double(x) || !anyNA(x)) x else as.numeric(x)
    } else {
      layout[node - 1L] <<- if (is.null(x)) 6L else 3L
      numbers[[length(numbers) + 1L]] <<- x
    }
  }
  visit(message)
  list(
    numbers = unlist(c(list(as.numeric(node), layout[seq_len(node)]), numbers), use.names = FALSE),
    text = paste(unlist(texts, use.names = FALSE), collapse = "\n"), parcels = parcels
  )
}

# `fetch(index, whole)` gets a parcel, of whole numbers or of any.
decode_message <- function(text, numbers, fetch) {
  texts <- strsplit(text, "\n", fixed = TRUE)[[1]]
  if (anyNA(numbers)) numbers[is.na(numbers)] <- NA_real_
  nodes <- seq_len(numbers[1] / 2)
  kinds <- numbers[2 * nodes]
  sizes <- numbers[2 * nodes + 1]
  last_number <- numbers[1] + 1 + cumsum(sizes * (kinds >= 3 & kinds <= 5))
  last_text <- cumsum(sizes * (kinds == 0 | kinds == 2))
  parcel <- cumsum(kinds >= 7) - 1L
  # From the last node back, a list finds its items on top of the stack.
  stack <- vector("list", length(nodes))
  top <- length(nodes) + 1
  for (i in rev(nodes)) {
    kind <- kinds[i]
    back <- if (sizes[i] > 0) (1 - sizes[i]):0
    if (kind >= 7) {
      value <- fetch(parcel[i], kind == 8)
      if (anyNA(value)) value[is.na(value)] <- NA
    } else if (kind >= 3) {
      value <- numbers[last_number[i] + back]
      value <- switch(kind - 2, value, as.integer(value), as.logical(value))
    } else if (kind == 2) {
      value <- texts[last_text[i] + back]
    } else {
      top <- top + sizes[i]
      value <- stack[top - 1 + back]
      if (kind == 0) names(value) <- texts[last_text[i] + back]
    }
    top <- top - 1
    stack[[top]] <- value
  }
  stack[[top]]
}
