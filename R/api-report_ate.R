#' Write a report of a trial
#'
#' Writes one self-contained HTML or Word file. It opens with the finding in a plain sentence, the
#' main table and one figure. Then come the flow of clusters and persons, the baseline table,
#' subgroups with their tests, compliers, missing outcomes, and the methods with references. An
#' appendix has attrition, slopes, diagnostics and the fits' notices. It needs only the fits, not
#' the data.
#'
#' The first fit of [estimate_ate()] without `by` is the main one, and its first outcome or its last
#' visit leads. Other such fits join its table. The baseline table is of the covariates of the one
#' with the most, unless the list has a [baseline_table()] of its own.
#'
#' A report on a factorial trial, fitted with [arms()], opens with its main effects and
#' interactions, as [contrast_effects()] gives them. Other contrasts in the list get a section of
#' their own.
#'
#' A report on a trial with `periods` follows the CONSORT extension for stepped wedges. It has the
#' diagram of the design, each condition's clusters, persons, losses and outcome in each period, the
#' ICC within and between periods, and for a stepped wedge the effects by duration. Give the fit
#' `persons` if the same persons recur. The data do not say how long a period lasts, so add that.
#'
#' Word needs the package flextable. The figures need ggplot2 and knitr; without them the report is
#' written with a warning and no figures.
#'
#' @param fit The result of [estimate_ate()] or [estimate_cace()]; or a list of them, which may also
#'   hold results of [contrast_effects()], [effects_over_time()], [attrition_bounds()],
#'   [baseline_table()], [randomization_test()], [test_margin()], [tipping_point()],
#'   [impact_table()] and [describe_trial()] (for its `reasons`), all with the same `alpha`. Names
#'   in the list label the fits.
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
  sections <- report_sections(results, title, figure_maker(folder))
  write_document(sections, file, format)
  invisible(file)
}

report_sections <- function(results, title, figure) {
  local_plain_numbers()
  main <- results$mains[[1]]
  main$trial$reasons <- results$described$reasons
  main$trial$labels$reasons <- results$described$labels$reasons
  analyses <- c(results$mains, named_fits(results$subgroups), named_fits(results$compliers))
  effects <- c(results$main_effects, results$effects)
  parts <- with_references(list(
    body = c(
      findings_part(results$mains, results$main_effects, figure), flow_part(main, figure),
      baseline_part(results$mains, results$baselines), effects_part(results$effects, figure),
      subgroups_part(results$subgroups, figure),
      compliers_part(results$compliers, is_for_part(main, "compliers")),
      missing_part(results, figure), report_part("Further tables", results$tables),
      randomization_part(results$tests, results$fits),
      report_part("Methods", methods_sections(analyses, effects, length(results$bounds) > 0))
    ),
    appendix = appendix_part(results$mains, c(results$fits, results$bounds), figure)
  ))
  c(
    list(list(kind = "title", text = one_line(title))), with_numbers(parts$body),
    parts$references, with_numbers(parts$appendix, "A")
  )
}
