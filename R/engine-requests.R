# Requests to the engine. A long one pauses often, so that R can show progress and see Ctrl-C.

engine <- function(operation, ...) {
  object <- engine_object()
  request <- list(operation = operation, threads = count_option("designate.threads", 2), ...)
  reply <- guard_java({
    bytes <- encode_message(request, function(parcel) {
      rJava::.jcall(object, "V", "parcel", as_java_array(parcel))
    })
    reply <- decode_message(rJava::.jcall(object, "[B", "ask", bytes), object)
    if (is.null(reply[["share_done"]])) reply else finish_task(object)
  })
  if (!is.null(reply[["failure"]])) abort_engine(reply$failure, reply$detail)
  reply
}

clear_engine <- function() {
  rJava::.jcall(engine_object(), "V", "clear", check = FALSE)
}

finish_task <- function(object) {
  bar <- NULL
  on.exit({
    if (!is.null(bar)) close(bar)
    clear_engine()
  })
  show <- isTRUE(getOption("designate.progress", !isTRUE(getOption("knitr.in.progress"))))
  started <- proc.time()[["elapsed"]]
  repeat {
    allow_interrupt()
    reply <- decode_message(rJava::.jcall(object, "[B", "advance"), object)
    done <- reply[["share_done"]] %||% 1
    if (show && proc.time()[["elapsed"]] - started > 2) {
      bar <- bar %||% utils::txtProgressBar(style = 3, width = 40, file = stderr())
      utils::setTxtProgressBar(bar, done)
    }
    if (done == 1) {
      return(reply)
    }
  }
}

# R looks for an interrupt only now and then, but always when it sleeps.
allow_interrupt <- function() Sys.sleep(0)

# The engine catches its own failures, which leaves rJava's in passing values to and fro. R's own
# errors, such as a time limit, go on unchanged. None may leave half a request in the engine.
guard_java <- function(expr) {
  withCallingHandlers(expr, interrupt = function(cause) clear_engine(), error = function(cause) {
    rJava::.jclear()
    clear_engine()
    detail <- conditionMessage(cause)
    if (grepl("OutOfMemory|new\\w+Array", detail)) abort_engine("out_of_memory", detail)
    if (inherits(cause, "Throwable")) abort_engine("internal", detail)
  })
}

# The engine's random streams hang on R's, so set.seed() fixes them.
engine_seed <- function() sample.int(.Machine$integer.max, 2)
