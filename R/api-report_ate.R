#' Write an HTML report of a fit
#'
#' Writes one self-contained file with the impacts, the design, baseline balance, diagnostics,
#' plots, the fit's notices, and a methods paragraph with its references. It needs only the fit, not
#' the data. The plots need the packages ggplot2 and knitr; without them the report is written with
#' a warning and no plots.
#'
#' @param fit The result of [estimate_ate()] or [estimate_cace()].
#' @param file A string: the path to write.
#' @param title A string: the report's title. By default it names the contrast.
#' @param overwrite `TRUE` to replace an existing file.
#' @return The path, invisibly.
#' @examplesIf rlang::is_installed(c("ggplot2", "knitr"))
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + lunch
#' )
#' path <- report_ate(fit, tempfile(fileext = ".html"))
#' unlink(path)
#' @export
report_ate <- function(fit, file, title = NULL, overwrite = FALSE) {
  fit <- check_fit(fit)
  title <- check_string(title %||% fit_title(fit), "title")
  check_destination(
    check_string(if (!missing(file)) file, "file"), check_flag(overwrite, "overwrite")
  )
  figure <- figure_maker()
  part <- function(name, ...) if (length(c(...)) > 0) c(html_tag("h2", name), ...)
  html <- c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_tag("title", title), "<style>", report_style, "</style>", "</head>", "<body>",
    html_tag("h1", title),
    part("Impacts", impact_html(fit, figure)),
    part("Notices", render_html(list(notes(pluck(fit$notices, "text", ""))))),
    part("Design", result_html(describe_trial(fit))),
    part("Balance", balance_html(fit, figure)),
    part("Diagnostics", diagnosis_html(fit, figure)),
    part("Methods", html_tag("p", methods_paragraph(fit))),
    part("References", html_tag("p", methods_references(fit))),
    "</body>", "</html>"
  )
  writeLines(enc2utf8(html), file, useBytes = TRUE)
  invisible(file)
}

check_destination <- function(file, overwrite) {
  if (dir.exists(file)) abort(quoted(file), " is a folder. Give `file` the name of a file.")
  if (file.exists(file) && !overwrite) {
    abort(quoted(file), " exists. Choose another name, or set `overwrite = TRUE`.")
  }
  if (!dir.exists(dirname(file)) || file.access(
    if (file.exists(file)) file else dirname(file), 2
  ) != 0) {
    abort(quoted(file), " cannot be written. Check that its folder exists and is writable.")
  }
}

report_style <- c(
  "body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 56rem; margin: 2rem auto;",
  "  padding: 0 1rem; overflow-wrap: break-word; }",
  "h1 { font-size: 1.6rem; } h3 { font-size: 1rem; margin-bottom: 0.3rem; }",
  "h2 { font-size: 1.3rem; margin-top: 2.2rem; border-bottom: 1px solid #ccc; }",
  "table { display: block; overflow-x: auto; border-collapse: collapse; margin: 0.6rem 0;",
  "  font-size: 0.9rem; font-variant-numeric: tabular-nums; }",
  "th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #e4e4e4; }",
  "th { border-bottom-color: #444; } img { display: block; max-width: 100%; width: 44rem; }",
  ".note { border-left: 4px solid #d9a400; background: #fdf8e7; padding: 0.3rem 0.7rem; }"
)

# The report gives the notices once, in a part of their own.
result_html <- function(result) {
  result$notices <- NULL
  render_html(sections_of(result))
}

# Returns a function that embeds a plot, sized for its number of rows.
figure_maker <- function() {
  if (!requireNamespace("ggplot2", quietly = TRUE) || !requireNamespace("knitr", quietly = TRUE)) {
    warn("The report has no plots: they need the packages ggplot2 and knitr.")
    return(function(...) NULL)
  }
  function(plot, description, rows = 12) {
    path <- tempfile(fileext = ".png")
    on.exit(unlink(path))
    ggplot2::ggsave(
      path, plot, width = 7, height = min(10, 1.3 + 0.25 * rows), dpi = 130, bg = "white"
    )
    paste0("<img alt=\"", description, "\" src=\"", knitr::image_uri(path), "\">")
  }
}

impact_html <- function(fit, figure) {
  summary <- summary(fit)
  summary$notices <- NULL
  forest <- nrow(fit$estimates) > 1 || !is.null(summary$blocks)
  rows <- if (nrow(fit$estimates) > 1) {
    nrow(fit$estimates) + NROW(fit$overall)
  } else {
    glance(fit)$n_blocks + 1
  }
  sections <- sections_of(summary)[-1]
  c(
    render_html(sections[1:2]), if (forest) figure(plot(fit), "Forest plot of the effects", rows),
    render_html(sections[-(1:2)])
  )
}

balance_html <- function(fit, figure) {
  if (length(fit$trial$covariates) == 0) {
    return(
      html_tag("p", "The fit has no covariates. check_balance() compares any baseline variables.")
    )
  }
  balance <- check_balance(fit)
  rows <- length(fit$trial$covariates) * ceiling(nrow(balance$joint) / 3) + 2
  c(result_html(balance), figure(plot(balance), "Standardized differences at baseline", rows))
}

most_diagnosed <- 3

diagnosis_html <- function(fit, figure) {
  if (inherits(fit, "designate_cace")) {
    return(NULL)
  }
  indices <- estimated(fit)
  unlist(lapply(indices, function(index) {
    diagnosis <- diagnose_ate(fit, index)
    if (length(indices) > most_diagnosed) {
      return(render_html(list(heading(diagnosis$title), sentences(diagnosis$verdict))))
    }
    c(
      result_html(diagnosis),
      figure(plot(diagnosis), "Influence of each cluster against its weight")
    )
  }))
}
