# Shares of clusters, which users type as rounded decimals.

simple_denominators <- c(2:10, 12)

# Reads 0.67 as 2/3. A share stays as typed if it is in twentieths, or if it splits all the `sizes`
# whole and its fraction does not. The attribute `note` says what was read.
simple_shares <- function(shares, sizes = NULL) {
  read <- character()
  for (share in unique(shares[!is_whole(shares * 20)])) {
    digits <- which(abs(share - round(share, 1:8)) < 1e-12)[1]
    counts <- round(share * simple_denominators)
    gaps <- abs(counts / simple_denominators - share)
    k <- which(gaps <= 0.5 * 10^-digits + 1e-12)[1]
    fraction <- counts[k] / simple_denominators[k]
    splits <- function(x) all(is_whole(sizes * x))
    if (isTRUE(gaps[k] > 1e-12) && (splits(fraction) || !splits(share))) {
      shares[shares == share] <- fraction
      read <- c(read, paste0(as_text(share), " as ", counts[k], "/", simple_denominators[k]))
    }
  }
  structure(shares, note = if (length(read) > 0) {
    paste0("Rounded shares were read as fractions: ", listed(read), ".")
  })
}

# The arms' shares are read so only if they then sum to 1. One of them may have been rounded the
# wrong way to make up the sum, as in 0.33, 0.33 and 0.34.
simple_arm_shares <- function(shares, sizes) {
  simple <- simple_shares(shares, sizes)
  rest <- rowSums(is_whole(outer(c(simple), c(simple_denominators, 20)))) == 0
  if (sum(rest) == 1 && is_whole(sum(shares))) simple[rest] <- 1 - sum(simple[!rest])
  if (abs(sum(simple) - 1) < 1e-9 && all(abs(simple - shares) < 0.01)) simple else shares
}
