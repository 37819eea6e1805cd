# A forest plot as journals print it, with its figures in columns of text.
#
# The text stands in the panel, to either side of the intervals. Places are worked out as shares of
# the panel's width, and then put on each panel's own scale.

forest_plot <- function(fits) {
  table <- impact_numbers(fits)
  table <- with_respondents(table)
  ratios <- all(table$is_ratio)
  own <- table$is_ratio
  table$unit <- ifelse(own, 1, display_units(table))
  table$text <- unfolded(fitted_cells(table))
  # All panels have one kind of axis, so beside differences the ratios are placed by their logs.
  drawn <- table[own, paste0("ratio", c("", ".low", ".high"))]
  table[own, c("estimate", "conf.low", "conf.high")] <- lapply(drawn, if (ratios) identity else log)
  if (!ratios) table[own, margin_limits] <- log(table[own, margin_limits])
  # Ratios, and differences in different units, each need an axis of their own.
  keys <- ifelse(own, "ratio", if (all(is_percentage(table)[!own])) "risk" else unit_keys(table))
  table$panel <- match(keys, unique(keys))
  rows <- forest_rows(table)
  columns <- forest_columns(table, rows, fits[[1]]$alpha)
  places <- forest_places(columns, rows)
  scale <- forest_scale(table, places$forest, ratios)
  points <- cbind(table[rows$row, ], y = rows$y)
  bounds <- points[is_bounds(points), ]
  points <- points[!is.na(points$estimate), ]
  # An unbounded interval spans the axis, and stays out of the text.
  points$conf.low <- pmax(points$conf.low, scale$at(scale$forest[1], points$panel))
  points$conf.high <- pmin(points$conf.high, scale$at(scale$forest[2], points$panel))
  pooled <- is.na(points$by) & any(!is.na(points$by))
  size <- min(1, 40 / nrow(rows)) * places$points / ggplot2::.pt
  plot <- new_plot(points[!pooled, ], x = "estimate", y = "y") +
    forest_frame(rows, scale, as.numeric(ratios)) +
    ggplot2::geom_linerange(columns_as(xmin = "conf.low", xmax = "conf.high"), na.rm = TRUE) +
    ggplot2::geom_point(shape = 15, size = 2) +
    ggplot2::geom_linerange(
      columns_as(xmin = "conf.low", xmax = "conf.high"), points[pooled, ], colour = accent,
      na.rm = TRUE
    ) +
    ggplot2::geom_point(data = points[pooled, ], colour = accent, shape = 18, size = 4) +
    forest_bounds(bounds) +
    forest_margins(points) +
    forest_text(columns, rows, places, scale, size) +
    forest_axes(table, scale, ratios) +
    (if (max(table$panel) > 1) ggplot2::facet_wrap("panel", ncol = 1, scales = "free")) +
    forest_theme(mean(places$forest)) +
    ggplot2::labs(x = forest_title(table, ratios), y = NULL)
  row_height <- if (any(grepl("\n", columns[[1]]$cells))) 0.3 else 0.23
  sized(shrinking(plot), 0.75 + 0.3 * max(table$panel) + row_height * nrow(rows))
}

# Bounds are a thick line within the thin one of their interval.
forest_bounds <- function(bounds) {
  line <- function(from, to, width) {
    ggplot2::geom_segment(columns_as(x = from, xend = to, yend = "y"), bounds, linewidth = width)
  }
  if (nrow(bounds) > 0) list(line("conf.low", "conf.high", 0.5), line("bound.low", "bound.high", 2))
}

margin_limits <- c("margin.low", "margin.high")

# Each row has its own stretch of line, since outcomes may have different margins.
forest_margins <- function(points) {
  lines <- data.frame(
    estimate = unlist(points[margin_limits]), y = points$y - 0.5, top = points$y + 0.5,
    panel = points$panel
  )
  if (!all(is.na(lines$estimate))) {
    list(
      ggplot2::geom_segment(
        columns_as(xend = "estimate", yend = "top"), lines[!is.na(lines$estimate), ],
        colour = "#C05A00", linewidth = 0.7
      ),
      ggplot2::labs(
        caption = paste0("The orange line marks the margin of ", margin_name(points), ".")
      )
    )
  }
}

