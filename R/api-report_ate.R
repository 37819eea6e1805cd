#' Write a report of a trial
#'
#' Writes one self-contained HTML or Word file. It opens with the finding in a plain sentence, the
#' main table and one figure. Then come the flow of clusters and persons, the baseline table,
#' subgroups with their tests, compliers, bounds, and the methods with their references. An appendix
#' has attrition, slopes, diagnostics and the fits' notices. It needs only the fits, not the data.
#'
#' The first fit of [estimate_ate()] without `by` is the main one, and its first outcome leads.
#' Other such fits join its table. The baseline table is of the covariates of the one with the most,
#' unless the list has a [baseline_table()] of its own.
#'
#' Word needs the package flextable. The figures need ggplot2 and knitr; without them the report is
#' written with a warning and no figures.
#'
#' @param fit The result of [estimate_ate()] or [estimate_cace()]; or a list of them, which may also
#'   hold results of [attrition_bounds()], [baseline_table()] and [randomization_test()], all with
#'   the same `alpha`. Names in the list label the fits.
#' @param file A string: the path to write, which ends in `.html` or `.docx`.
#' @param title A string: the report's title. By default it names the contrast.
#' @param overwrite `TRUE` to replace an existing file.
#' @inheritParams impact_table
#' @return The path, invisibly.
#' @examplesIf rlang::is_installed(c("ggplot2", "knitr"))
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + lunch
#' )
#' path <- report_ate(list(fit, update(fit, by = sex)), tempfile(fileext = ".html"),
#'   title = "Tutoring and reading", labels = list(.persons = "pupils", .clusters = "schools")
#' )
#' unlink(path)
#' @export
report_ate <- function(fit, file, title = NULL, overwrite = FALSE, labels = NULL) {
  results <- report_results(fit, labels)
  title <- check_string(title %||% fit_title(results$mains[[1]], "report"), "title")
  format <- check_destination(if (!missing(file)) file, overwrite, c("html", "docx"))
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  write_document(report_sections(results, title, figure_maker(folder)), file, format)
  invisible(file)
}

# Sorts what the user gave by the part of the report that shows it.
report_results <- function(given, labels) {
  if (!is.list(given) || is.object(given)) given <- list(check_fit(given))
  kinds <- paste0("designate_", c("fit", "baseline", "bounds", "randomization"))
  kind <- vapply(given, function(x) c(intersect(class(x), kinds), "other")[1], "")
  if ("other" %in% kind || !"designate_fit" %in% kind) {
    abort(
      "`fit` must be a fit, or a list with at least one fit. The list may also hold results of ",
      "attrition_bounds(), baseline_table() and randomization_test()."
    )
  }
  fits <- table_fits(given[kind == "designate_fit"])
  if (length(unique(unlist(lapply(given, `[[`, "alpha")))) > 1) {
    abort("The results have different confidence levels. Make them with the same `alpha`.")
  }
  bounds <- lapply(given[kind == "designate_bounds"], with_bounds_trial)
  labelled <- with_labels(c(fits, bounds), labels)
  fits <- labelled[seq_along(fits)]
  split <- !vapply(fits, function(fit) is.null(fit$trial$labels$by), NA)
  complier <- vapply(fits, inherits, NA, "designate_cace")
  mains <- fits[!split & !complier]
  if (length(mains) == 0) mains <- list(whole_fit(fits[[order(complier, split)[1]]]))
  compliers <- fits[complier & !split]
  has_whole <- !lacks(mains[[1]], "whole_sample")
  if (all(complier & split) && has_whole) compliers <- mains
  list(
    fits = fits, mains = named_fits(mains), subgroups = if (has_whole) fits[split],
    compliers = compliers, baselines = given[kind == "designate_baseline"],
    tests = given[kind == "designate_randomization"], bounds = labelled[-seq_along(fits)]
  )
}

report_sections <- function(results, title, figure) {
  main <- results$mains[[1]]
  analyses <- c(results$mains, named_fits(results$subgroups), named_fits(results$compliers))
  body <- c(
    findings_part(results$mains, figure), flow_part(main, figure),
    baseline_part(results$mains, results$baselines), subgroups_part(results$subgroups, figure),
    compliers_part(results$compliers, inherits(main, "designate_cace")),
    bounds_part(results$bounds, results$fits),
    randomization_part(results$tests, results$fits),
    report_part("Methods", methods_sections(analyses, length(results$bounds) > 0))
  )
  appendix <- appendix_part(results$mains, c(results$fits, results$bounds), figure)
  c(
    list(list(kind = "title", text = one_line(title))), with_numbers(body),
    references_part(c(body, appendix)), with_numbers(appendix, "A")
  )
}
