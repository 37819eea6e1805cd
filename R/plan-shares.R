# Shares of clusters, which users type as rounded decimals. The engine reads 0.67 as 2/3.

fractions_notice <- function(reply) {
  if (length(reply$typed) > 0) {
    fractions <- paste0(reply$numerator, "/", reply$denominator)
    notice("shares", typed = reply$typed, fractions = fractions)
  }
}
