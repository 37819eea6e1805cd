# What a fit did, in words. Each topic decides its facts once, and words them in three forms: for
# the "console", for a table's "footnote" and for a "report".

# The one table of topics, which words-on-methods.R and words-on-question.R fill. Each is a function
# of a fit and a form. It returns sentences, or NULL if it has nothing to say in that form.
method_topics <- list()

# A topic that is not listed comes last.
topic_order <- list(
  console = c(
    "compliers", "measure", "periods", "estimand", "estimator", "sample", "covariates",
    "baseline", "missing", "multiplicity"
  ),
  footnote = c(
    "measure", "periods", "estimator", "errors", "estimand", "covariates", "baseline", "sample",
    "missing", "index", "subgroups", "compliers", "multiplicity"
  ),
  report = c(
    "question", "design", "periods", "index", "sample", "subgroups", "measure", "estimator",
    "estimand", "scale", "covariates", "baseline", "compliers", "errors", "level", "multiplicity",
    "missing"
  )
)

# Returns the sentences in a list, by topic.
methods_by_topic <- function(fit, form, topics = union(topic_order[[form]], names(method_topics))) {
  lapply(stats::setNames(nm = topics), function(topic) {
    if (topic %in% names(method_topics)) method_topics[[topic]](fit, form)
  })
}

method_sentences <- function(...) unlist(methods_by_topic(...), use.names = FALSE)

# One form of some entries of `model_wordings` or `error_wordings`. A report's form `cites` works.
in_form <- function(entries, form) {
  texts <- vapply(entries, `[[`, "", form)
  if (form == "report") citing(unlist(lapply(entries, `[[`, "cites")), texts) else texts
}
