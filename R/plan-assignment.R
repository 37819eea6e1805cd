# The result of assign_clusters(), and its wording.

new_assignment <- function(units, shares, reply, constraint = NULL) {
  table <- units$table
  table$arm <- factor(names(shares)[reply$arm[units$sorted] + 1], names(shares))
  notices <- c(units$notices, thin_arm_notices(table), constraint$notices)
  constraint$notices <- NULL
  x <- new_result("designate_assignment", list(
    table = table, clusters = units$names, shares = shares, labels = units$labels,
    possible = reply$possible, leftovers = reply$leftovers,
    constraint = constraint, notices = notices, long_ids = units$long_ids
  ))
  x$protocol <- protocol_paragraph(x)
  signal_warnings(notices)
  x
}

# The clusters of each arm, with a row for each block.
assigned_counts <- function(table) {
  blocks <- table$block %||% rep(1, nrow(table))
  unclass(table(match(blocks, unique(blocks)), table$arm))
}

thin_arm_notices <- function(table) {
  counts <- assigned_counts(table)
  lacking <- unique(table$block)[rowSums(counts == 0) > 0]
  lone <- colnames(counts)[colSums(counts) == 1]
  c(
    if (length(lacking) > 0) notice("lacks_arm", blocks = lacking),
    if (length(lone) > 0) notice("lone", arms = lone)
  )
}

#' @export
tidy.designate_assignment <- function(x, ...) {
  table <- x$table
  # They are kept as text, which base R sorts and matches safely.
  for (name in x$long_ids) table[[name]] <- bit64::as.integer64(table[[name]])
  table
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
  c(
    list(
      heading(paste0(
        if (is.null(x$constraint)) "Random" else "Constrained random", " assignment of ",
        counted(nrow(x$table), "cluster")
      )),
      grid(count_table(x$table), most = 21)
    ),
    if (!is.null(x$constraint)) {
      list(heading("Balance of the clusters' means"), grid(x$constraint$balance, most = 50))
    },
    list(heading("For the protocol"), sentences(x$protocol), notes(notice_texts(x$notices)))
  )
}

count_table <- function(table) {
  counts <- assigned_counts(table)
  counts <- rbind(colSums(counts), if (!is.null(table$block)) counts)
  by_arm <- lapply(stats::setNames(nm = colnames(counts)), function(arm) unname(counts[, arm]))
  blocks <- if (!is.null(table$block)) list(block = c("(all)", as_text(unique(table$block))))
  new_frame(c(blocks, by_arm))
}

protocol_paragraph <- function(x) {
  counts <- assigned_counts(x$table)
  chances <- as_text(signif(x$shares, 3))
  paste0(
    "The ", counted(nrow(x$table), "cluster"), label_in_brackets(x$labels$clusters),
    " were assigned at random",
    if (nrow(counts) > 1) {
      paste0(", within ", counted(nrow(counts), "block"), label_in_brackets(x$labels$blocks), ",")
    },
    " to ", listed(paste0(quoted(names(x$shares)), " (", counted(colSums(counts)), ")"), Inf),
    ", in ",
    if (all(chances == chances[1])) "equal shares" else paste("shares of", listed(chances, Inf)),
    ". ", if (x$leftovers) "Clusters left over from a whole split were shared out at random. ",
    if (!is.null(x$constraint)) constraint_sentences(x$constraint, x$possible, x$leftovers),
    "The draw was made with the R package designate, version ", utils::packageVersion("designate"),
    "."
  )
}

label_in_brackets <- function(label) if (!is.null(label)) paste0(" (", label, ")")

constraint_sentences <- function(constraint, possible, leftovers) {
  considered <- length(constraint$scores)
  paste0(
    if (considered == possible) "All " else "A random sample of ", counted(considered),
    " possible assignments", if (leftovers) " with the resulting counts",
    if (considered == possible) " were" else " was", " scored for balance on ",
    listed(constraint$balance$covariate, Inf),
    ", by the sum of squared standardized differences (Raab and Butcher 2001). The best ",
    as_text(signif(100 * constraint$keep, 3)), "% were kept, with ties (", counted(constraint$kept),
    ", with scores up to ", format_number(constraint$cutoff), "), and one of them was drawn ",
    "(score ", format_number(constraint$score), "). "
  )
}
