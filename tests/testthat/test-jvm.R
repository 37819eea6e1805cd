test_that("loading is silent and starts no JVM", {
  result <- in_new_process(function() {
    said <- utils::capture.output(library(designate), type = "message")
    list(said = said, java = isNamespaceLoaded("rJava"))
  })
  expect_identical(result, list(said = character(), java = FALSE))
})

test_that("the jar's libraries have private names, and stay out of rJava's class path", {
  entries <- utils::unzip(
    system.file("java", "designate.jar", package = "designate"), list = TRUE
  )$Name
  expect_true(all(grepl("^(designate|META-INF)/", entries)))
  fit_of(make_trial())
  expect_false(any(grepl("designate.jar", rJava::.jclassPath(), fixed = TRUE)))
})

test_that("a small heap that another package set is enough, leaks nothing, and overflows safely", {
  result <- in_new_process(function() {
    rJava::.jinit(parameters = "-Xmx32m")
    trial <- data.frame(cluster = rep(1:200, 2500), treat = 0:1, y = sin(1:5e5), x = cos(1:5e5))
    fit <- function(rows, ...) stats::coef(designate::estimate_ate(y ~ treat, trial[rows, ], ...))
    first <- fit(TRUE, "cluster", covariates = ~x)
    failure <- tryCatch(fit(TRUE, covariates = ~x), designate_error = conditionMessage)
    runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
    used <- vapply(1:2, function(round) {
      for (i in 1:100) fit(1:4000, "cluster", covariates = ~x)
      rJava::.jcall(runtime, "V", "gc")
      rJava::.jcall(runtime, "J", "totalMemory") - rJava::.jcall(runtime, "J", "freeMemory")
    }, 0)
    list(
      first = first, again = fit(TRUE, "cluster", covariates = ~x), failure = failure,
      growth = diff(used)
    )
  })
  expect_match(result$failure, "ran out of memory.*-Xmx")
  expect_identical(result$again, result$first)
  # One fit's rows are 100 kB, so keeping them would add 10 MB.
  expect_lt(result$growth, 5e5)
})

test_that("forks work before the parent has used Java, and fail at once after", {
  skip_on_os("windows")
  result <- in_new_process(function() {
    fit <- function(...) {
      tryCatch(
        stats::coef(designate::estimate_ate(reading ~ arm, designate::tutoring, "school")),
        designate_error = conditionMessage
      )
    }
    forked <- function() unlist(parallel::mclapply(1:2, fit, mc.cores = 2))
    loadNamespace("designate")
    before <- forked()
    rJava::.jinit()
    after_another_package <- forked()
    parent <- fit()
    workers <- parallel::makeCluster(1)
    on.exit(parallel::stopCluster(workers))
    list(
      before = before, parent = parent, after = c(after_another_package, forked()),
      socket = parallel::parLapply(workers, 1, fit)[[1]]
    )
  })
  expect_identical(result$before, rep(result$parent, 2))
  expect_identical(result$socket, result$parent)
  expect_match(result$after, "PSOCK")
})

test_that("missing or old Java is met with advice", {
  expect_error(
    check_java_version("1.8"), "Java 1.8.*too old.*Install Java 17", class = "designate_error"
  )
  expect_error(check_java_version("11"), "javareconf", class = "designate_error")
  expect_silent(check_java_version("25"))
  message <- in_new_process(function() {
    # An rJava that cannot load is what a missing Java looks like from R.
    library <- file.path(tempfile(), "rJava")
    dir.create(library, recursive = TRUE)
    file.copy(
      system.file(c("DESCRIPTION", "NAMESPACE", "Meta", "R"), package = "rJava"), library,
      recursive = TRUE
    )
    .libPaths(c(dirname(library), .libPaths()))
    tryCatch(
      designate::estimate_ate(reading ~ arm, designate::tutoring),
      designate_error = conditionMessage
    )
  })
  expect_match(message, "needs Java.*Install Java 17")
})

test_that("a long run shows progress, stops on an interrupt, and leaves the engine working", {
  skip_if_not_installed("callr")
  skip_on_os("windows")
  process <- callr::r_bg(function() {
    fit <- designate::estimate_ate(reading ~ arm, designate::tutoring, "school")
    stopped <- tryCatch(
      designate::simulate_collinearity(draws = 1e5, data_sets = 30),
      interrupt = function(condition) TRUE
    )
    list(stopped, nrow(designate::tidy(designate::randomization_test(fit, 100))))
  })
  on.exit(process$kill())
  shown <- ""
  for (attempt in 1:120) {
    process$poll_io(500)
    shown <- paste0(shown, process$read_error())
    if (grepl("%", shown)) break
  }
  expect_match(shown, "%")
  process$interrupt()
  process$wait(60000)
  expect_identical(process$get_result(), list(TRUE, 1L))
})

test_that("a fault in the engine is reported without a Java exception's package", {
  expect_error(
    engine("no such operation"), "fault in designate.*: IllegalArgument", class = "designate_error"
  )
})

test_that("the heap is a share of the memory, unless the user set a size", {
  heap_megabytes <- function(parameters = NULL, load_first = FALSE, ...) {
    in_new_process(function(parameters, load_first) {
      options(java.parameters = parameters)
      if (load_first) loadNamespace("rJava")
      designate::estimate_ate(reading ~ arm, designate::tutoring, "school")
      runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
      rJava::.jcall(runtime, "J", "maxMemory") / 2^20
    }, parameters, load_first, ...)
  }
  half <- heap_megabytes("-XX:MaxRAMPercentage=25") * 2
  expect_equal(heap_megabytes(), half, tolerance = 0.02)
  expect_equal(heap_megabytes(load_first = TRUE), half, tolerance = 0.02)
  expect_equal(heap_megabytes("-Dfile.encoding=UTF-8"), half, tolerance = 0.02)
  expect_equal(heap_megabytes("-Xmx512m"), 512, tolerance = 0.05)
  expect_equal(heap_megabytes(env = c(JAVA_TOOL_OPTIONS = "-Xmx200m")), 200, tolerance = 0.05)
})

