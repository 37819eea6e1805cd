# Runs testthat on the installed package. A failure, an escaped warning or a skip fails the run.
#   Rscript tools/run-tests.R files FILE...   those files
#   Rscript tools/run-tests.R quick           all but the slow files, in two processes
#   Rscript tools/run-tests.R bare RECORD     every file, where the suggested packages are hidden;
#                                             tests may skip, and RECORD keeps the results
#   Rscript tools/run-tests.R rest RECORD     the tests that skipped there; counts both runs
#   Rscript tools/run-tests.R current [FILE...]   those files or all that touch a library, in the
#                                             environment that tools/current.sh makes
#   Rscript tools/run-tests.R snapshots [FILE...]   those files or all that have snapshots, and
#                                             accepts what they now print
# If DESIGNATE_TEST_COVERAGE names a folder, the runs of files, bare and rest write there how often
# each line ran.
folder <- "tests/testthat"
current_files <- list.files(folder, "^test-current-.*\\.R$")
all_files <- setdiff(list.files(folder, "^test-.*\\.R$"), current_files)

# Those that need a database server count as slow, since a quick run starts none.
slow_files <- c(
  "arms", "arms-rerandomization", "assign", "awkward", "bounds", "captions", "database",
  "database-census", "database-drivers", "database-expressions", "dense", "documents",
  "hard-designs", "index", "jvm", "plan-schedules", "plots", "population", "power", "power-earlier",
  "printed", "randomization-shared", "report", "rerandomization", "session-options", "imputed",
  "persons", "referees", "sites", "plan-margins", "long-work"
)

simulation_files <- grep("hard-designs|rerandomization", all_files, value = TRUE)

# These spend their time in the engine, which is the same in any environment.
engine_files <- c(simulation_files, sprintf("test-%s.R", c(
  "assign", "dense", "power", "power-earlier", "properties", "randomization-shared"
)))

# The reasons for which a test may skip in the current environment. `tools/test r` runs those tests.
not_in_current <- "clubSandwich|mlmRev|this database is provided by tools/test"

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
  snapshots <- file.path(folder, "_snaps", sub("^test-(.*)R$", "\\1md", files))
  held <- lapply(snapshots, function(file) if (file.exists(file)) readLines(file))
  names <- gsub("^test-|\\.R$", "", files)
  testthat::test_dir(
    folder,
    filter = paste0("^(", paste(names, collapse = "|"), ")$"), env = env, package = "designate",
    load_package = "installed", stop_on_failure = FALSE,
    reporter = testthat::MultiReporter$new(list(results, file_skips, testthat::CheckReporter$new()))
  )
  # testthat deletes the snapshots of a file that ended early.
  for (i in which(files %in% file_skips$skipped & lengths(held) > 0)) {
    writeLines(held[[i]], snapshots[i])
  }
  tests <- as.data.frame(results$get_results())
  tests$failed <- tests$failed > 0 | tests$error | tests$warning > 0
  tests$reason <- vapply(tests$result, function(own) {
    toString(lapply(utils::tail(own, 1), conditionMessage))
  }, "")
  kept <- c("file", "test", "failed", "skipped", "real", "reason")
  tests <- tests[!test_id(tests) %in% test_id(done), kept]
  ended_early <- lapply(file_skips$skipped, function(file) {
    data.frame(
      file, test = "(the rest of the file)", failed = FALSE, skipped = TRUE, real = 0, reason = ""
    )
  })
  do.call(rbind, c(list(tests), ended_early))
}

# Java has not started yet, so this process can still fork.
run_in_parts <- function(parts, run = run_files) {
  cores <- if (.Platform$OS.type == "windows") 1 else 2
  tests <- parallel::mclapply(parts, run, mc.cores = cores, mc.preschedule = FALSE)
  unfinished <- Filter(Negate(is.data.frame), tests)
  if (length(unfinished) > 0) stop("A part of the tests did not finish. ", unfinished[[1]])
  do.call(rbind, tests)
}

dealt <- function(files, parts) split(files, seq_along(files) %% parts)

