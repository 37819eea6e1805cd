# How a fit is shown: its estimates, and in words what they are.

fit_sections <- function(fit) {
  table <- tidy(fit)
  table[c("reason", "by", count_columns)] <- NULL
  if (length(fit$trial$labels$outcomes) == 1) table$outcome <- NULL
  leading <- intersect(c("outcome", "term", "subgroup"), names(table))
  table <- table[c(leading, setdiff(names(table), c(leading, "statistic")))]
  list(
    heading(fit_title(fit)),
    grid(if (is_ratio(fit)) as_ratios(table) else table, fit$alpha),
    sentences(method_sentences(fit, "console"))
  ) |> c(family_of(fit)$printed_sections(fit))
}

#' @rawNamespace S3method(present, designate_fit, present_fit)
present_fit <- function(x) {
  x <- check_fit(x)
  texts <- texts_by_kind(x$notices)
  brief <- shortened_by_kind(texts, 2)
  more <- if (sum(lengths(brief)) < length(texts)) "summary() has every notice."
  c(fit_sections(x), list(notes(unlist(brief), more)))
}
