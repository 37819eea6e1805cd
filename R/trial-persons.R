# Counts persons where each may have several rows, and the reasons why some were lost. The estimates
# are those of the rows. The flow and the baseline come from a second reading, of one row for each.

check_countable <- function(arguments) {
  roles <- arguments$roles
  given <- intersect(c("persons", "reasons"), names(roles))
  if (length(given) > 0 && (is_database(arguments$data) || !is.null(roles$trials))) {
    abort(
      code(given[1]), " needs a data frame with each person's own rows. ",
      if (is.null(roles$trials)) "Fetch them with collect(), or leave it out.",
      if (!is.null(roles$trials)) "With `trials`, the persons are already counted."
    )
  }
}

with_persons <- function(trial, arguments, source, keys) {
  roles <- arguments$roles
  if (is.null(roles$persons) && is.null(roles$reasons)) {
    return(trial)
  }
  rows <- source$rows()
  rows$arm <- match(rows$keys$treatment, sort(keys$arm))
  rows$stratum <- match(rows$keys$blocks, keys$block)
  rows$period <- (trial$roster$timeline$period %||% numeric(length(keys$block)))[rows$stratum]
  rows$placed <- rows$placed & !is.na(rows$arm + rows$stratum)
  rows$person <- person_codes(roles, arguments$data, rows, trial)
  used <- rows_compared(trial, rows, keys)
  if (!is.null(roles$reasons)) trial$reasons <- loss_reasons_given(trial, arguments, rows, used)
  repeated <- anyDuplicated(rows$person[rows$placed]) > 0
  if (repeated || !is.null(roles$persons) && is_over_time(trial)) {
    trial$of_persons <- reading_of(read_trial(one_row_each(trial, arguments, rows, used)))
    trial <- with_person_counts(trial, rows, used)
  }
  trial
}

person_codes <- function(roles, data, rows, trial) {
  reference <- roles$persons
  if (is.null(reference)) {
    return(seq_along(rows$placed))
  }
  coded <- code_column(read_column(reference, "clusters", data)$values, reference, "clusters")
  person <- replace(as.numeric(coded$values), !rows$placed, NA)
  refuse <- function(at, fault, ...) {
    if (any(at)) {
      ids <- named("id", id_values(coded, unique(person[at])))
      abort("In ", code(reference$label), ", the same person ", fault, ": see ", ids, ". ", ...)
    }
  }
  if (anyNA(person[rows$placed])) {
    abort(
      code(reference$label), " is missing in ", named("row", which(rows$placed & is.na(person))),
      ". Give every row an id, or leave `persons` out."
    )
  }
  first <- match(person, person)
  moved <- rows$keys$clusters != rows$keys$clusters[first] |
    (trial$nest & trial$blocks[rows$stratum] != trial$blocks[rows$stratum[first]])
  refuse(
    rows$placed & moved, "is in two clusters", "If each cluster numbers its own persons, write ",
    code(paste0("interaction(", trial$labels$clusters, ", ", reference$label, ")")), "."
  )
  twice <- rows$placed & duplicated(first + rows$period * length(first))
  if (is_over_time(trial)) refuse(twice, "has two rows in one period", "Keep one of them.")
  if (!has_clusters(trial)) {
    refuse(
      twice, "has two rows", "If persons were assigned one by one, give their ids as `clusters`."
    )
  }
  first
}

# For each comparison, the numbers of the rows that it uses.
rows_compared <- function(trial, rows, keys) {
  subgroup <- match(rows$keys$by, keys$subgroup)
  lapply(trial$comparisons, function(own) {
    seen <- rows$seen[[own$measure]] | family_of(trial)$counts_respondents
    which(
      rows$usable & seen & rows$stratum %in% (own$blocks + 1) &
        subgroup == (own$sample - 1) %% length(keys$subgroup) + 1 &
        trial$arms[rows$arm] %in% c(own$arm, trial$control)
    )
  })
}

# Each comparison gets its `people` by arm and by block, and the trial the most of any outcome.
with_person_counts <- function(trial, rows, used) {
  count <- function(at, by = 1, groups = 1) {
    by <- rep_len(by, length(at))
    tabulate(by[!duplicated(rows$person[at] + by * length(rows$person))], groups)
  }
  trial$comparisons <- Map(function(own, at) {
    treated <- trial$arms[rows$arm[at]] == own$arm
    own$people <- list(
      all = count(at), by_arm = count(at, treated + 1, 2),
      by_block = count(at, match(rows$stratum[at], own$blocks + 1), length(own$blocks))
    )
    own
  }, trial$comparisons, used)
  by_outcome <- split(used, pluck(trial$comparisons, "measure", 0L))
  trial$people <- list(
    analysed = max(vapply(by_outcome, function(own) count(unlist(own)), 0L)),
    in_data = count(which(rows$placed))
  )
  trial
}

