# A diagram of the flow of clusters and persons through each arm, after CONSORT's.

# A row for each arm, the control's last. An arm's analysed are those in any of its comparisons.
flow_counts <- function(trial, outcome) {
  trial <- counted_trial(trial)
  own <- which(pluck(trial$comparisons, "outcome", "") == outcome)
  counts <- new_frame(ask_comparisons(trial, own, "flow", made = own %in% formed(trial)))
  counts$arm <- trial$arms[counts$arm + 1]
  counts
}

# The rows that no arm's count includes.
uncounted_words <- function(trial, outcome) {
  labels <- trial$labels
  dropped <- trial$dropped[trial$dropped$outcome == outcome, ]
  ids <- c(arm = labels$treatment, cluster = labels$clusters, block = labels$blocks)
  ids <- ids[names(ids) %in% dropped$cause]
  tally <- function(causes, why) {
    rows <- dropped$rows[dropped$cause %in% causes]
    if (length(rows) > 0) {
      by_row <- !is.null(trial$people)
      paste(
        if (by_row) counted(sum(rows), "record") else tally_words(trial, sum(rows), "persons"), why
      )
    }
  }
  is_rate <- "rate" %in% outcome_kinds(trial)
  parts <- c(
    tally(names(ids), paste("with no", listed(quoted_labels(trial, ids), last = "or"))),
    tally("zero_weight", paste0("with no weight", if (is_rate) " or time at risk"))
  )
  if (length(parts) > 0) paste0("Not counted: ", listed(parts), ".")
}

flow_boxes <- function(trial, counts, outcome) {
  family <- family_of(trial)
  both <- function(clusters, persons) {
    c(
      if (has_clusters(trial)) tally_words(trial, clusters, "clusters"),
      tally_words(trial, persons, "persons")
    )
  }
  box <- function(x, stage, title, lines) list(x = x, stage = stage, title = title, lines = lines)
  arms <- lapply(seq_len(nrow(counts)), function(i) {
    own <- counts[i, ]
    list(
      box(
        i, 2, paste("Assigned to", arm_words(trial, own$arm)),
        both(own$clusters_assigned, own$persons_assigned)
      ),
      box(
        i, 3, "Lost or left out", c(loss_lines(trial, own), reason_lines(trial, own$arm, outcome))
      ),
      box(i, 4, family$flow_end, c(
        both(own$clusters, own$persons), family$flow_lines(trial, own$arm, outcome)
      ))
    )
  })
  total <- both(sum(counts$clusters_assigned), sum(counts$persons_assigned))
  c(list(box((nrow(counts) + 1) / 2, 1, "Randomized", total)), unlist(arms, recursive = FALSE))
}

loss_lines <- function(trial, own) {
  line <- function(count, kind, why) if (count > 0) paste(tally_words(trial, count, kind), why)
  clustered <- has_clusters(trial)
  c(
    if (clustered) {
      line(own$clusters_lost, "clusters", paste0(
        "with no outcome (", tally_words(trial, own$persons_in_lost_clusters, "persons"), ")"
      ))
    },
    line(
      own$persons_lost + if (clustered) 0 else own$persons_in_lost_clusters, "persons",
      paste0(if (clustered && own$clusters_lost > 0) "elsewhere ", "with no outcome")
    ),
    line(
      own$persons_left_out, "persons",
      paste0("missing a covariate", if (is_baseline_weighted(trial)) " or weight")
    ),
    line(
      own$persons_in_dropped_blocks, "persons",
      paste("in", noun_words(trial, "blocks"), "that lack an arm")
    ),
    if (clustered) line(own$clusters_left_out, "clusters", "left out in all")
  ) %||% "None"
}

reason_lines <- function(trial, arm, outcome) {
  reasons <- trial$reasons
  own <- reasons[reasons$arm == arm & reasons$outcome == outcome, ]
  if (NROW(own) > 0) {
    words <- value_words(trial, trial$labels$reasons, first_known(own$reason, "No reason given"))
    paste0(words, ": ", counted(own$persons))
  }
}

