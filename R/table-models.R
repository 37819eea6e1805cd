# The impact table with a row for each outcome, and a group of columns for each model.

models_exhibit <- function(table, fits, title, sd, columns = NULL) {
  wanted <- chosen_columns(table, columns, "effect")
  notes <- impact_notes(fits, both_scales = any(c("difference", "ratio") %in% wanted))
  keys <- paste(table$outcome, contrast_words(table), table$by, table$subgroup, sep = "\n")
  models <- unique(table$model[order(table$fit)])
  # Each row takes its arms' figures from the first model that has it.
  by_model <- order(match(table$model, models))
  first <- by_model[match(unique(keys), keys[by_model])]
  rows <- replace(table[first, ], "model", "")
  lines <- outline(impact_paths(rows))
  arms <- both_arms(table, wanted, fits[[1]]$trial)
  figures <- do.call(paste, c(list(keys), unname(arms$columns)))
  samples_differ <- anyDuplicated(keys[!duplicated(figures)]) > 0
  groups <- lapply(models, function(model) {
    own <- which(table$model == model)
    own <- own[match(keys[first], keys[own])]
    model_columns(table, own, lines, wanted, fits[[1]]$alpha, notes$marks, samples_differ)
  })
  results <- lapply(groups, `[[`, "columns")
  headings <- replace(models, !nzchar(models) & length(models) > 1, "Overall")
  shown <- outlined_exhibit(title, fits, rows, lines,
    c(lapply(arms$columns, \(cells) on_lines(cells[first], lines)), unlist(results, FALSE)),
    spans = c(arms$spans, rep(paste0(headings, pluck(groups, "mark", "")), lengths(results))),
    notes = c(
      rows_notes(table, fits, wanted, sd),
      if (samples_differ) {
        paste(
          "The models' samples or weights differ. The arms' own figures are those of the first",
          "model in each row, and each model has its own N."
        )
      },
      notes$text
    )
  )
  with_category_rows(shown, rows, lines, fits, arms$summaries)
}

# `own` has the model's row of `table` for each row that is shown, or NA. Its footnote `mark` goes
# with its name, unless its rows have different marks.
model_columns <- function(table, own, lines, wanted, alpha, marks, with_counts) {
  rows <- table[own, ]
  made <- !is.na(own)
  # All models' cells are made together, so that an outcome has the same decimals in each.
  columns <- lapply(result_columns(table, wanted, alpha), `[`, own)
  names(columns) <- names(result_columns(rows[made, ], wanted, alpha))
  if (with_counts) {
    persons <- rows$treated_persons + rows$control_persons
    columns <- c(list(N = replace(figure_count(persons), is.na(persons), NA)), columns)
  }
  mark <- unique(marks[rows$fit[made]])
  if (length(mark) > 1 && length(columns) > 0) {
    columns[[1]][made] <- paste0(columns[[1]], marks[rows$fit])[made]
  }
  columns <- c(lapply(columns, on_lines, lines), interaction_column(rows, lines, wanted))
  list(columns = Filter(\(cells) any(nzchar(cells)), columns), mark = if (length(mark) == 1) mark)
}
