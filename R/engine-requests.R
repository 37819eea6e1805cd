# Requests to the engine. While R waits for a long one, it shows progress and sees Ctrl-C.

engine <- function(operation, ...) {
  object <- engine_object()
  request <- list(operation = operation, threads = count_option("designate.threads", 2), ...)
  reply <- guard_java({
    bytes <- encode_message(request, function(parcel) {
      rJava::.jcall(object, "V", "parcel", as_java_array(parcel))
    })
    reply <- decode_message(rJava::.jcall(object, "[B", "ask", bytes), object)
    if (is.null(reply[["share_done"]])) reply else await_reply(object)
  })
  if (!is.null(reply[["failure"]])) abort_engine(reply$failure, reply$detail)
  reply
}

clear_engine <- function() {
  rJava::.jcall(engine_object(), "V", "clear", check = FALSE)
}

# Waits for the engine's answer, which another thread is working out.
await_reply <- function(object) {
  shown <- ""
  on.exit(if (nzchar(shown)) cat("\n", file = stderr()))
  show <- isTRUE(getOption("designate.progress", !isTRUE(getOption("knitr.in.progress"))))
  started <- proc.time()[["elapsed"]]
  repeat {
    allow_interrupt()
    reply <- decode_message(rJava::.jcall(object, "[B", "advance"), object)
    if (is.null(reply[["share_done"]])) {
      if (nzchar(shown)) show_progress("Done", 1, shown)
      return(reply)
    }
    if (show && proc.time()[["elapsed"]] - started > 2) {
      shown <- show_progress(stage_names[[reply$stage]], reply$share_done, shown)
    }
  }
}

# The stages of Progress.java. The bar starts again for each.
stage_names <- c(
  steps = "Working", mixed_model = "Mixed model", leverages = "Leverages",
  standard_errors = "Standard errors"
)

# A log file keeps every line that is drawn, so an unchanged one is not drawn again.
show_progress <- function(name, share, shown) {
  line <- sprintf("\r%-15s |%-40s| %3.0f%%", name, strrep("=", 40 * share), 100 * share)
  if (line != shown) cat(line, file = stderr())
  invisible(line)
}

# R looks for an interrupt only now and then, but always when it sleeps.
allow_interrupt <- function() Sys.sleep(0)

# The engine catches its own failures, which leaves rJava's in passing values to and fro. R's own
# errors, such as a time limit, go on unchanged. None may leave half a request in the engine.
guard_java <- function(expr) {
  withCallingHandlers(expr, interrupt = function(cause) clear_engine(), error = function(cause) {
    rJava::.jclear()
    clear_engine()
    rJava::.jclear()
    detail <- conditionMessage(cause)
    if (grepl("StackOverflow|toString\\(\\) failed|determine object class", detail)) {
      abort_small_stack()
    }
    if (grepl("OutOfMemory|new\\w+Array", detail)) abort_engine("out_of_memory", detail)
    if (inherits(cause, "Throwable")) abort_engine("internal", detail)
  })
}

# The engine's random streams hang on R's, so set.seed() fixes them.
engine_seed <- function() sample.int(.Machine$integer.max, 2)

abort_small_stack <- function() {
  abort(
    "R's calls are nested too deeply for the stack that Java was started with. Restart R, and set ",
    "`options(java.parameters = \"-Xss8m\")` before any package starts Java."
  )
}
