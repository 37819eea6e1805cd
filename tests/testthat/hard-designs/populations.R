# Simulated populations whose shares, sizes, slopes and effects all differ by block.
#
# A population has `persons`, the columns that no assignment changes; `potential`, for each arm the
# columns that would be seen in it; and `clusters`, each one's block and arm in one assignment.
# Every population comes with no effect and with a known one. It may have `after`, a function that
# adds to the trials what happens by chance after assignment, and `excuse`, which matches the one
# notice that excuses its misses under the default methods.

study_arms <- c("control", "books", "meals", "both")

# `counts` has a row for each block: its numbers of clusters in each arm. The other arguments are
# each block's mean cluster size, mean of x, slope of y on x, and effect where x is 0.
blocked_population <- function(counts, size, centre, slope, gain) {
  function(effect) {
    arms <- study_arms[seq_len(ncol(counts))]
    clusters <- study_clusters(counts)
    persons <- study_persons(clusters, size, centre)
    noise <- study_noise(persons)
    block <- persons$block
    potential <- lapply(seq_along(arms), function(i) {
      potential_outcomes(persons, noise, i, effect, slope[block], gain[block])
    })
    list(persons = persons, potential = stats::setNames(potential, arms), clusters = clusters)
  }
}

study_clusters <- function(counts) {
  data.frame(
    block = rep(seq_len(nrow(counts)), rowSums(counts)),
    arm = rep(rep(study_arms[seq_len(ncol(counts))], nrow(counts)), t(counts))
  )
}

# A population of two arms. `sizes` takes the number of clusters. `outcomes` takes the persons, and
# returns the function that gives an arm's columns from `treated` and `dose`, which are 0 or 1.
two_arm_population <- function(counts, sizes, outcomes, ...) {
  function(effect) {
    clusters <- study_clusters(counts)
    size <- sizes(nrow(clusters))
    cluster <- rep(seq_along(size), size)
    n <- length(cluster)
    block <- clusters$block[cluster]
    persons <- data.frame(
      block, cluster, size = size[cluster], share = (counts[, 2] / rowSums(counts))[block],
      x = per_cluster(cluster, 0.5) + rnorm(n), years = runif(n, 0.5, 1.5), w = runif(n, 0.5, 1.5)
    )
    in_arm <- outcomes(persons)
    potential <- list(control = in_arm(0, 0), books = in_arm(1, effect))
    list(persons = persons, potential = potential, clusters = clusters, ...)
  }
}

per_cluster <- function(ids, sd) rnorm(max(ids), 0, sd)[ids]

log_normal_sizes <- function(median, sdlog) function(m) ceiling(median * rlnorm(m, 0, sdlog))

repeated_blocks <- function(times, ...) do.call(rbind, rep(list(...), times))

study_persons <- function(clusters, size, centre) {
  m <- nrow(clusters)
  cluster <- rep(seq_len(m), pmax(2, round(size[clusters$block] * rlnorm(m, 0, 0.3))))
  block <- clusters$block[cluster]
  n <- length(cluster)
  x <- centre[block] + rnorm(m, 0, 0.7)[cluster] + rnorm(n, 0, 0.7)
  data.frame(
    block, cluster, x, x_cluster = ave(x, cluster),
    x_gaps = ifelse(runif(n) < 0.25 * (x > 0), NA, x),
    w = runif(n, 0.5, 1.5) * (1 + block %% 2),
    group = ifelse(runif(n) < plogis(centre[block] / 2), "a", "b"),
    years = runif(n, 0.5, 1.5) * (1 + block %% 3),
    tested = 2 + rpois(n, 2 * (1 + block %% 3))
  )
}

# The chance that all the arms share, so that with no effect their outcomes are the same.
study_noise <- function(persons) {
  n <- nrow(persons)
  clustered <- function(sd) per_cluster(persons$cluster, sd)
  list(
    level = clustered(0.25), person = rnorm(n, 0, 0.6), gain = clustered(0.1),
    other = clustered(0.3) + rnorm(n), event = runif(n), uptake = runif(n), response = runif(n),
    rare = replicate(30, sample(n) <= 14),
    skewed = replicate(12, rlnorm(n, 0, ifelse(persons$block %% 3 == 0, 2.5, 0.5)))
  )
}

