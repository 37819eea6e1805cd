# How a plan's printout and a protocol's paragraph word a schedule.

wordings$lacks_condition <- wording(
  function(say, blocks) {
    c(
      "No period has both conditions in ", named("block", blocks), ". An analysis within periods ",
      "leaves such a block out."
    )
  },
  advice = "Merge small blocks before the draw.", warns = TRUE
)

# "treated in periods 2 to 5", for each sequence.
sequence_descriptions <- function(schedule) {
  periods <- function(chosen) {
    at <- which(chosen)
    names <- colnames(schedule)[at]
    run <- length(at) > 2 && all(diff(at) == 1)
    paste(
      if (length(at) > 1) "periods" else "period",
      if (run) paste(names[1], "to", names[length(at)]) else listed(names, Inf)
    )
  }
  unname(apply(schedule, 1, function(row) {
    paste0(
      if (any(row %in% 1)) paste("treated in", periods(row %in% 1)) else "never treated",
      if (anyNA(row)) paste(" and not observed in", periods(is.na(row)))
    )
  }))
}

sequences_sentence <- function(schedule, names = rownames(schedule)) {
  parts <- paste("sequence", names, "is", sequence_descriptions(schedule))
  paste0(capitalized(paste(parts, collapse = "; ")), ".")
}

# "4 sequences (2 or 3 in each) over 5 periods", from each sequence's clusters.
sequences_words <- function(schedule, clusters) {
  paste0(
    counted(nrow(schedule), "sequence"), " (", listed(counted(sort(unique(clusters))), last = "or"),
    " in each) over ", counted(ncol(schedule), "period")
  )
}

planned_analysis_words <- function(model) {
  if (model == "mixed") {
    "a linear mixed model with a random intercept for each cluster and an effect for each period"
  } else {
    "comparisons of the two conditions within periods"
  }
}

schedule_statement <- function(plan) {
  paste0(
    "The schedule has ", counted(nrow(plan$schedule), "sequence"), " and ",
    counted(ncol(plan$schedule), "period"), ", and `size` is for one period. The analysis is by ",
    planned_analysis_words(plan$model), ".",
    if (plan$decay) " The autocorrelation decays with the distance between periods."
  )
}

schedule_notes <- function(plan, answers) {
  c(
    if (plan$model == "mixed") {
      "The mixed model assumes that the effect is the same however long the treatment has run."
    },
    if (answers$uneven_blocks) {
      paste(
        "The clusters do not split whole between the sequences. The power is averaged over the",
        "ways of dealing out those left over."
      )
    }
  )
}

earlier_periods_notes <- function(plan) {
  earlier <- plan$earlier
  c(
    if (identical(plan$schedule, earlier$schedule)) {
      "The sequences are the earlier trial's, with equal shares of the clusters."
    },
    if ("icc" %in% plan$taken) {
      "The ICC is estimated over all the periods, and is uncertain. Try a higher `icc` too."
    },
    if ("autocorrelation" %in% plan$taken) {
      paste(
        "`autocorrelation` is an average over all pairs of periods, and includes the persons' own",
        "if they recurred. To plan with `decay` or `person_autocorrelation`, give it yourself."
      )
    },
    if (earlier$adjusted && !any(c("r2_between", "r2_within") %in% plan$given)) {
      "The plan ignores the fit's covariates. Give `r2_between` and `r2_within` to allow for them."
    },
    if (earlier$no_baseline && plan$model != "mixed") {
      "The plan adjusts for any baseline periods, as is the default, though the fit did not."
    },
    earlier_layout_notes(plan)
  )
}

scheduled_size_sentences <- function(design, trial) {
  schedule <- design$schedule
  each <- c(floor(design$per_sequence + 1e-9), ceiling(design$per_sequence - 1e-9))
  cohort <- design$person_autocorrelation > 0
  c(
    paste0(
      "The trial will randomize ", tally_words(trial, design$clusters, "clusters"),
      if (design$blocks > 1) paste0(", within ", tally_words(trial, design$blocks, "blocks"), ","),
      " to ", sequences_words(schedule, each), "."
    ),
    sequences_sentence(schedule),
    paste0(
      if (cohort) "The same " else "Each period will have new ", noun_words(trial, "persons"),
      if (cohort) " will be followed throughout", ", with ",
      size_words(design, trial), " (", counted(design$recruited), " in all)."
    )
  )
}

period_sentences <- function(design, trial) {
  cluster <- one_of(trial, "clusters")
  of_persons <- design$person_autocorrelation
  c(
    paste0(
      "The correlation of each ", cluster, "'s mean levels in two periods (the cluster ",
      "autocorrelation) is taken as ", stated_number(design$autocorrelation),
      if (design$decay) " for adjacent periods, decaying exponentially with their distance",
      if (of_persons > 0) {
        paste(", and the individual autocorrelation as", stated_number(of_persons))
      }, "."
    ),
    paste0(
      "The analysis will be by ", planned_analysis_words(design$model),
      if (design$baseline) paste0(", adjusted for each ", cluster, "'s mean before any treatment"),
      ", with a cluster-robust standard error corrected for small samples. The effect is taken to ",
      "be the same in every treated period."
    )
  )
}
