# The categories of an ordered outcome, as rows under its effect in a table of impacts.

category_words <- function(trial, index) {
  value_words(trial, trial$comparisons[[index]]$outcome, category_counts(trial, index)$names)
}

# `lines` outlines the rows of `table` in the exhibit, and `at` has the columns of the treated and
# the control arm's summaries. Counts that several models share come once, after the last of them.
with_category_rows <- function(exhibit, table, lines, fits, at) {
  listed_rows <- which(table$arm_summary == "categories" & is.na(table$by))
  cells <- lapply(listed_rows, function(i) category_cells(fits[[table$fit[i]]], table[i, ]))
  keys <- Map(list, table$outcome[listed_rows], table$term[listed_rows], cells)
  for (k in rev(which(!duplicated(keys, fromLast = TRUE) & length(at) == 2))) {
    line <- match(listed_rows[k], lines$row)
    count <- nrow(cells[[k]])
    added <- matrix("", count, ncol(exhibit$cells))
    added[, c(1, at)] <- cells[[k]]
    order <- append(seq_along(exhibit$indent), length(exhibit$indent) + seq_len(count), line)
    exhibit$cells <- rbind(exhibit$cells, added)[order, ]
    exhibit$indent <- c(exhibit$indent, rep(exhibit$indent[line] + 1L, count))[order]
    for (name in c("strong", "ruled")) exhibit[[name]] <- c(exhibit[[name]], logical(count))[order]
  }
  exhibit
}

category_cells <- function(fit, row) {
  counts <- category_counts(fit$trial, row$estimate_index)
  arm <- function(side) {
    bracketed(counted(counts$persons[, side]), share_words(counts$shares[, side], counts$shares))
  }
  cbind(category_words(fit$trial, row$estimate_index), arm(2), arm(1))
}
