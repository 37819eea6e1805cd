# Nested lists cross to and from the engine serialized, with long vectors apart as parcels.
# Wire.java defines the format.

long_vector <- 5000

# After this many values, short vectors also cross apart, so that the bytes fit in a Java array.
many_values <- 2^23

# `send(vector)` hands over a parcel.
encode_message <- function(message, send) {
  values <- 0
  bare_vector <- function(x) {
    if (length(x) > 1 && !is.character(x) &&
      (length(x) > long_vector || (values <<- values + length(x)) > many_values)) {
      send(if (is.double(x) || !anyNA(x)) x else as.numeric(x))
      # In place of an environment, serialize() writes the name that the hook gives it.
      return(environment())
    }
    c(unclass(x), use.names = FALSE)
  }
  bare <- bare_list(message, bare_vector)
  serialize(bare, NULL, xdr = FALSE, version = 2, refhook = function(x) "parcel")
}

# Strips nested lists of all attributes but their names. Most items are plain single values.
bare_list <- function(items, bare_vector) {
  items <- .subset(items, seq_along(items))
  for (i in seq_along(items)) {
    x <- items[[i]]
    if (is.list(x)) {
      items[[i]] <- bare_list(x, bare_vector)
    } else if (length(x) > 1 || !is.null(attributes(x))) {
      items[[i]] <- bare_vector(x)
    }
  }
  items
}

decode_message <- function(bytes, object) {
  unserialize(bytes, refhook = function(type) {
    rJava::.jcall(object, type, if (type == "[I") "integerParcel" else "numberParcel")
  })
}
