# The wordings of notices about an assignment of clusters; see wording().

wordings$shares <- wording(function(say, typed, fractions) {
  c("Rounded shares were read as fractions: ", listed(paste(as_text(typed), "as", fractions)), ".")
})

wordings$lacks_arm <- wording(
  function(say, blocks) {
    c(
      "There are too few clusters for every arm in ", named("block", blocks), ". The analysis ",
      "leaves a block out of the comparisons of an arm that it lacks."
    )
  },
  advice = "Merge small blocks before the draw.", warns = TRUE
)

wordings$lone <- wording(warns = TRUE, function(say, arms) {
  c("There is a single cluster in ", named("arm", arms), ", which gives no standard error.")
})

wordings$unplaced <- wording(warns = TRUE, function(say, rows, variable) {
  c("Left out ", counted(rows, "row"), " with no ", say$variable(variable), ".")
})

wordings$gaps <- wording(function(say, rows, variable) {
  c(
    say$variable(variable), " is missing in ", counted(rows, "row"),
    "; each cluster's mean is that of its other rows."
  )
})

wordings$unscored <- wording(function(say, covariates, blocked) {
  c(
    "Left ", listed(say$variable(covariates)), " out of the score: no two clusters",
    if (blocked) " of a block", " differ in ", if (length(covariates) > 1) "them." else "it."
  )
})

wordings$few_kept <- wording(
  function(say, kept) {
    c(
      "Only ", kept, " assignments were kept, so a randomization test over them may be unable to ",
      "reach p = 0.05."
    )
  },
  advice = "Raise `keep`, or use fewer blocks.", warns = TRUE
)

kept_against_free <- function(kept, free) {
  paste0(" in ", percent(kept), " of the kept assignments, against ", percent(free))
}

wordings$chance <- wording(
  function(say, cluster, arm, kept, free) {
    c(
      "The constraint changes the clusters' probabilities: cluster ", quoted(cluster),
      " is in arm ", quoted(arm), kept_against_free(kept, free),
      " without it. This can bias the estimate."
    )
  },
  advice = "Raise `keep`, or use equal shares or blocks that split evenly.", warns = TRUE
)

wordings$pairs <- wording(
  function(say, count, first, second, kept, free) {
    quote <- if (is.null(say$noun)) quoted else in_quotes
    clusters <- if (is.null(say$noun)) "clusters" else say$noun("clusters")
    examples <- paste0(quote(first), " and ", quote(second), kept_against_free(kept, free))
    c(
      "The constraint makes ", counted(count, "pair"), " of ", clusters, " share an arm far more ",
      "or less often than chance would: ", paste(examples, collapse = "; "), "."
    )
  },
  advice = "Raise `keep`, or balance on fewer covariates.", warns = TRUE
)