# Counting lines slows R, and the simulations reach few that the other tests do not.
run_counting_lines <- function(files, done = NULL) {
  destination <- Sys.getenv("DESIGNATE_TEST_COVERAGE")
  if (!nzchar(destination) || all(files %in% simulation_files)) {
    return(run_files(files, done))
  }
  # covr counts only while it reads a script.
  tests <- NULL
  options(designate.tests = function() tests <<- run_files(files, done))
  script <- tempfile(fileext = ".R")
  writeLines("getOption(\"designate.tests\")()", script)
  counts <- covr::tally_coverage(covr::environment_coverage(asNamespace("designate"), script))
  utils::write.csv(counts, tempfile("lines", destination, ".csv"), row.names = FALSE)
  tests
}

# The files that use the database servers share a process, so that their tables cannot clash.
run_on_both_cores <- function(files, done = NULL) {
  simulations <- intersect(files, simulation_files)
  served <- Filter(function(file) mentions(file, "backend"), files)
  parts <- c(dealt(setdiff(files, c(simulations, served)), 2), list(served), as.list(simulations))
  run_in_parts(Filter(length, parts), function(part) run_counting_lines(part, done))
}

run_current <- function(files) {
  if (length(files) == 0) {
    files <- c(current_files, setdiff(all_files, engine_files))
  }
  stopifnot("there is no such test file" = files %in% c(current_files, all_files))
  # sparklyr and pool need the older dbplyr, and so a process of their own.
  older <- files %in% c("test-current-pool.R", "test-current-spark.R") |
    Sys.getenv("DESIGNATE_TEST_BACKENDS") %in% c("pool", "spark")
  parts <- Filter(length, c(list(older = files[older]), dealt(files[!older], 4)))
  tests <- run_in_parts(parts, function(part) {
    if (identical(part, parts$older)) {
      .libPaths(c(file.path(Sys.getenv("DESIGNATE_TEST_SPARK"), "lib/R/library"), .libPaths()))
    }
    run_files(part)
  })
  elsewhere <- tests$skipped & !tests$failed & grepl(not_in_current, tests$reason)
  cat(sum(elsewhere), "tests need a package or a server that only `tools/test r` has.\n")
  tests[!elsewhere, ]
}

# The first run's failures are mostly the changes themselves, so only the second run's count.
run_snapshots <- function(files) {
  if (length(files) == 0) {
    snapshots <- sub("(\\.new)?\\.md$", ".R", list.files(file.path(folder, "_snaps")))
    files <- intersect(all_files, paste0("test-", snapshots))
  }
  tests <- run_on_both_cores(files)
  testthat::snapshot_accept(path = folder)
  changed <- unique(tests$file[tests$failed])
  rbind(tests[!tests$file %in% changed, ], if (length(changed) > 0) run_on_both_cores(changed))
}

test_id <- function(tests) paste(tests$file, tests$test)

mentions <- function(file, pattern) any(grepl(pattern, readLines(file.path(folder, file))))

# Such a file may do less without a package and yet not skip, so all of it runs again.
looks_for_packages <- function(file) mentions(file, "requireNamespace\\(|is_installed\\(")

run_rest <- function(bare) {
  repeated <- bare$file %in% Filter(looks_for_packages, all_files)
  is_open <- test_id(bare) %in% test_id(bare[bare$skipped | repeated, ])
  files <- union(bare$file[is_open], setdiff(all_files, bare$file))
  rbind(bare[!is_open | bare$failed, ], run_on_both_cores(files, done = bare[!is_open, ]))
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
switch(match.arg(arguments[1], c("files", "quick", "bare", "rest", "current", "snapshots")),
  files = report(run_counting_lines(basename(arguments[-1]))),
  quick = report(run_in_parts(dealt(setdiff(all_files, paste0("test-", slow_files, ".R")), 2))),
  bare = saveRDS(run_on_both_cores(all_files), arguments[2]),
  rest = report(run_rest(readRDS(arguments[2]))),
  current = report(run_current(basename(arguments[-1]))),
  snapshots = report(run_snapshots(basename(arguments[-1])))
)
