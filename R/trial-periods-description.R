# What describe_trial() gives for a trial over time.

describe_periods <- function(trial, options, clearinghouse) {
  if (clearinghouse) abort("The Clearinghouse's boundaries are for a trial without `periods`.")
  usable <- formed(trial)
  tables <- vector("list", length(trial$comparisons))
  tables[usable] <- lapply(usable, period_table, trial = trial)
  each <- function(table_of) stack_comparisons(trial, usable, function(i) table_of(tables[[i]], i))
  has <- function(i, fact) kind_fact(trial$comparisons[[i]]$kind, fact)
  cells <- each(function(table, i) {
    if (!has(i, "has_sd")) table$cells$sd <- NA_real_
    table$cells
  })
  new_result("designate_period_description", list(
    title = paste0(
      "Trial of ", trial$labels$treatment, ": ", layout_words(trial),
      if (!is.null(trial$people)) paste0("; ", counted(trial$people$in_data, "person"))
    ),
    arms = if (!is.null(trial$people) && is_parallel_over_time(trial)) {
      describe_arms(trial, NULL, FALSE)$arms
    },
    control = trial$control, sequences = cells[!vapply(cells, function(x) all(is.na(x)), NA)],
    design = each(function(table, i) {
      sizes <- table$sizes[c("min", "median", "mean", "max", "cv")]
      iccs <- table[c("icc", "icc_between", "autocorrelation")]
      c(
        list(clusters = length(unique(table$units$cluster)), units = nrow(table$units)),
        stats::setNames(sizes, paste0("size_", names(sizes))),
        if (has(i, "has_sd")) iccs else lapply(iccs, function(icc) NA_real_)
      )
    }),
    losses = each(function(table, i) table$losses),
    notices = c(trial_notes(trial), notice_texts(ambiguity_notice(trial)))
  ))
}

#' @export
tidy.designate_period_description <- function(x, ...) x$sequences

#' @rawNamespace S3method(present, designate_period_description, present_period_description)
present_period_description <- function(x) {
  lost <- x$losses$persons_lost + x$losses$persons_left_out > 0
  c(list(
    heading(x$title),
    if (is.null(x$arms)) notes() else grid(x$arms[setdiff(names(x$arms), loss_columns)]),
    heading("Persons (and clusters) by sequence and period; * marks treatment"),
    grid(staircase_table(x$sequences, x$control), most = 40),
    heading("Sizes of the cluster-periods, and the ICC within and between periods"),
    grid(x$design, most = 40),
    heading(if (any(lost)) "Persons without an outcome, or left out for another missing value"),
    if (any(lost)) grid(x$losses[lost, ], most = 40) else notes(),
    notes(x$notices)
  ), reason_sections(x$reasons))
}

# One row for each sequence, and one column for each period.
staircase_table <- function(cells, control) {
  keys <- cells[intersect(c("outcome", "subgroup", "sequence"), names(cells))]
  row <- do.call(paste, c(unname(keys), sep = "\n"))
  text <- matrix("", length(unique(row)), nlevels(cells$period))
  text[cbind(match(row, unique(row)), as.integer(cells$period))] <- paste0(
    ifelse(cells$condition == control, "", "*"), counted(cells$persons), " (",
    counted(cells$clusters), ")"
  )
  columns <- stats::setNames(split(text, col(text)), levels(cells$period))
  new_frame(c(keys[!duplicated(row), , drop = FALSE], columns))
}
