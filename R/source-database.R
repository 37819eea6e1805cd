# A dbplyr table as a source of rows. Every query returns a row for each group of rows, or fewer.

database_source <- function(table, roles, impute) {
  if (is.null(roles$ids$clusters)) {
    abort(
      "A database table needs `clusters`. Without them each row is a cluster, and every row would ",
      "have to be collected; call dplyr::collect() yourself if that is what you want."
    )
  }
  database <- connect_table(table)
  translator <- new_translator(database, roles$columns)
  number <- function(reference) sql_number(database, translator$translate(reference))
  where <- if (!is.null(roles$subset)) paste("WHERE", subset_sql(translator, roles$subset))
  roles <- with_answers_read(roles, database, translator, where)
  weight <- if (is.null(roles$weights)) sql_cast(database, "1") else number(roles$weights)
  variables <- Map(
    database_variable, roles$covariates$variables, seq_along(roles$covariates$variables),
    MoreArgs = list(database = database, translator = translator, where = where)
  )
  outcomes <- unlist(roles$measures, recursive = FALSE)
  amounts <- denominator_references(roles)
  values <- c(
    w = weight, vapply(amounts, number, ""), numbered("x", pluck(variables, "sql", "")),
    numbered("y", vapply(outcomes, number, ""))
  )
  references <- stats::setNames(
    c(list(roles$weights), amounts, roles$covariates$variables, outcomes), names(values)
  )
  rows <- list(
    database = database, where = where,
    keys = database_keys(database, translator, where, roles$ids),
    values = values, references = references,
    labels = stats::setNames(pluck(references, "label", ""), names(values)),
    measures = utils::relist(
      sprintf("y%d", seq_along(outcomes)), lapply(roles$measures, seq_along)
    ),
    required = if (!impute) sprintf("x%d", seq_along(variables))
  )
  check_column_types(database, where, translator$numeric_columns())
  check_database_width(variables)
  if (impute) variables <- with_database_gaps(variables, rows)
  rows$filled <- Filter(function(variable) !is.null(variable[["filled"]]), variables)
  covariates <- expand_covariates(variables, roles$covariates$coding)
  check_database_width(covariates$names)
  counted <- count_groups(rows)
  check_database_values(counted, variables)
  census <- database_census(counted, roles$ids, roles$before)
  if (!is.null(census$strata) && !is.null(where)) {
    census$strata$whole_ids <- whole_table_ids(database, translator, roles$ids)
  }
  sums_of <- function(measure, powers) {
    columns <- c(recipe_sql(database, covariates$recipe), outcomes_sql(counted, measure))
    c(group_sums(counted, measure, columns, powers), census$counts[[measure]]["weight_squares"])
  }
  list(
    ids = census$ids, strata = census$strata, variables = variables, covariates = covariates,
    design = function(needs) {
      engine("open_census", keys = census$keys, counts = census$counts, needs = needs)
    },
    send_sums = function(needs) {
      powers <- if (identical(needs$powers, "all")) c("w", "w * w", "1") else "w"
      measures <- lapply(seq_along(census$counts), sums_of, powers)
      engine("add_sums", measures = measures, covariates = length(covariates$names))
    },
    notices = function() {
      check_database_codes(counted, roles, translator)
      variable_notices(variables)
    },
    fingerprints = function() database_fingerprints(counted, roles, census$ids),
    fills = function() database_fills(counted, census),
    incomplete = function() {
      gaps <- vapply(counted$groups[paste0("no_", rows$required)], sum, 0)
      pluck(variables, "label", "")[gaps > 0]
    }
  )
}

subset_sql <- function(translator, reference) {
  translation <- translator$translate(reference)
  if (!is.logical(translation$example)) abort_subset(reference$label)
  translation$sql
}

database_variable <- function(reference, position, database, translator, where) {
  inner <- translator$translate(reference, without_factor(reference$expr))
  if (is_call_to(reference$expr, factor_makers) || is_categorical(inner$example)) {
    coded <- code_in_database(database, where, reference, inner)
    variable <- categorical_variable(reference, coded, sort(unique(coded$values)))
    variable$sql <- sql_cast(database, coded$case(coded$values))
  } else {
    variable <- list(label = reference$label, sql = sql_number(database, inner))
  }
  variable$inputs <- position
  variable
}

check_database_width <- function(columns) {
  if (length(columns) > most_database_columns) {
    abort(
      "The covariates make at least ", counted(length(columns)), " columns, and a database can ",
      "sum ", counted(most_database_columns), ". Use fewer, or call dplyr::collect()."
    )
  }
}
