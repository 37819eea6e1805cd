# Nested lists cross to and from the engine as three flat vectors. Wire.java defines the format.

encode_message <- function(message) {
  layout <- list()
  numbers <- list()
  texts <- list()
  node <- 0L
  visit <- function(x) {
    node <<- node + 1L
    if (is.list(x)) {
      x <- x[!vapply(x, is.null, NA)]
      layout[[node]] <<- c(as.integer(is.null(names(x))), length(x))
      texts[[node]] <<- names(x)
      for (item in x) visit(item)
    } else if (is.character(x)) {
      layout[[node]] <<- c(2L, length(x))
      texts[[node]] <<- x
    } else {
      layout[[node]] <<- c(3L, length(x))
      numbers[[node]] <<- x
    }
  }
  visit(message)
  # The spare entries keep rJava from passing a vector of length one as a scalar.
  list(
    layout = unlist(layout),
    numbers = unlist(c(numbers, 0, 0), use.names = FALSE),
    texts = unlist(texts, use.names = FALSE)
  )
}

decode_message <- function(layout, texts, numbers) {
  if (anyNA(numbers)) numbers[is.na(numbers)] <- NA_real_
  node <- 0L
  number <- 0L
  text <- 0L
  take_texts <- function(n) {
    text <<- text + n
    texts[seq.int(to = text, length.out = n)]
  }
  take_numbers <- function(n) {
    number <<- number + n
    numbers[seq.int(to = number, length.out = n)]
  }
  take_items <- function(n) {
    items <- vector("list", n)
    for (i in seq_len(n)) items[[i]] <- read()
    items
  }
  read <- function() {
    node <<- node + 2L
    n <- layout[node]
    switch(layout[node - 1L] + 1L,
      {
        names <- take_texts(n)
        `names<-`(take_items(n), names)
      },
      take_items(n),
      take_texts(n),
      take_numbers(n),
      as.integer(take_numbers(n)),
      as.logical(take_numbers(n))
    )
  }
  read()
}
