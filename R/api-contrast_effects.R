#' Contrasts between a fit's estimates
#'
#' Compares arms, subgroups or outcomes, allowing for the clusters that their estimates share. The
#' degrees of freedom are Welch's where they share none, and otherwise the smallest of theirs.
#'
#' @param fit A fit with several estimates, from [estimate_ate()] or [estimate_cace()].
#' @param weights The contrasts. A numeric vector has a weight for each estimate, or for some by the
#'   names in `coef(fit)`. A list of such vectors, or a matrix with one in each row, gives several.
#'   By default, every two estimates of one outcome that differ in just the arm or just the subgroup
#'   are compared.
#' @param p_adjust A string: `"none"`, `"holm"` or `"BH"`, to adjust over these contrasts.
#' @return A data frame with a row for each contrast, and the columns of the fit's `tidy()`.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district, by = sex)
#' contrast_effects(fit)
#' contrast_effects(fit, list(average = c("tutoring:boy" = 0.5, "tutoring:girl" = 0.5)))
#' @export
contrast_effects <- function(fit, weights = NULL, p_adjust = c("none", "holm", "BH")) {
  names <- names(coef(check_fit(fit)))
  p_adjust <- check_choice(p_adjust, "p_adjust", adjustments)
  weights <- weights %||% pairwise_weights(fit)
  if (is.matrix(weights)) weights <- asplit(weights, 1)
  if (!is.list(weights)) weights <- list(weights)
  weights <- lapply(weights, full_weights, names, estimated(fit))
  terms <- vapply(weights, contrast_name, "", names, USE.NAMES = FALSE)
  terms[nzchar(names(weights))] <- names(weights)[nzchar(names(weights))]
  table <- ask_jointly("contrasts", fit, estimated(fit),
    weights = unname(lapply(weights, `[`, estimated(fit))), alpha = fit$alpha
  )
  if (p_adjust != "none") table$adj.p.value <- stats::p.adjust(table$p.value, p_adjust)
  new_table(new_frame(c(list(term = terms), table)),
    title = "Contrasts between effects", hidden = "statistic", alpha = fit$alpha
  )
}

pairwise_weights <- function(fit) {
  keys <- sample_keys(fit$trial$samples)
  pairs <- expand.grid(later = estimated(fit), earlier = estimated(fit))
  pairs <- pairs[pairs$later > pairs$earlier, ]
  differs <- lapply(keys, function(key) key[pairs$later] != key[pairs$earlier])
  pairs <- pairs[Reduce(`+`, differs) == 1 & !differs$outcome, ]
  if (nrow(pairs) == 0) {
    abort("This fit has no two arms or subgroups to compare. For other contrasts, give `weights`.")
  }
  Map(function(later, earlier) {
    replace(numeric(length(keys$term)), c(later, earlier), c(1, -1))
  }, pairs$later, pairs$earlier)
}

full_weights <- function(weights, names, available) {
  given <- names(weights)
  weights <- check_number(weights, "weights", several = TRUE)
  positions <- if (is.null(given) && length(weights) == length(names)) {
    seq_along(names)
  } else {
    match(given, names)
  }
  if (length(positions) == 0 || anyNA(positions) || anyDuplicated(positions) || all(weights == 0)) {
    abort(
      "`weights` needs one number for each estimate, not all zero, or names among ",
      listed(quoted(names), 10), "."
    )
  }
  full <- replace(numeric(length(names)), positions, weights)
  absent <- setdiff(which(full != 0), available)
  if (length(absent) > 0) abort("The fit has no value for ", named("estimate", names[absent]), ".")
  full
}

contrast_name <- function(weights, names) {
  used <- which(weights != 0)
  used <- used[order(weights[used] < 0)]
  size <- abs(weights[used])
  terms <- paste0(
    ifelse(weights[used] < 0, "- ", "+ "), ifelse(size == 1, "", paste(signif(size, 3), "x ")),
    names[used]
  )
  sub("^[+] ", "", paste(terms, collapse = " "))
}
