# Nested lists cross to and from the engine serialized, with long vectors apart as parcels.
# Wire.java defines the format.

long_vector <- 5000

# After this many values, short vectors also cross apart, so that the bytes fit in a Java array.
many_values <- 2^23

# `send(vector)` hands over a parcel.
encode_message <- function(message, send) {
  values <- 0
  # Strips all attributes but the names of lists.
  bare <- function(x) {
    if (is.list(x)) {
      return(lapply(unclass(x), bare))
    }
    if (length(x) > 1 && !is.character(x) &&
      (length(x) > long_vector || (values <<- values + length(x)) > many_values)) {
      send(if (is.double(x) || !anyNA(x)) x else as.numeric(x))
      # In place of an environment, serialize() writes the name that the hook gives it.
      return(environment())
    }
    c(unclass(x), use.names = FALSE)
  }
  serialize(bare(message), NULL, xdr = FALSE, version = 2, refhook = function(x) "parcel")
}

decode_message <- function(bytes, object) {
  unserialize(bytes, refhook = function(type) {
    rJava::.jcall(object, type, if (type == "[I") "integerParcel" else "numberParcel")
  })
}