forest_rows <- function(table) {
  paths <- impact_paths(table)
  rows <- do.call(rbind, lapply(split(seq_along(paths), table$panel), function(own) {
    lines <- outline(paths[own])
    lines[c("row", "first")] <- list(own[lines$row], own[lines$first])
    cbind(lines, panel = table$panel[own[1]], y = -seq_len(nrow(lines)))
  }))
  rows$strong <- rows$indent == 0 & any(rows$indent > 0)
  rows
}

forest_columns <- function(table, rows, alpha) {
  column <- function(header, cells) list(header = header, cells = first_known(cells[rows$row], ""))
  counts <- all(summary_forms(table) %in% c("share", "follow_up", "risk"))
  arms <- table[!is.na(table$control), ]
  arm <- function(prefix, names, several) {
    persons <- figure_count(table[[paste0(prefix, "persons")]])
    events <- figure_count(table[[paste0(prefix, "events")]])
    header <- if (length(names) > 0) {
      name <- if (all(names == names[1])) names[1] else several
      paste0(wrapped(name, 13, 2), if (counts) "\nn/N" else "\nN")
    }
    cells <- if (counts) paste0(events, "/", persons) else persons
    column(header %||% "", replace(cells, is.na(table$control), ""))
  }
  # A heading may run on over the counts, but not into the intervals.
  names <- wrapped(rows$text, 34, 2)
  room <- 20 + max(nchar(unlist(strsplit(names[!is.na(rows$row)], "\n"))))
  names[is.na(rows$row)] <- wrapped(rows$text, room, 2)[is.na(rows$row)]
  c(
    list(
      list(header = "", cells = names), arm("treated_", arms$term, "Treatment"),
      arm("control_", arms$control, "Control"),
      column(paste0(fitted_name(table), "\n(", level_words(alpha), ")"), table$text)
    ),
    if (any(!is.na(table$by))) {
      list(list(header = "p for\ninteraction", cells = interaction_cells(table, rows)))
    }
  )
}

# The type shrinks until the columns leave the intervals a quarter of the width.
forest_places <- function(columns, rows) {
  widths <- vapply(columns, function(column) {
    lines <- function(text) c("", unlist(strsplit(text, "\n")))
    2.5 + max(
      1.1 * text_width(lines(column$header)), text_width(lines(column$cells[!is.na(rows$row)]))
    )
  }, 0)
  widths[1] <- max(10, 1.05 * widths[1] + 2 * max(rows$indent))
  total <- max(sum(widths) / 0.73, figure_width * 0.97 / digit_inches(9))
  widths <- append(widths, total - sum(widths), 3) / total
  edges <- cumsum(widths)
  list(
    centres = c(0, (edges - widths / 2)[-c(1, 4)]), forest = edges[3:4] + c(0.012, -0.012),
    indent = 2 / total, points = figure_width * 0.97 / digit_inches(1) / total
  )
}

# `at(share, panel)` is the value at a share of the width. No effect is at one place in every panel.
forest_scale <- function(table, forest, ratios) {
  link <- if (ratios) log else identity
  values <- link(as.matrix(table[c("estimate", "conf.low", "conf.high", margin_limits)]))
  values[!is.finite(values)] <- 0
  reach <- as.vector(tapply(apply(abs(values), 1, max), table$panel, max))
  shares <- unique(table$panel[is_percentage(table) & !table$is_ratio])
  reach[shares] <- max(0, reach[shares])
  reach[reach == 0] <- 1
  ends <- range(values / reach[table$panel], -0.1, 0.1) * 1.05
  at <- function(share, panel) {
    value <- reach[panel] * (ends[1] + (share - forest[1]) / diff(forest) * diff(ends))
    if (ratios) exp(value) else value
  }
  list(at = at, forest = forest)
}

forest_frame <- function(rows, scale, null) {
  panel <- unique(rows$panel)
  frame <- data.frame(
    panel = panel, null = null, left = scale$at(0, panel), right = scale$at(1, panel),
    from = scale$at(scale$forest[1], panel), to = scale$at(scale$forest[2], panel),
    bottom = as.vector(tapply(rows$y, rows$panel, min)) - 0.6, top = -0.4
  )
  segment <- function(data, x, xend, y, yend, ...) {
    ggplot2::geom_segment(
      columns_as(x = x, xend = xend, y = y, yend = yend), data, linewidth = 0.4, ...
    )
  }
  list(
    ggplot2::geom_blank(columns_as(x = "left", y = "top"), frame),
    ggplot2::geom_blank(columns_as(x = "right", y = "top"), frame),
    segment(frame[1, ], "left", "right", "top", "top"),
    segment(frame, "from", "to", "bottom", "bottom"),
    segment(frame, "null", "null", "bottom", "top", colour = muted, linetype = "dashed")
  )
}

