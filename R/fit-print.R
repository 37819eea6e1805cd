# How a fit is shown: its estimates, and in words what they are.

model_names <- c(interacted = "interacted", restricted = "restricted", hajek = "Hajek")

se_names <- c(
  design = "design-based", calibrated = "calibrated", CR0 = "cluster-robust (CR0)",
  CR1 = "cluster-robust (CR1)", CR2 = "cluster-robust (CR2)"
)

fit_title <- function(fit) {
  labels <- fit$trial$labels
  arms <- unique(fit$estimates$term)
  paste0(
    if (!is.null(labels$received)) {
      paste("Complier effect of", labels$received, "on ")
    } else if (is_ratio(fit)) {
      paste(capitalized(effect_name(fit)), "for ")
    } else {
      "Average effect on "
    },
    listed(labels$outcomes), if (!is.null(labels$exposure)) paste(" per", labels$exposure), ": ",
    if (length(arms) == 1) {
      paste(labels$treatment, quoted(arms))
    } else {
      paste("each", if (is.null(fit$trial$factors)) labels$treatment else "arm")
    },
    " vs ", quoted(fit$trial$control),
    if (!is.null(labels$by)) paste(", by", labels$by)
  )
}

estimand_words <- function(fit) {
  trial <- fit$trial
  labels <- trial$labels
  unit <- c(individual = "person", cluster = "cluster", block = "block")[[trial$estimand]]
  if (unit == "person" && !is.null(labels$exposure)) unit <- paste("unit of", labels$exposure)
  weighted <- if (!is.null(labels$weights) && !weights_cancel(trial)) {
    paste(", weighted by", labels$weights)
  }
  if (fit$options$model != "restricted" || is.null(labels$blocks)) {
    return(paste0("the average ", unit, weighted))
  }
  paste0(
    "a precision-weighted mean of the blocks' effects",
    if (unit == "block") ", after each block is given the same total weight",
    if (unit != "block") paste(" on the average", unit), weighted
  )
}

sample_words <- function(trial, counts) {
  labels <- trial$labels
  paste0(
    if (length(labels$outcomes) > 1) "up to ", counted(counts$nobs, row_noun(labels)),
    if (is.null(labels$clusters) && is.null(labels$trials)) {
      ", each assigned alone"
    } else {
      paste0(
        " in ", counted(counts$n_clusters, "cluster"), " (", labels$clusters %||% "one a row", ")"
      )
    },
    if (!is.null(labels$blocks)) {
      paste0(", ", counted(counts$n_blocks, "block"), " (", labels$blocks, ")")
    },
    if (!is.null(labels$subset)) paste0(", where ", labels$subset)
  )
}

method_words <- function(fit) {
  details <- fit$details[estimated(fit)]
  options <- fit$options
  methods <- paste0(
    model_names[pluck(details, "model", "")], " model, ", se_names[pluck(details, "se_type", "")],
    " standard error"
  )
  small <- range(pluck(details, "small_blocks", 0L))
  why <- c(
    if (options$model == "auto" && small[2] > 0) {
      paste(
        paste(counted(unique(small)), collapse = " to "),
        if (all(small == 1)) "block has" else "blocks have", "a single cluster in an arm"
      )
    },
    if (options$se_type == "auto" && any(grepl("^(interacted|restricted).*calibrated", methods))) {
      "the design formula has too few degrees of freedom"
    },
    if (options$se_type == "auto" && options$model == "hajek") "that is this model's default"
  )
  tuning <- c(
    if (!is.null(options$covariate_df)) paste("covariate_df =", options$covariate_df),
    c("collinearity", "bound")[c(options$collinearity, options$bound)]
  )
  paste0(
    paste(unique(methods), collapse = " or "),
    if (length(tuning) > 0) paste0(" (", toString(tuning), ")"),
    if (length(why) > 0) paste(", because", listed(why))
  )
}

covariate_words <- function(fit) {
  if (length(fit$trial$labels$covariates) > 0) {
    paste0(
      "Covariates: ", listed(fit$trial$labels$covariates, 6),
      if (fit$options$aggregate) "; slopes from cluster means",
      if (fit$options$slopes != "common") paste("; slopes by", fit$options$slopes), "."
    )
  }
}

fit_sections <- function(fit) {
  table <- tidy(fit)
  table[c("reason", count_columns)] <- NULL
  if (length(fit$trial$labels$outcomes) == 1) table$outcome <- NULL
  leading <- intersect(c("outcome", "term", "subgroup"), names(table))
  table <- table[c(leading, setdiff(names(table), c(leading, "statistic")))]
  list(
    heading(fit_title(fit)),
    grid(if (is_ratio(fit)) as_ratios(table) else table, fit$alpha),
    sentences(
      complier_words(fit),
      paste0("Estimand: ", estimand_words(fit), "."),
      if (length(estimated(fit)) > 0) {
        paste0(
          c("Method: ", "Sample: "), c(method_words(fit), sample_words(fit$trial, fit$headcount)),
          "."
        )
      },
      covariate_words(fit),
      if (fit$p_adjust != "none") {
        paste0("Adjusted p-values: ", adjustment_names[[fit$p_adjust]], ".")
      }
    )
  )
}

adjustment_names <- c(
  holm = "Holm", BH = "Benjamini-Hochberg", BKY = "Benjamini-Krieger-Yekutieli",
  "westfall-young" = "Westfall-Young"
)

complier_words <- function(fit) {
  if (!inherits(fit, "designate_cace")) {
    return(NULL)
  }
  stage <- first_stage(fit)
  limits <- lapply(stage[c("ar.low", "ar.high")], format_number)
  set <- ifelse(stage$ar.outside,
    paste("all below", limits$ar.low, "or above", limits$ar.high),
    ifelse(
      is.finite(stage$ar.low) | is.finite(stage$ar.high),
      paste(limits$ar.low, "to", limits$ar.high), "every value"
    )
  )
  unlist(Map(about, comparison_names(fit$trial)[estimated(fit)], paste0(
    "First stage: ", format_number(stage$estimate), " (F = ", format_number(stage$f.statistic),
    "). Anderson-Rubin set: ", set, "."
  )), use.names = FALSE)
}

#' @rawNamespace S3method(present, designate_fit, present_fit)
present_fit <- function(x) {
  x <- check_fit(x)
  texts <- pluck(x$notices, "text", "")
  kinds <- pluck(x$notices, "kind", "")
  brief <- lapply(unique(kinds), function(kind) shortened(texts[kinds == kind], 2))
  more <- if (sum(lengths(brief)) < length(texts)) "summary() has every notice."
  c(fit_sections(x), list(notes(unlist(brief), more)))
}
