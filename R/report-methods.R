# The methods of a report, written from what each fit really did.

# A paragraph for each result. After the first, each says only what differs from it.
methods_sections <- function(results, effects, has_bounds) {
  methods <- with_joined_subgroups(Map(function(result, design) {
    replace(methods_by_topic(result, "report"), "design", list(design))
  }, results, design_differences(results)))
  paragraphs <- unique(Filter(length, lapply(seq_along(results), function(i) {
    if (i == 1) methods[[1]] else further_methods(results[[i]], methods[[i]], methods[[1]])
  })))
  version <- paste0(
    "We used the R package designate, version ", utils::packageVersion("designate"), "."
  )
  tests <- if (any(lengths(lapply(methods, `[[`, "subgroups")) > 0)) {
    citing("bell_mccaffrey", paste(
      "Tests of interaction use standard errors with the correction of Bell and McCaffrey (2002),",
      "and allow for any clusters that subgroups share."
    ))
  }
  contrasts <- unique(lapply(Filter(is_contrasts, effects), contrast_sentences))
  texts <- c(paragraphs, contrasts, tests, if (has_bounds) bounds_methods(), version)
  lapply(texts, function(text) sentences(unlist(text)))
}

contrast_sentences <- function(fit) {
  own <- fit$methods
  c(
    paste0(
      if (is_factorial(fit)) "The main effects and interactions" else "The contrasts",
      " are linear combinations of the estimates", if (is_ratio(fit)) ", on the log scale",
      ". Their standard errors allow for the ", assigned_words(fit$trial),
      " that the estimates share."
    ),
    own$contrasts, own$multiplicity
  )
}

# Analyses that differ only in their subgroups get one sentence, and so one paragraph.
with_joined_subgroups <- function(methods) {
  rest <- lapply(methods, function(own) own[names(own) != "subgroups"])
  lapply(seq_along(methods), function(i) {
    own <- methods[[i]]
    if (!is.null(own$subgroups)) {
      alike <- methods[vapply(rest, identical, NA, rest[[i]])]
      variables <- unique(unlist(lapply(alike, `[[`, "subgroups")))
      own$subgroups <- paste(
        "For the subgroups, each level of", listed(variables, 20), "was analysed as its own trial."
      )
    }
    own
  })
}

# The paragraph of a further analysis: the topics in which it differs from the main one.
further_methods <- function(result, own, main) {
  topics <- union(names(own), names(main))
  differs <- topics[!mapply(identical, own[topics], main[topics])]
  if (length(differs) == 0) {
    return(NULL)
  }
  # A list of differences cannot show a step that was left out, so then every topic is given.
  every_topic <- any(lengths(own[differs]) == 0)
  given <- if (every_topic) own else own[names(own) %in% differs]
  leading <- names(given) %in% c("subgroups", "compliers") & lengths(given) > 0
  c(
    if (!any(leading)) {
      paste0(
        "A further analysis", if (nzchar(result$name)) paste0(" (", result$name, ")"),
        if (every_topic) " was as follows." else " differs as follows."
      )
    },
    given[leading], given[!leading], if (!every_topic) "All else is as in the main analysis."
  )
}