test_that("options that Java would hang or exit on are refused, and can then be corrected", {
  said <- in_new_process(function() {
    fit <- function(parameters) {
      options(java.parameters = parameters)
      tryCatch(
        class(designate::estimate_ate(reading ~ arm, designate::tutoring, "school"))[1],
        designate_error = conditionMessage
      )
    }
    Sys.setenv(JAVA_TOOL_OPTIONS = "-Xmx1.5g")
    inherited <- fit(NULL)
    Sys.unsetenv("JAVA_TOOL_OPTIONS")
    spelling <- list("-Xmx4gb", "-Xmx4", "Xmx1g", "-Xmx1g -Xss2m")
    list(
      inherited = inherited, spelling = vapply(spelling, fit, ""), number = fit(4),
      unknown = fit("-XX:+Nonsense"), conflict = fit(c("-Xms2g", "-Xmx1g")),
      property = fit("-Djava.security.manager=NoSuchClass"), good = fit("-Xmx1g")
    )
  })
  expect_match(said$inherited, "\"-Xmx1.5g\" in `JAVA_TOOL_OPTIONS`")
  expect_match(said$spelling, "java.parameters.*as in \"-Xmx4g\"")
  expect_match(said$number, "must be text")
  expect_match(said$unknown, "Java said: .*Nonsense")
  expect_match(said$conflict, "Java said: .*heap size")
  expect_match(said$property, "Java said: .*Security ?Manager")
  expect_identical(said$good, "designate_fit")
})

test_that("a library with accents in its path works in the C locale", {
  skip_on_os("windows")
  fit <- function() stats::coef(designate::estimate_ate(reading ~ arm, designate::tutoring))
  library <- file.path(withr::local_tempdir(), rawToChar(charToRaw("biblioth\u00e8que")))
  dir.create(library)
  file.copy(find.package("designate"), library, recursive = TRUE)
  for (started in c(FALSE, TRUE)) {
    result <- in_new_process(function(started) {
      if (started) rJava::.jinit()
      loadNamespace("designate", lib.loc = Sys.getenv("ACCENTED"))
      stats::coef(designate::estimate_ate(reading ~ arm, designate::tutoring))
    }, started, env = c(LC_ALL = "C", ACCENTED = library))
    expect_equal(result, fit())
  }
})

test_that("a library works whose path cannot be on Java's boot path", {
  library <- file.path(withr::local_tempdir(), paste0("a", .Platform$path.sep, "b"))
  dir.create(library)
  file.copy(find.package("designate"), library, recursive = TRUE)
  expect_identical(in_new_process(function(library) {
    loadNamespace("designate", lib.loc = library)
    stats::nobs(designate::estimate_ate(pretest ~ arm, designate::tutoring))
  }, library), nrow(tutoring))
})

test_that("a user's own collector replaces ours, with which Java would not start", {
  expect_identical(in_new_process(function() {
    options(java.parameters = "-XX:+UseParallelGC")
    stats::nobs(designate::estimate_ate(pretest ~ arm, designate::tutoring, "school"))
  }), nrow(tutoring))
})

test_that("a fork fails at once though it has threads, or loaded designate only after the fork", {
  skip_on_os("windows")
  said <- in_new_process(function() {
    rJava::.jinit()
    job <- parallel::mcparallel({
      loadNamespace("testthat") # It loads cli, which starts a thread.
      list(
        fit = tryCatch(
          designate::estimate_ate(reading ~ arm, designate::tutoring),
          designate_error = conditionMessage
        ),
        without_proc = asNamespace("designate")$lost_jvm_threads(character())
      )
    })
    on.exit(tools::pskill(job$pid, tools::SIGKILL))
    parallel::mccollect(job, wait = FALSE, timeout = 60)[[1]]
  })
  expect_match(said$fit, "PSOCK")
  expect_true(said$without_proc)
  expect_false(lost_jvm_threads(character()))
})

test_that("-Xmx512m is the user's own from rJava 1.0-13", {
  withr::local_options(java.parameters = "-Xmx512m")
  expect_false("-Xmx512m" %in% java_options("1.0-12"))
  expect_true("-Xmx512m" %in% java_options("1.0-13"))
})

test_that("on Windows, options are tried on the Java that rJava loads", {
  skip_on_os("windows")
  homes <- file.path(withr::local_tempdir(), c("option", "variable", "registry"))
  programs <- file.path(homes, "bin", "java")
  for (program in programs) {
    dir.create(dirname(program), recursive = TRUE)
    file.create(program)
    Sys.chmod(program, "755")
  }
  registry <- function(key, hive, depth) {
    stopifnot(key == "Software\\JavaSoft\\JDK", hive == "HCU")
    list(CurrentVersion = "21", "17" = list(JavaHome = homes[1]), "21" = list(JavaHome = homes[3]))
  }
  withr::local_envvar(JAVA_HOME = homes[2])
  chosen <- function(home) withr::with_options(list(java.home = home), java_program(TRUE, registry))
  expect_identical(chosen(homes[1]), programs[1])
  expect_identical(chosen(NULL), programs[2])
  expect_identical(chosen("no such folder"), programs[3])
  withr::local_envvar(JAVA_HOME = NA)
  expect_identical(chosen(NULL), programs[3])
  expect_identical(java_program(TRUE, stop), NA_character_)
})