arm_flow_plot <- function(fit, outcome) flow_plot(fit$trial, outcome)

flow_plot <- function(trial, outcome) {
  counts <- flow_counts(trial, outcome)
  arms <- nrow(counts)
  points <- min(10, max(6.5, 13 - arms))
  width <- floor(0.84 * figure_width * 72 / (0.54 * points * max(2, arms)))
  boxes <- flow_boxes(trial, counts, outcome)
  lines <- do.call(rbind, lapply(boxes, function(box) {
    title <- wrap_lines(box$title, floor(0.88 * width))
    text <- c(title, unlist(lapply(box$lines, wrap_lines, width)))
    data.frame(
      x = box$x, stage = box$stage, text = text, line = seq_along(text), count = length(text),
      face = ifelse(seq_along(text) <= length(title), "bold", "plain")
    )
  }))
  heights <- as.vector(tapply(lines$count, lines$stage, max)) + 0.8
  tops <- -cumsum(c(0, heights[-4] + c(2.4, 1.4, 1.4)))
  lines$y <- tops[lines$stage] - 0.5 * (heights[lines$stage] - lines$count) - lines$line + 0.5
  frames <- unique(lines[c("x", "stage")])
  frames[c("left", "right", "top", "bottom")] <- list(
    frames$x - 0.45, frames$x + 0.45, tops[frames$stage], (tops - heights)[frames$stage]
  )
  below <- frames[frames$stage > 1, ]
  fork <- tops[2] + 1.3
  below$from <- c(NA, fork, (tops - heights)[2:3])[below$stage]
  caption <- wrapped(width = 116, lines = 4, paste(c(
    paste0("Outcome: ", variable_words(trial, outcome), "."), subset_words(trial),
    family_of(trial)$flow_note(trial),
    "Counts are of those recorded in the data.", uncounted_words(trial, outcome)
  ), collapse = " "))
  plot <- new_plot(frames) +
    ggplot2::geom_rect(
      columns_as(xmin = "left", xmax = "right", ymin = "bottom", ymax = "top"),
      fill = "#F3F7FB", colour = "grey25", linewidth = 0.4
    ) +
    ggplot2::annotate("segment",
      x = c(frames$x[1], 1), xend = c(frames$x[1], arms), y = c(-heights[1], fork), yend = fork,
      linewidth = 0.4
    ) +
    ggplot2::geom_segment(
      columns_as(x = "x", xend = "x", y = "from", yend = "top"), below, linewidth = 0.4,
      arrow = ggplot2::arrow(length = ggplot2::unit(5, "pt"), type = "closed")
    ) +
    ggplot2::geom_text(
      columns_as(x = "x", y = "y", label = "text", fontface = "face"), lines,
      size = points / ggplot2::.pt
    ) +
    ggplot2::scale_x_continuous(expand = c(0.01, 0)) +
    ggplot2::scale_y_continuous(expand = c(0.01, 0)) +
    ggplot2::theme_void() +
    ggplot2::theme(plot.caption = caption_text()) +
    ggplot2::labs(caption = caption)
  sized(plot, 0.35 - min(frames$bottom) * points / 55)
}

#' @rdname describe_trial
#' @param x The result of `describe_trial()`.
#' @param outcome The name of the outcome whose flow is drawn; by default the first, or the last
#'   visit.
#' @param ... Not used.
#' @param labels A list of labels, as in [impact_table()].
#' @export
plot.designate_description <- function(x, outcome = NULL, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  if (is.null(x$trial) || !is.null(x$trial$labels$by)) {
    abort("The flow diagram is of the whole trial. Describe it again, without `by`.")
  }
  trial <- with_labels(list(x), labels)[[1]]$trial
  outcome <- check_choice(outcome %||% described_outcome(trial), "outcome", trial$labels$outcomes)
  shrinking(family_of(trial)$flow_plot(list(trial = trial), outcome))
}

#' @export
plot.designate_period_description <- plot.designate_description

described_outcome <- function(trial) family_of(trial)$main_outcome(trial)
