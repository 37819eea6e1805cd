# Shares of clusters, which users type as rounded decimals. The engine reads 0.67 as 2/3.

fractions_note <- function(reply) {
  if (length(reply$typed) > 0) {
    read <- paste0(as_text(reply$typed), " as ", reply$numerator, "/", reply$denominator)
    paste0("Rounded shares were read as fractions: ", listed(read), ".")
  }
}
