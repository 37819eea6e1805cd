# The paragraph in which a protocol records an assignment.

assignment_paragraph <- function(x) {
  local_plain_numbers()
  paste(collapse = " ", c(
    allocation_sentence(x),
    if (!is.null(x$schedule)) sequences_sentence(x$schedule, assigned_arm_words(x)),
    if (x$leftovers) {
      paste(
        capitalized(noun_words(x$trial, "clusters")),
        "left over from a whole split were shared out at random."
      )
    },
    if (!is.null(x$constraint)) c(scored_sentence(x), score_sentences(x), kept_sentence(x)),
    paste0(
      "The draw was made with ", software_words(x$version), ", and the seed ",
      if (length(x$seed) > 1) paste0("(", toString(as_text(x$seed)), ")") else as_text(x$seed), "."
    )
  ))
}

assigned_arm_words <- function(x) value_words(x$trial, "arm", names(x$shares), names(x$shares))

allocation_sentence <- function(x) {
  trial <- x$trial
  counts <- assigned_counts(x$table)
  chances <- as_text(signif(x$shares, 3))
  arms <- paste0(
    in_quotes(assigned_arm_words(x)), " (", tally_words(trial, colSums(counts), "clusters"), ")"
  )
  paste0(
    "The ", tally_words(trial, nrow(x$table), "clusters"), " were assigned at random",
    if (nrow(counts) > 1) {
      paste0(", within ", tally_words(trial, nrow(counts), "blocks"), blocked_by_words(trial), ",")
    },
    " to ",
    if (is.null(x$schedule)) listed(arms, Inf) else sequences_words(x$schedule, colSums(counts)),
    ", with ",
    if (all(chances == chances[1])) "equal probabilities" else "probabilities ",
    if (any(chances != chances[1])) listed(chances, Inf), "."
  )
}

# "4 districts" needs no "defined by district".
blocked_by_words <- function(trial) {
  words <- variable_words(trial, trial$labels$crossed_blocks %||% trial$labels$blocks)
  if (!identical(tolower(words), tolower(singular(noun_words(trial, "blocks"))))) {
    paste(" defined by", listed(in_quotes(words), Inf))
  }
}

scored_sentence <- function(x) {
  considered <- length(x$constraint$scores)
  all <- considered == x$possible
  paste0(
    "The randomization was constrained. ", if (all) "All " else "A random sample of ",
    counted(considered), " possible assignments", if (x$leftovers) " with the resulting counts",
    if (all) " were" else " was", " scored for balance on ",
    listed(in_quotes(term_words(x$trial, x$constraint$terms)), Inf), "."
  )
}

score_sentences <- function(x) {
  constraint <- x$constraint
  two_arms <- length(x$shares) == 2
  arm <- if (is.null(x$schedule)) "arm" else "sequence"
  c(
    paste0(
      "Each covariate was standardized across the ", noun_words(x$trial, "clusters"),
      if (constraint$has_categories) {
        "; a categorical one gave an indicator for each level but the first"
      }, "."
    ),
    paste0(
      "The score was the sum, over the covariates", if (!two_arms) paste0(" and the ", arm, "s"),
      ", of the squared difference between ", if (two_arms) "one" else "the",
      " ", arm, "'s total and its expected total (Raab and Butcher 2001)."
    ),
    if (two_arms) {
      paste0(
        "That is ", stated_number(constraint$multiplier, 4), " times the sum of the squared ",
        "standardized differences between the ", arm, "s' means",
        if (nrow(assigned_counts(x$table)) > 1) paste(" within", noun_words(x$trial, "blocks")), "."
      )
    }
  )
}

kept_sentence <- function(x) {
  constraint <- x$constraint
  paste0(
    "The best ", stated_share(constraint$keep), " were kept, with ties (",
    counted(constraint$kept, "assignment"), ", with scores up to ",
    format_number(constraint$cutoff), "), and one of them was drawn at random. Its score was ",
    format_number(constraint$score), "."
  )
}
