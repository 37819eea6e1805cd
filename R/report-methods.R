# The methods of a report, written from what each fit really did.

# A paragraph for each result. After the first, each says only what differs from it.
methods_sections <- function(results, has_bounds) {
  said <- with_joined_subgroups(Map(function(result, design) {
    replace(methods_by_topic(result, "report"), "design", list(design))
  }, results, design_differences(results)))
  paragraphs <- unique(Filter(length, lapply(seq_along(results), function(i) {
    if (i == 1) said[[1]] else further_methods(results[[i]], said[[i]], said[[1]])
  })))
  version <- paste0(
    "We used the R package designate, version ", utils::packageVersion("designate"), "."
  )
  tests <- if (any(lengths(lapply(said, `[[`, "subgroups")) > 0)) {
    paste(
      "Tests of interaction use standard errors with the correction of Bell and McCaffrey (2002),",
      "and allow for any clusters that subgroups share."
    )
  }
  lapply(c(paragraphs, tests, if (has_bounds) bounds_methods, version), function(text) {
    sentences(unlist(text))
  })
}

# Analyses that differ only in their subgroups get one sentence, and so one paragraph.
with_joined_subgroups <- function(said) {
  rest <- lapply(said, function(own) own[names(own) != "subgroups"])
  lapply(seq_along(said), function(i) {
    own <- said[[i]]
    if (!is.null(own$subgroups)) {
      alike <- said[vapply(rest, identical, NA, rest[[i]])]
      variables <- unique(unlist(lapply(alike, `[[`, "subgroups")))
      own$subgroups <- paste(
        "Each level of", listed(variables, 20), "was analysed as its own trial."
      )
    }
    own
  })
}

further_methods <- function(result, own, main) {
  topics <- union(names(own), names(main))
  differs <- topics[!mapply(identical, own[topics], main[topics])]
  # What the main analysis did and this one did not must be said too, so then it says everything.
  dropped <- any(lengths(own[differs]) == 0)
  if (length(differs) == 0) {
    return(NULL)
  }
  told <- if (dropped) own else own[names(own) %in% differs]
  c(
    if (!any(c("subgroups", "compliers") %in% names(Filter(length, told)))) {
      paste0(
        "A further analysis", if (nzchar(result$name)) paste0(" (", result$name, ")"),
        if (dropped) " was as follows." else " differs as follows."
      )
    },
    told[c("subgroups", "compliers")], told[!names(told) %in% c("subgroups", "compliers")],
    if (!dropped) "All else is as in the main analysis."
  )
}
