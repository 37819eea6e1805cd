# The result of assign_clusters(), and its methods.

# `trial` has the names and labels of the variables.
new_assignment <- function(units, shares, reply, trial, constraint = NULL) {
  table <- units$table
  table$arm <- factor(names(shares)[reply$arm[units$sorted] + 1], names(shares))
  if (!is.null(units$schedule)) table$sequence <- as.integer(table$arm)
  notices <- c(units$notices, thin_arm_notices(table, units$schedule), constraint$notices)
  constraint$notices <- NULL
  x <- new_result("designate_assignment", list(
    table = table, clusters = units$names, shares = shares, labels = units$labels,
    possible = reply$possible, leftovers = reply$leftovers,
    constraint = constraint, notices = notices, long_ids = units$long_ids, trial = trial,
    seed = reply$seed, version = format(utils::packageVersion("designate"))
  ))
  x$schedule <- units$schedule
  x$protocol <- assignment_paragraph(x)
  signal_warnings(notices)
  x
}

# The clusters of each arm, with a row for each block.
assigned_counts <- function(table) {
  blocks <- table$block %||% rep(1, nrow(table))
  unclass(table(match(blocks, unique(blocks)), table$arm))
}

thin_arm_notices <- function(table, schedule) {
  counts <- assigned_counts(table)
  if (!is.null(schedule)) {
    compares <- apply(counts > 0, 1, function(held) has_comparison(schedule[held, , drop = FALSE]))
    return(if (!all(compares)) notice("lacks_condition", blocks = unique(table$block)[!compares]))
  }
  lacking <- unique(table$block)[rowSums(counts == 0) > 0]
  lone <- colnames(counts)[colSums(counts) == 1]
  c(
    if (length(lacking) > 0) notice("lacks_arm", blocks = lacking),
    if (length(lone) > 0) notice("lone", arms = lone)
  )
}

#' @export
tidy.designate_assignment <- function(x, own_names = FALSE, ...) {
  table <- x$table
  # They are kept as text, which base R sorts and matches safely.
  for (name in x$long_ids) table[[name]] <- bit64::as.integer64(table[[name]])
  if (check_flag(own_names, "own_names")) names(table) <- own_column_names(x)
  table
}

# The ids keep their names in the data, even if that leaves `arm` to take another.
own_column_names <- function(x) {
  names <- c(
    unquoted(x$labels$clusters %||% "row"), if (!is.null(x$table$block)) unquoted(x$labels$blocks)
  )
  make.unique(c(names, "arm", if (!is.null(x$schedule)) "sequence"))
}

# The variables of an assignment, in the form from which documents take their words.
assignment_trial <- function(units, terms, data, labels) {
  references <- c(units$references, terms$variables)
  names <- list(treatment = "arm", covariates = colnames(terms$coding))
  blocks <- units$references$blocks$expr
  variables <- list(
    variables = pluck(terms$variables, "label", ""),
    crossed_blocks = if (is_call_to(blocks, c("interaction", "paste", "paste0"))) {
      columns <- Filter(Negate(is.character), as.list(blocks)[-1])
      vapply(columns[!has_name(columns)], deparse1, "", USE.NAMES = FALSE)
    }
  )
  labelled_trial(list(
    labels = c(units$labels, names, variables),
    column_labels = column_labels(lapply(references, function(x) list(reference = x)), data)
  ), labels)
}

#' @export
glance.designate_assignment <- function(x, ...) {
  constraint <- x$constraint
  new_frame(list(
    n_clusters = nrow(x$table), n_blocks = nrow(assigned_counts(x$table)), possible = x$possible,
    considered = if (is.null(constraint)) NA_integer_ else length(constraint$scores),
    kept = constraint[["kept"]] %||% NA_integer_, cutoff = constraint$cutoff %||% NA_real_,
    score = constraint[["score"]] %||% NA_real_
  ))
}

#' @rawNamespace S3method(present, designate_assignment, present_assignment)
present_assignment <- function(x) {
  say <- replace(document_voice(x$trial), "estimates", list(identity))
  arms <- assigned_arm_words(x)
  if (!is.null(x$schedule)) arms <- paste0("sequence_", arms)
  c(
    list(
      heading(paste0(
        if (is.null(x$constraint)) "Random" else "Constrained random", " assignment of ",
        tally_words(x$trial, nrow(x$table), "clusters")
      )),
      grid(count_table(x, arms), most = 21)
    ),
    if (!is.null(x$constraint)) {
      balance <- x$constraint$balance
      balance$covariate <- x$constraint$column_words %||% balance$covariate
      names(balance)[seq_along(arms) + 1] <- paste0(arms, "_mean")
      list(heading(balance_heading(x$trial)), grid(balance, most = 50))
    },
    list(
      with_document_text(heading("For the protocol"), "Method of assignment"),
      sentences(x$protocol),
      with_document_text(notes(notice_texts(x$notices)), notice_texts(x$notices, say))
    )
  )
}

balance_heading <- function(trial) {
  paste("Balance, with each", one_of(trial, "clusters"), "counted once")
}

count_table <- function(x, arms) {
  table <- x$table
  counts <- assigned_counts(table)
  counts <- rbind(colSums(counts), if (!is.null(table$block)) counts)
  by_arm <- lapply(stats::setNames(seq_along(arms), arms), function(arm) unname(counts[, arm]))
  blocks <- if (!is.null(table$block)) {
    values <- as_text(unique(table$block))
    words <- c("(all)", value_words(x$trial, x$labels$blocks, values, values))
    stats::setNames(list(words), one_of(x$trial, "blocks"))
  }
  new_frame(c(blocks, by_arm))
}
