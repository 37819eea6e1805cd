# The order of periods in time, and their distances.

# Puts some distinct keys of the coded column in time order, or gives NULL if that cannot be told.
in_time_order <- function(coded, keys) {
  keys <- sort(keys)
  if (is.null(coded$levels) || length(keys) < 2 || coded$as_is && coded$is_factor) {
    return(keys)
  }
  text <- squished(coded$levels[keys])
  stage <- round_stages(text)
  order <- if (coded$is_factor && !is_sorted_text(coded$levels)) {
    # Levels keep their order, unless each is a word for a different round.
    (if (!anyDuplicated(c(stage, NA))) round_order(text, stage)) %||% TRUE
  } else {
    round_order(text, stage) %||% text_time_order(text)
  }
  if (!is.null(order)) keys[order]
}

is_sorted_text <- function(x) !is.unsorted(x) || identical(x, sort(x, method = "radix"))

checked_time_order <- function(coded, keys) {
  label <- coded$label
  values <- id_values(coded, sort(keys))
  if (inherits(values, "Date") && all(values < as.Date("0032-01-01"))) {
    abort(
      "The dates in ", code(label), ", such as ", values[1], ", were misread: the day or the ",
      "month was taken for the year. Give their format, as in as.Date(x, format = \"%d/%m/%Y\")."
    )
  }
  in_time_order(coded, keys) %||% abort(
    "The order in time of ", code(label), " cannot be told from its values, ",
    listed(quoted(values), 4), ". ", order_advice(coded, values)
  )
}

order_advice <- function(coded, values) {
  label <- coded$label
  date <- "^[0-9]{1,2}([-/. ]?)([0-9]{1,2}|[[:alpha:]]{3,9})\\1([0-9]{2}){1,2}($|[^0-9])"
  if (all(grepl(date, squished(values)) & grepl("[^0-9]", values))) {
    paste0(
      "They are dates as text, with the day or the month first. Say which, as in as.Date(", label,
      ", format = \"%d/%m/%Y\"), or give the order with factor(", label, ", levels = )."
    )
  } else if (coded$is_factor) {
    paste0(
      "Its levels are in alphabetical order, which R gives a factor by default. Give the order ",
      "with factor(", label, ", levels = ), or make them dates with as.Date(). If the ",
      "alphabetical order is the right one, write I(", label, ")."
    )
  } else {
    paste0("Give the order with factor(", label, ", levels = ), or make them dates with as.Date().")
  }
}

# The usual words for rounds, in time order.
round_words <- c(
  before = "base|baseline|bl|before|pre(test|treatment|intervention)?",
  during = "mid|midline|midterm|midpoint|ml|interim|during",
  after = "after|post(test|treatment|intervention)?",
  later = "followup|fu",
  last = "end|endline|el|final"
)

# The place of each text among those words, or NA.
round_stages <- function(text) {
  words <- gsub("[-_. 0-9]|survey|round|visit|wave|period", "", folded(text))
  stage <- rep(NA, length(text))
  for (i in seq_along(round_words)) stage[grepl(paste0("^(", round_words[i], ")$"), words)] <- i
  stage
}

# The order of such words. A word may be numbered, and numbered periods may follow a baseline.
round_order <- function(text, stage) {
  if (setequal(stage, c(1, NA)) && !any(grepl("(^| )-[0-9]|^[^0-9]*$", text[is.na(stage)]))) {
    stage[is.na(stage)] <- 2
  }
  counts <- tabulate(stage, length(round_words))
  # A follow-up may come before an endline or after it, and "Post 1" before "Pre 2".
  unclear <- counts[5] * sum(counts[3:4]) > 0 || min(counts[c(1, 3)]) > 1
  if (anyNA(stage) || unclear) {
    return(NULL)
  }
  orders <- lapply(split(seq_along(text), stage), function(own) {
    if (length(own) == 1) own else own[text_time_order(text[own])]
  })
  if (all(lengths(orders) > 0)) unlist(orders, use.names = FALSE)
}

# The order of text that starts with a year or differs in one number, and NULL for other text.
text_time_order <- function(text) {
  numbers <- suppressWarnings(as.numeric(text))
  whole <- order_by_numbers(text, "[0-9]+")
  if (!anyNA(numbers) && !any(grepl(".", text, fixed = TRUE))) {
    return(if (!anyDuplicated(numbers)) order(numbers))
  }
  # "Week 1.10" may come before "Week 1.9" or after it.
  decimal <- order_by_numbers(text, "[0-9]+([.][0-9]+)?")
  if (any(startsWith(text, "-"))) {
    NULL
  } else if (is.null(whole) || is.null(decimal) || identical(whole, decimal)) {
    whole %||% decimal
  }
}

order_by_numbers <- function(text, number) {
  columns <- varying_numbers(text, number)
  enough <- length(columns) == 1 || start_with_years(text) && length(columns) > 1
  if (enough && !anyDuplicated(do.call(paste, columns))) do.call(order, columns)
}

start_with_years <- function(text) all(grepl("^(19|20|21)[0-9]{2}($|[^0-9])", text))

# The numbers in which some text of one pattern differs, or else the years with which it starts.
varying_numbers <- function(text, number) {
  found <- lapply(regmatches(text, gregexpr(number, text)), as.numeric)
  if (length(unique(folded(gsub(number, "0", text)))) == 1) {
    Filter(function(column) any(column != column[1]), do.call(Map, c(c, found)))
  } else if (start_with_years(text)) {
    list(vapply(found, `[`, 0, 1))
  }
}

# A number for each of some keys in time order, in which gaps show. It is NA if they have none.
period_times <- function(coded, keys) {
  values <- id_values(coded, keys)
  # Numbers such as 20154 and 2015.12 are a year and its quarter or month.
  text <- sub("^((19|20)[0-9]{2})[.]?(0?[1-9]|1[0-2])$", "\\1-\\3", as_text(values))
  if (is.null(coded$levels) && (is.object(values) || !all(grepl("^[0-9]{4}-", text)))) {
    return(as.numeric(keys))
  }
  dates <- as.numeric(as.Date(text, "%Y-%m-%d"))
  columns <- varying_numbers(text, "[0-9]+")
  times <- if (!anyNA(dates)) {
    dates
  } else if (length(columns) == 2) {
    columns[[1]] * max(columns[[2]]) + columns[[2]]
  } else if (length(columns) == 1) {
    columns[[1]]
  }
  if (is.null(times) || is.unsorted(times, strictly = TRUE)) NA_real_ * keys else times
}