forest_text <- function(columns, rows, places, scale, size) {
  text <- do.call(rbind, lapply(seq_along(columns), function(j) {
    first <- j == 1
    data.frame(
      estimate = scale$at(
        places$centres[j] + first * places$indent * c(0, rows$indent), c(1, rows$panel)
      ),
      y = c(-0.4, rows$y), panel = c(1, rows$panel), hjust = if (first) 0 else 0.5,
      vjust = c(-0.25, rep(0.5, nrow(rows))), label = c(columns[[j]]$header, columns[[j]]$cells),
      face = ifelse(c(TRUE, first & rows$strong), "bold", "plain")
    )
  }))
  ggplot2::geom_text(
    columns_as(label = "label", hjust = "hjust", vjust = "vjust", fontface = "face"), text,
    size = size, lineheight = 0.9
  )
}

forest_axes <- function(table, scale, ratios) {
  # ggplot2 tells the two functions only a panel's limits, by which they know the panel.
  panel_of <- function(limits) which.min(abs(scale$at(1, seq_len(max(table$panel))) - limits[2]))
  breaks <- function(limits) {
    panel <- panel_of(limits)
    ends <- scale$at(scale$forest, panel)
    row <- table[match(panel, table$panel), ]
    logged <- row$is_ratio && !ratios
    if (logged) ends <- exp(ends)
    ticks <- if (row$is_ratio) ratio_ticks(ends) else pretty(ends, 4)
    ticks <- ticks[ticks >= ends[1] & ticks <= ends[2]]
    width <- sum(nchar(axis_figures(row$unit * ticks)) + 2)
    if (!row$is_ratio && width > 100 * diff(scale$forest)) {
      ticks <- ticks[(seq_along(ticks) - which.min(abs(ticks))) %% 2 == 0]
    }
    stats::setNames(if (logged) log(ticks) else ticks, axis_figures(row$unit * ticks))
  }
  # The second axis makes room for the headers.
  room <- ggplot2::dup_axis(name = " \n ", breaks = NULL, labels = NULL)
  scale_x <- if (ratios) ggplot2::scale_x_log10 else ggplot2::scale_x_continuous
  list(
    scale_x(
      breaks = breaks, expand = c(0, 0), sec.axis = room,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    ggplot2::scale_y_continuous(breaks = NULL, expand = c(0, 0)),
    ggplot2::coord_cartesian(clip = "off")
  )
}

ratio_ticks <- function(ends) {
  span <- log2(ends[2] / ends[1])
  if (span < 2) pretty(ends, 4) else if (span < 6) 2^(-6:6) else 10^(-12:12)
}

forest_theme <- function(centre) {
  blank <- ggplot2::element_blank()
  ggplot2::theme(
    panel.grid.major = blank, strip.text = blank, panel.spacing = ggplot2::unit(4, "pt"),
    axis.ticks.x = ggplot2::element_line(linewidth = 0.4),
    axis.text.x = ggplot2::element_text(size = 8, colour = "black"),
    axis.title.x.bottom = ggplot2::element_text(size = 9, hjust = centre + 0.25 * (centre - 0.5))
  )
}

forest_title <- function(table, ratios) {
  outcomes <- unique(table$outcome)
  units <- if (ratios) "log scale" else forest_units(table[!table$is_ratio, ])
  if (!ratios && any(table$is_ratio)) units <- c(units, "ratios on a log scale")
  effect <- fitted_name(table)
  if (length(outcomes) == 1) effect <- paste0(outcomes, ": ", tolower(effect))
  wrapped(paste0(effect, if (length(units) > 0) paste0(" (", toString(units), ")")), 64)
}

forest_units <- function(table) {
  mixed <- any(table$arm_summary != table$arm_summary[1])
  per <- max(1, table$unit[is_rate(table)])
  c(
    if (any(is_percentage(table))) paste0("percentage points", if (mixed) " for percentages"),
    if (per > 1) paste0("per ", counted(per), if (mixed) " for rates")
  )
}
