# A trial's comparisons: one for each outcome, subgroup and treatment arm. Each has those names and
# the position of its `sample`; then the engine's outline of it, or the `reason` why there is none.

# Names the comparisons that the engine listed, and adds its outline of each.
named_comparisons <- function(trial, subgroups, reply) {
  codes <- lapply(reply$comparisons, `+`, 1L)
  lapply(seq_along(codes$sample), function(i) {
    outline <- reply$outlines[[i]]
    c(
      list(
        outcome = trial$labels$outcomes[codes$measure[i]], arm = trial$arms[codes$arm[i]],
        subgroup = subgroups[codes$subgroup[i]], measure = codes$measure[i],
        sample = codes$sample[i]
      ),
      if (is.null(outline$problem)) outline else list(reason = outline$problem),
      if (!is.null(reply$distributions)) list(distributions = reply$distributions[[i]])
    )
  })
}

arm_code <- function(trial, arms) match(arms, trial$arms) - 1L

# Some comparisons as the engine takes them.
comparison_codes <- function(trial, indices = seq_along(trial$comparisons)) {
  comparisons <- trial$comparisons[indices]
  list(
    sample = pluck(comparisons, "sample", 0L) - 1L,
    # Persons recur in each way of splitting the trial, as they do in each outcome.
    measure = pluck(comparisons, "measure", 0L) +
      length(trial$labels$outcomes) * pluck(comparisons, "split", 0L),
    arm = arm_code(trial, pluck(comparisons, "arm", "")), control = arm_code(trial, trial$control)
  )
}

# Sends one or more comparisons to the engine, with their samples.
ask_comparisons <- function(trial, indices, operation, ...) {
  codes <- comparison_codes(trial, indices)
  used <- unique(codes$sample)
  engine(operation,
    roster = trial$roster, samples = trial$samples[used + 1],
    sample = match(codes$sample, used) - 1L, arm = codes$arm, control = codes$control, ...
  )
}

# The positions of the comparisons for which both arms have rows.
formed <- function(trial) which(is.na(pluck(trial$comparisons, "reason", NA_character_)))

comparison_blocks <- function(trial, index) trial$blocks[trial$comparisons[[index]]$blocks + 1]

# The columns that say which estimate a row belongs to.
comparison_keys <- function(trial) {
  comparisons <- trial$comparisons
  keys <- list(term = pluck(comparisons, "arm", ""), outcome = pluck(comparisons, "outcome", ""))
  if (!is.null(trial$labels$by)) keys$subgroup <- pluck(comparisons, "subgroup", "")
  if (!is.null(trial$splits)) keys$by <- pluck(comparisons, "by", "")
  keys
}

# Names each comparison by what sets it apart from the others.
comparison_names <- function(trial, always_arm = FALSE) {
  keys <- comparison_keys(trial)
  shown <- keys_vary(keys) | names(keys) == "term" & always_arm
  parts <- keys[intersect(c("outcome", "term", "subgroup"), names(keys)[shown])]
  if (any(shown)) do.call(paste, c(unname(parts), sep = ":")) else character(length(keys$term))
}

keys_vary <- function(keys) vapply(keys, function(key) any(key != key[1]), NA)

# Stacks a table for each of some comparisons, led by the columns that tell them apart.
stack_comparisons <- function(trial, indices, table_of, always = character()) {
  keys <- comparison_keys(trial)
  keys <- keys[names(keys) %in% always | keys_vary(keys)]
  tables <- lapply(indices, function(i) {
    table <- table_of(i)
    new_frame(c(lapply(keys, function(key) rep(key[i], length(table[[1]]))), table))
  })
  do.call(rbind, tables)
}
