# The benchmark's shapes of trial, each with the code that a user of each package would write.

# `data` makes the trial `d`, given `size`, which is 1 or a tenth. `alike` has the arguments with
# which designate fits the peer's own model, or is NULL if there are none. A shape `grows` if it is
# large enough to be timed at a tenth of its size too.
shape <- function(label, data, ours, theirs, peer = "fixest", alike = list(model = "restricted"),
                  grows = TRUE) {
  list(
    label = label, data = substitute(data), peer = peer, alike = alike, grows = grows,
    calls = stats::setNames(list(substitute(ours), substitute(theirs)), c("designate", peer))
  )
}

shapes <- list(
  small = shape("4,000 rows in 84 clusters, 5 covariates",
    make_trial(4000, 84, 7, 5),
    estimate_ate(y ~ arm, d, cluster, block, covariates = ~ x1 + x2 + x3 + x4 + x5),
    feols(y ~ arm + x1 + x2 + x3 + x4 + x5 | block, d, ~cluster),
    grows = FALSE
  ),
  plain = shape("A million rows in 10,000 clusters",
    make_trial(size * 1e6, size * 1e4, 100),
    estimate_ate(y ~ arm, d, cluster, block),
    feols(y ~ arm | block, d, ~cluster)
  ),
  main = shape("A million rows, 10 covariates and weights",
    with_weights(make_trial(size * 1e6, size * 1e4, 100, 10)),
    estimate_ate(y ~ arm, d, cluster, block,
      covariates = reformulate(paste0("x", 1:10)), weights = w
    ),
    feols(y ~ arm + x.[1:10] | block, d, ~cluster, weights = ~w)
  ),
  outcomes = shape("A million rows, 10 outcomes",
    with_outcomes(make_trial(size * 1e6, size * 1e4, 100), 10),
    estimate_ate(cbind(y1, y2, y3, y4, y5, y6, y7, y8, y9, y10) ~ arm, d, cluster, block),
    feols(c(y1, y2, y3, y4, y5, y6, y7, y8, y9, y10) ~ arm | block, d, ~cluster)
  ),
  levels = shape("A million rows, a covariate of 300 levels",
    with_category(make_trial(size * 1e6, size * 1e4, 100), 300),
    estimate_ate(y ~ arm, d, cluster, block, covariates = ~category),
    feols(y ~ arm | block + category, d, ~cluster)
  ),
  response = shape("A million rows, response weights from 10 predictors",
    with_losses(make_trial(size * 1e6, size * 1e4, 100, 10)),
    estimate_ate(y ~ arm, d, cluster, block, response = reformulate(paste0("x", 1:10))),
    {
      d$seen <- !is.na(d$y)
      model <- feglm(seen ~ x.[1:10] | block^arm, d, "logit", vcov = "iid")
      feols(y ~ arm | block, d, ~cluster, weights = 1 / fitted(model))
    },
    alike = NULL
  ),
  singly = shape("A million persons assigned singly, 3 covariates",
    make_trial(size * 1e6, size * 1e6, 100, 3),
    estimate_ate(y ~ arm, d, blocks = block, covariates = ~ x1 + x2 + x3),
    feols(y ~ arm + x1 + x2 + x3 | block, d, "hetero")
  ),
  pairs = shape("A million rows in 25,000 pairs of clusters",
    make_trial(size * 1e6, size * 5e4, size * 25000),
    estimate_ate(y ~ arm, d, cluster, block),
    feols(y ~ arm | block, d, ~cluster)
  ),
  wedge = shape("A stepped wedge of 7,800 clusters in 72 periods",
    make_wedge(size * 7800, 72, baseline = 12, steps = 48),
    estimate_ate(y ~ arm, d, cluster, periods = period),
    feols(y ~ arm | period, d, ~cluster),
    alike = list(model = "restricted", baseline = FALSE)
  ),
  mixed = shape("A mixed model of 96,000 rows, 200 clusters and 12 periods",
    make_wedge(size * 200, 12, baseline = 1, steps = 11, persons = 40),
    estimate_ate(y ~ arm, d, cluster, periods = period, model = "mixed"),
    lmer(y ~ arm + factor(period) + (1 | cluster), d),
    peer = "lme4", alike = list()
  ),
  hazard = shape("A hazard ratio from a million rows",
    with_times(make_trial(size * 1e6, size * 1e4, 1)),
    estimate_ate(survival::Surv(time, event) ~ arm, d, cluster),
    coxph(Surv(time, event) ~ arm, d),
    peer = "survival", alike = list()
  ),
  cr2 = shape("CR2 errors, 100,000 rows in 1,000 clusters, 3 covariates",
    make_trial(size * 1e5, size * 1000, 20, 3),
    estimate_ate(y ~ arm, d, cluster, block, covariates = ~ x1 + x2 + x3, se_type = "CR2"),
    lm_robust(y ~ arm + x1 + x2 + x3, d, clusters = cluster, fixed_effects = ~block),
    peer = "estimatr"
  )
)