# Each row's arm. In a parallel trial over time, that is its cluster's and not its own condition.
assigned_arms <- function(trial, rows) {
  arms <- trial$arms[rows$arm]
  if (!is_parallel_over_time(trial)) {
    return(arms)
  }
  cluster <- paste(rows$keys$clusters, trial$blocks[rows$stratum])
  treated <- cluster %in% cluster[rows$placed & arms != trial$control]
  ifelse(treated, setdiff(trial$arms, trial$control), trial$control)
}

# Whether each row's person, in its arm and subgroup, has one measure's outcome in any row. Over
# time, only the periods that are compared count.
person_was_seen <- function(trial, rows, used, key, measure) {
  seen <- which(rows$placed & rows$seen[[measure]])
  if (is_over_time(trial)) seen <- unlist(used[pluck(trial$comparisons, "measure", 0L) == measure])
  key %in% key[seen]
}

person_keys <- function(trial, rows, arms) {
  replace(paste(rows$person, arms, rows$keys$by), !rows$placed, NA)
}

# The arguments of a parallel trial of each person's earliest row. Where clusters cross over, a
# person counts once in each condition.
one_row_each <- function(trial, arguments, rows, used) {
  given <- function(values, label) new_reference(I(values), emptyenv(), label)
  arms <- assigned_arms(trial, rows)
  key <- person_keys(trial, rows, arms)
  earliest <- order(rows$period)
  first <- replace(logical(length(key)), earliest[!duplicated(key[earliest])], TRUE) & rows$placed
  roles <- arguments$roles
  roles[c(optional_roles, "exposure", "before")] <- NULL
  roles$has_index <- FALSE
  roles$subset <- given(first, "each person's first row")
  roles$measures <- lapply(seq_along(roles$measures), function(measure) {
    seen <- person_was_seen(trial, rows, used, key, measure)
    outcome <- roles$measures[[measure]][[1]]
    list(c(given(ifelse(seen, 0, NA), outcome$label), given_as = outcome$given_as))
  })
  roles$ids$treatment <- given(factor(arms, trial$arms), trial$labels$treatment)
  if (is_over_time(trial)) {
    roles$ids$periods <- NULL
    roles$ids$clusters <- given(paste(rows$keys$clusters, arms), trial$labels$clusters)
  }
  settings <- replace(arguments$settings, "control", trial$control)
  list(data = arguments$data, roles = roles, settings = settings)
}

# A data frame of the persons without each outcome, by `arm` and `reason`, which may be NA.
loss_reasons_given <- function(trial, arguments, rows, used) {
  reference <- arguments$roles$reasons
  if (is_over_time(trial) && (is.null(arguments$roles$persons) || !is_parallel_over_time(trial))) {
    abort("With `periods`, `reasons` needs a parallel trial, and each person's id as `persons`.")
  }
  coded <- code_column(read_column(reference, "by", arguments$data)$values, reference, "by")
  codes <- sort(unique(as.numeric(coded$values)))
  arms <- assigned_arms(trial, rows)
  key <- person_keys(trial, rows, arms)
  explained <- which(!is.na(coded$values))
  reason <- factor(
    coded$values[explained][match(key, key[explained])], codes, id_names(coded, codes)
  )
  do.call(rbind, lapply(seq_along(trial$labels$outcomes), function(measure) {
    lost <- rows$placed & !duplicated(key) & !person_was_seen(trial, rows, used, key, measure)
    counts <- as.data.frame(
      table(reason = addNA(reason[lost]), arm = factor(arms[lost], trial$arms)),
      responseName = "persons", stringsAsFactors = FALSE
    )
    cbind(outcome = trial$labels$outcomes[measure], counts[c(2, 1, 3)])[counts$persons > 0, ]
  }))
}

# What must be kept of a second reading of a trial, and the trial as that reading has it.

reading_of <- function(trial) {
  trial[c("roster", "samples", "comparisons", "clusters", "blocks", "dropped", "headcount")]
}

as_read_again <- function(trial, reading) {
  trial[names(reading)] <- reading
  trial$labels$periods <- NULL
  trial[c("of_persons", "observed", "person_samples", "imputation", "people")] <- NULL
  trial
}

# The trial among those whose outcomes were seen, and the same with one row for each person.
observed_trial <- function(trial) family_of(trial)$observed(trial)

counted_trial <- function(trial) {
  if (is.null(trial$of_persons)) observed_trial(trial) else as_read_again(trial, trial$of_persons)
}

# A headcount with persons in place of rows, where the trial knows them.
in_persons <- function(counts, trial) {
  if (is.null(trial$people)) counts else c(
    replace(counts, "nobs", trial$people$analysed), list(records = counts$nobs)
  )
}
