test_that("loading is silent and starts no JVM", {
  result <- in_new_process(function() {
    said <- utils::capture.output(library(designate), type = "message")
    list(said = said, java = isNamespaceLoaded("rJava"))
  })
  expect_identical(result, list(said = character(), java = FALSE))
})

test_that("the jar's libraries have private names", {
  entries <- utils::unzip(
    system.file("java", "designate.jar", package = "designate"), list = TRUE
  )$Name
  expect_true(all(grepl("^(designate|META-INF)/", entries)))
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

test_that("the heap is a share of the memory, unless the user set options", {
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
  expect_equal(heap_megabytes("-Xmx512m"), 512, tolerance = 0.05)
  expect_equal(heap_megabytes(env = c(JAVA_TOOL_OPTIONS = "-Xmx200m")), 200, tolerance = 0.05)
})

test_that("after a fit, another package can still have 800 MB of a 1 GB heap", {
  expect_identical(in_new_process(function() {
    options(java.parameters = "-Xmx1g")
    trial <- data.frame(cluster = rep(1:200, 2500), treat = 0:1, y = sin(1:5e5))
    designate::estimate_ate(y ~ treat, trial, "cluster")
    buffer <- rJava::.jcall("java/nio/ByteBuffer", "Ljava/nio/ByteBuffer;", "allocate", 800000000L)
    rJava::.jcall(buffer, "I", "capacity")
  }), 800000000L)
})

test_that("Java starts with the user's options, and with nothing else", {
  for (option in c("-XX:+UseParallelGC", "-XX:+AggressiveHeap", "-XX:MinHeapFreeRatio=80")) {
    given <- c(option, "-XX:MaxHeapFreeRatio=90")
    result <- in_new_process(function(given) {
      options(java.parameters = given)
      fit <- designate::estimate_ate(pretest ~ arm, designate::tutoring, "school")
      java <- rJava::J("java.lang.management.ManagementFactory")$getRuntimeMXBean()
      options <- rJava::.jcall(java, "Ljava/util/List;", "getInputArguments")
      options <- rJava::.jcall(options, "[Ljava/lang/Object;", "toArray")
      list(nobs = stats::nobs(fit), options = vapply(options, rJava::.jstrVal, ""))
    }, given)
    expect_identical(result$nobs, nrow(tutoring))
    on_memory <- grep("Heap|GC|RAM|Ratio|Huge|^-Xm|^-Xboot", result$options, value = TRUE)
    expect_identical(on_memory, given)
  }
})

test_that("a mistyped heap size is refused before Java sees it", {
  skip_if_not_installed("withr")
  for (size in c("-Xmx4gb", "-Xmx1.5g", "-Xmx1g -Xss2m")) {
    withr::local_options(java.parameters = size)
    expect_error(java_parameters(), "java.parameters", class = "designate_error")
  }
})

test_that("a time limit is R's own error, and leaves the engine working", {
  result <- in_new_process(function() {
    limited <- function(expr, seconds) {
      setTimeLimit(elapsed = seconds, transient = TRUE)
      on.exit(setTimeLimit())
      tryCatch(expr, error = class)
    }
    fit <- function() designate::estimate_ate(reading ~ arm, designate::tutoring, "school")
    before <- fit()
    stopped <- limited(designate::simulate_collinearity(draws = 1e5, data_sets = 30), 0.5)
    list(stopped = stopped, same = identical(stats::coef(fit()), stats::coef(before)))
  })
  expect_identical(result, list(stopped = c("simpleError", "error", "condition"), same = TRUE))
  limit <- simpleError(gettext("reached elapsed time limit", domain = "R"))
  expect_identical(tryCatch(abort_no_java(limit), error = identity), limit)
})

test_that("a request that is cut short leaves none of its vectors for the next", {
  p <- seq(0.001, 1, length.out = 6000)
  expected <- engine("sharpened_q", p = p)
  expect_error(class = "simpleError", guard_java({
    rJava::.jcall(engine_object(), "V", "parcel", p / 2)
    stop("Cut short.")
  }))
  expect_identical(engine("sharpened_q", p = p), expected)
})

test_that("a library that Java cannot open in the C locale is met with advice", {
  skip_on_os(c("windows", "mac"))
  library <- file.path(withr::local_tempdir(), rawToChar(charToRaw("biblioth\u00e8que")))
  dir.create(library)
  file.copy(find.package("designate"), library, recursive = TRUE)
  fit <- function() {
    loadNamespace("designate", lib.loc = Sys.getenv("ACCENTED"))
    tryCatch(
      stats::nobs(designate::estimate_ate(pretest ~ arm, designate::tutoring)),
      designate_error = conditionMessage
    )
  }
  expect_match(in_new_process(fit, env = c(LC_ALL = "C", ACCENTED = library)), "UTF-8")
  in_utf8 <- in_new_process(fit, env = c(LC_ALL = "C.UTF-8", ACCENTED = library))
  expect_identical(in_utf8, nrow(tutoring))
})

test_that("a fork fails at once though it loaded designate only after the fork", {
  skip_on_os("windows")
  said <- in_new_process(function() {
    rJava::.jinit()
    job <- parallel::mcparallel({
      tryCatch(
        designate::estimate_ate(reading ~ arm, designate::tutoring),
        designate_error = conditionMessage
      )
    })
    on.exit(tools::pskill(job$pid, tools::SIGKILL))
    parallel::mccollect(job, wait = FALSE, timeout = 60)[[1]]
  })
  expect_match(said, "PSOCK")
})

test_that("a fit works deep in R's stack, or says why another package's Java cannot", {
  deep_fit <- function(parameters) {
    if (!is.null(parameters)) rJava::.jinit(parameters = parameters)
    fit <- function() stats::nobs(designate::estimate_ate(pretest ~ arm, designate::tutoring))
    fit()
    nested <- function() if (Cstack_info()[["current"]] > 3e6) fit() else lapply(1, \(i) nested())
    list(deep = tryCatch(unlist(nested()), designate_error = conditionMessage), after = fit())
  }
  expect_identical(in_new_process(deep_fit, NULL)$deep, nrow(tutoring))
  small <- in_new_process(deep_fit, "-Xss2m")
  expect_match(small$deep, "-Xss8m")
  expect_identical(small$after, nrow(tutoring))
})
