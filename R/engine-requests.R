# Requests to the engine. A long one runs in slices, between which R shows progress and sees Ctrl-C.

engine <- function(operation, ...) {
  object <- engine_object()
  request <- encode_message(list(operation = operation, threads = engine_threads(), ...))
  checked_reply(guard_java({
    for (parcel in request$parcels) rJava::.jcall(object, "V", "parcel", as_java_array(parcel))
    if (rJava::.jcall(object, "D", "start", request$numbers, request$text) < 1) finish_task(object)
    read_reply(object)
  }))
}

read_reply <- function(object) {
  text <- rJava::.jcall(object, "S", "text", check = FALSE)
  if (nzchar(text)) {
    decode_message(text, rJava::.jcall(object, "[D", "numbers"), function(index, whole) {
      method <- if (whole) c("[I", "integerParcel") else c("[D", "numberParcel")
      rJava::.jcall(object, method[1], method[2], index)
    })
  }
}

checked_reply <- function(reply) {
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
  done <- 0
  while (done < 1) {
    allow_interrupt()
    done <- rJava::.jcall(object, "D", "advance")
    if (show && proc.time()[["elapsed"]] - started > 2) {
      bar <- bar %||% utils::txtProgressBar(style = 3, width = 40, file = stderr())
      utils::setTxtProgressBar(bar, done)
    }
  }
}

# R looks for an interrupt only now and then, but always when it sleeps.
allow_interrupt <- function() Sys.sleep(0)

# The engine catches its own failures. What is left is rJava failing to allocate an argument.
guard_java <- function(expr) {
  tryCatch(expr, error = function(cause) {
    rJava::.jclear()
    clear_engine()
    detail <- conditionMessage(cause)
    no_room <- grepl("OutOfMemory|new\\w+Array|cannot allocate", detail)
    abort_engine(if (no_room) "out_of_memory" else "internal", detail)
  })
}

engine_threads <- function() {
  count_option("designate.threads", 2)
}

# The engine's random streams hang on R's, so set.seed() fixes them.
engine_seed <- function() sample.int(.Machine$integer.max, 2)
