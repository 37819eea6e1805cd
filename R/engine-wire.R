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
  node <- 1
  numbers_read <- numbers[1] + 1
  texts_read <- 0
  parcels_read <- 0L
  read <- function() {
    node <<- node + 2
    kind <- numbers[node - 1]
    n <- numbers[node]
    if (kind >= 7) {
      parcels_read <<- parcels_read + 1L
      values <- fetch(parcels_read - 1L, kind == 8)
      if (anyNA(values)) values[is.na(values)] <- NA
      return(values)
    }
    if (kind >= 3) {
      values <- numbers[if (n > 0) (numbers_read + 1):(numbers_read + n)]
      numbers_read <<- numbers_read + n
      return(switch(kind - 2, values, as.integer(values), as.logical(values)))
    }
    own <- NULL
    if (kind != 1) {
      own <- texts[texts_read + seq_len(n)]
      texts_read <<- texts_read + n
    }
    if (kind == 2) {
      return(own)
    }
    items <- vector("list", n)
    for (i in seq_len(n)) items[[i]] <- read()
    names(items) <- own
    items
  }
  read()
}
