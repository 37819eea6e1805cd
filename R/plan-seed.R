# The seed of an assignment, which a protocol must record.

# Returns the `stream`, the two numbers that start the engine's generator, and the `seed` that
# gives that stream again.
read_seed <- function(seed) {
  if (is.null(seed)) {
    candidate <- last_set_seed()
    stream <- engine_seed()
    confirmed <- !is.null(candidate) && identical(stream_of_seed(candidate), stream)
    return(list(stream = stream, seed = if (confirmed) candidate else as.numeric(stream)))
  }
  largest <- .Machine$integer.max
  seed <- check_number(seed, "seed", -largest, largest, whole = TRUE, several = TRUE)
  if (length(seed) > 2) {
    abort("`seed` must be one whole number, or the two that an earlier draw reported.")
  }
  list(stream = if (length(seed) == 1) stream_of_seed(seed) else as.integer(seed), seed = seed)
}

# The stream that follows set.seed() with R's default generator. The user's own is left as it was.
stream_of_seed <- function(seed) {
  if (is.null(globalenv()$.Random.seed)) stats::runif(1)
  saved <- globalenv()$.Random.seed
  on.exit(assign(".Random.seed", saved, globalenv()))
  set.seed(seed, kind = "Mersenne-Twister", sample.kind = "Rejection")
  engine_seed()
}

# The argument of set.seed(), if nothing random was drawn since; it is a guess until it is replayed.
# R takes the seed through 52 steps of x -> 69069 x + 1, modulo 2^32, to the first word of its
# state. This undoes them.
last_set_seed <- function() {
  word <- globalenv()$.Random.seed[3]
  if (!is.numeric(word) || is.na(word)) {
    return(NULL)
  }
  inverse <- 2783094533
  for (step in seq_len(52)) {
    word <- (word - 1) %% 2^32
    # The product is taken in two halves, each of which a double holds exactly.
    word <- ((word %/% 2^16 * inverse) %% 2^16 * 2^16 + word %% 2^16 * inverse) %% 2^32
  }
  if (word != 2^31) word - 2^32 * (word > 2^31)
}
