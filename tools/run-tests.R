# Runs testthat on the installed package. A failure, an escaped warning or a skip fails the run.
#   Rscript tools/run-tests.R files FILE...   those files
#   Rscript tools/run-tests.R quick           all but the slow files, in two processes
#   Rscript tools/run-tests.R bare RECORD     every file, where the suggested packages are hidden;
#                                             tests may skip, and RECORD keeps the results
#   Rscript tools/run-tests.R rest RECORD     the tests that skipped there; counts both runs
folder <- "tests/testthat"
all_files <- list.files(folder, "^test-.*\\.R$")

# Those that need a database server count as slow, since a quick run starts none.
slow_files <- c(
  "arms", "arms-rerandomization", "assign", "awkward", "bounds", "captions", "database",
  "database-census", "database-drivers", "database-expressions", "dense", "documents",
  "hard-designs", "index", "jvm", "plan-schedules", "plots", "population", "power", "power-earlier",
  "randomization-shared", "report", "rerandomization", "session-options"
)

# testthat's own results leave out a skip outside any test, though it ends the whole file.
file_skip_reporter <- R6::R6Class(inherit = testthat::Reporter, public = list(
  file = NULL,
  skipped = character(),
  start_file = function(filename) self$file <- filename,
  add_result = function(context, test, result) {
    if (is.null(test) && inherits(result, "expectation_skip")) {
      self$skipped <- c(self$skipped, self$file)
    }
  }
))

# Returns a row for each test. Those that `done` lists are passed over.
run_files <- function(files, done = NULL) {
  env <- testthat::test_env("designate")
  results <- testthat::ListReporter$new()
  file_skips <- file_skip_reporter$new()
  if (!is.null(done)) {
    env$test_that <- function(desc, code) {
      call <- sys.call()
      call[[1]] <- quote(testthat::test_that)
      # Skipping a test, unlike leaving it out, keeps its snapshots.
      if (desc %in% done$test[done$file == file_skips$file]) {
        call[[3]] <- quote({
          testthat::skip("already run without the suggested packages")
        })
      }
      eval(call, parent.frame())
    }
  }
  names <- gsub("^test-|\\.R$", "", files)
  testthat::test_dir(
    folder,
    filter = paste0("^(", paste(names, collapse = "|"), ")$"), env = env, package = "designate",
    load_package = "installed", stop_on_failure = FALSE,
    reporter = testthat::MultiReporter$new(list(results, file_skips, testthat::CheckReporter$new()))
  )
  tests <- as.data.frame(results$get_results())
  tests$failed <- tests$failed > 0 | tests$error | tests$warning > 0
  tests <- tests[!test_id(tests) %in% test_id(done), c("file", "test", "failed", "skipped", "real")]
  ended_early <- lapply(file_skips$skipped, function(file) {
    data.frame(file, test = "(the rest of the file)", failed = FALSE, skipped = TRUE, real = 0)
  })
  do.call(rbind, c(list(tests), ended_early))
}

# Java has not started yet, so this process can still fork.
run_in_halves <- function(files) {
  cores <- if (.Platform$OS.type == "windows") 1 else 2
  halves <- parallel::mclapply(split(files, seq_along(files) %% 2), run_files, mc.cores = cores)
  stopifnot("a half of the tests did not finish" = vapply(halves, is.data.frame, NA))
  do.call(rbind, halves)
}

test_id <- function(tests) paste(tests$file, tests$test)

# Such a file may do less without a package and yet not skip, so all of it runs again.
looks_for_packages <- function(file) {
  any(grepl("requireNamespace\\(|is_installed\\(", readLines(file.path(folder, file))))
}

run_rest <- function(bare) {
  repeated <- bare$file %in% Filter(looks_for_packages, all_files)
  is_open <- test_id(bare) %in% test_id(bare[bare$skipped | repeated, ])
  files <- union(bare$file[is_open], setdiff(all_files, bare$file))
  rbind(bare[!is_open | bare$failed, ], run_files(files, done = bare[!is_open, ]))
}

report <- function(tests) {
  seconds <- sort(tapply(tests$real, tests$file, sum, na.rm = TRUE), decreasing = TRUE)
  slowest <- utils::head(sprintf("%s %.0f s", names(seconds), seconds), 5)
  cat("Slowest: ", toString(slowest), "\n", sep = "")
  skipped <- tests$skipped & !tests$failed
  cat(sprintf("Failed: %s\n", test_id(tests[tests$failed, ])), sep = "")
  cat(sprintf("Skipped: %s\n", test_id(tests[skipped, ])), sep = "")
  cat(sprintf(
    "testthat: %d passed, %d failed, %d skipped\n",
    sum(!tests$failed & !skipped), sum(tests$failed), sum(skipped)
  ))
  quit(status = as.integer(any(tests$failed | skipped)))
}

arguments <- commandArgs(trailingOnly = TRUE)
switch(match.arg(arguments[1], c("files", "quick", "bare", "rest")),
  files = report(run_files(basename(arguments[-1]))),
  quick = report(run_in_halves(setdiff(all_files, paste0("test-", slow_files, ".R")))),
  bare = saveRDS(run_files(all_files), arguments[2]),
  rest = report(run_rest(readRDS(arguments[2])))
)