# What would be seen in the arm with this number. `effect` is 0 for none and 1 for the known one.
potential_outcomes <- function(persons, noise, arm, effect, slope, gain) {
  x <- persons$x
  offered <- arm > 1
  dose <- effect * c(0, 1, 0.5, 1.2)[arm]
  untreated <- gain / 2 + slope * x + noise$level + noise$person
  benefit <- gain + (1.2 + slope / 3) * x + noise$gain
  y <- untreated + dose * benefit
  risk <- 0.1 + 0.8 * plogis(1.5 * x + noise$level)
  risk <- risk * (0.4 + 0.3 * plogis(gain))^dose
  took <- noise$uptake < if (offered) 0.55 + 0.4 * plogis(2 * gain) else 0.1
  responds <- noise$response < 0.55 + 0.25 * plogis(2 * gain) + 0.17 * offered
  count <- qpois(noise$event, 2 * risk * persons$years)
  positive <- qbinom(noise$event, persons$tested, risk)
  seen <- ifelse(responds, 1, NA)
  data.frame(
    books = arm %in% c(2, 4), meals = arm %in% c(3, 4), y,
    y2 = noise$other + slope * x / 2 + dose * gain / 2,
    # The effect is the same for everyone in `y_shift`, and the same in every arm in `y_alike`.
    y_shift = untreated + 0.5 * effect * offered, y_alike = untreated + effect * offered * benefit,
    # In `y_level` it depends on x, but is the same on average in every block.
    y_level = untreated + effect * offered * (x - ave(x, persons$block)),
    took, y_took = untreated + effect * took * benefit,
    event = noise$event < risk, count, positive,
    responds, y_seen = seen * y, count_seen = seen * count, positive_seen = seen * positive,
    # Everyone's rate of `visits` is cut by the same share, and x all but determines it.
    visits = round(persons$years * pmax(0, 40 + 10 * x + noise$other) * 0.5^dose),
    rare = 1 * (noise$rare | dose * 0.005 > noise$event), skewed = noise$skewed + dose
  )
}

rare_parts <- paste0("rare.", 1:30)
skewed_parts <- paste0("skewed.", 1:12)

study_populations <- list(
  two_arms = blocked_population(
    rbind(c(10, 10), c(20, 5), c(5, 12)),
    size = c(5, 8, 4), centre = c(-1.5, 1.5, 0), slope = c(0.4, 1.2, -0.4), gain = c(-0.5, 1, 0.3)
  ),
  four_arms = blocked_population(
    rbind(c(4, 9, 4, 4), c(9, 4, 4, 5), c(4, 4, 9, 4)),
    size = c(4, 8, 5), centre = c(-1, 1, 0), slope = c(0.3, 0.7, 0.5), gain = c(-0.5, 1, 0.3)
  ),
  pairs = blocked_population(
    matrix(1, 30, 2),
    size = rep(c(4, 8, 5), 10), centre = rep(c(-1, 1, 0), 10), slope = rep(c(0.2, 1, -0.2), 10),
    gain = rep(c(-0.5, 1, 0.3), 10) + sin(1:30) / 3
  ),
  small_blocks = blocked_population(
    rbind(c(1, 1), c(3, 1), c(1, 2), c(2, 4))[rep(1:4, 4), ],
    size = rep(c(4, 8, 5, 4), 4), centre = rep(c(-1, 1, 0, -0.5), 4),
    slope = rep(c(0.2, 1, -0.2, 0.5), 4), gain = rep(c(-0.5, 1, 0.3, 0), 4) + sin(1:16) / 3
  ),
  one_block = blocked_population(rbind(c(10, 6)), size = 8, centre = 0, slope = 0.8, gain = 0.5),
  # The CR0 and CR1 errors claim to hold only with many clusters in every arm of every block.
  many_clusters = blocked_population(
    rbind(c(30, 30), c(60, 25), c(25, 50)),
    size = c(2, 4, 3), centre = c(-1.5, 1.5, 0), slope = c(0.4, 1.2, -0.4), gain = c(-0.5, 1, 0.3)
  )
)

study_effects <- c(none = 0, known = 1)

# A population under each effect, with `assignments`: the clusters' arms, in a column for each draw.
# The quick form's draws are the first of the full form's.
drawn_populations <- function(name, draws) {
  populations <- lapply(study_effects, function(effect) {
    set.seed(sum(utf8ToInt(name)))
    study_populations[[name]](effect)
  })
  lapply(populations, `[[<-`, "assignments", random_assignments(populations[[1]]$clusters, draws))
}

random_assignments <- function(clusters, draws) {
  places <- order(order(clusters$block))
  replicate(draws, clusters$arm[order(clusters$block, runif(nrow(clusters)))][places])
}

# The trials of some draws, one below another, with the columns that are wanted.
observed_trials <- function(population, draws, columns) {
  persons <- population$persons
  n <- nrow(persons)
  row <- rep(seq_len(n), length(draws))
  arm <- match(population$assignments[persons$cluster, draws], names(population$potential))
  fixed <- lapply(persons[intersect(c("block", columns), names(persons))], `[`, row)
  seen <- sapply(intersect(columns, names(population$potential[[1]])), function(column) {
    unlist(lapply(population$potential, `[[`, column), use.names = FALSE)[row + n * (arm - 1)]
  }, simplify = FALSE)
  trials <- list2DF(c(fixed, seen))
  trials$draw <- rep(draws, each = n)
  trials$cluster <- persons$cluster[row] + nrow(population$clusters) * (trials$draw - 1L)
  trials$arm <- structure(arm, levels = names(population$potential), class = "factor")
  if (is.null(population$after)) trials else population$after(trials)
}

# A set for randomization_test(): a trial's own assignment, and others of the same design.
assignment_set <- function(trial, draws) {
  clusters <- trial[!duplicated(trial$cluster), ]
  clusters$arm <- as.character(clusters$arm)
  set <- cbind(clusters$arm, random_assignments(clusters, draws - 1))
  rownames(set) <- clusters$cluster
  set
}
