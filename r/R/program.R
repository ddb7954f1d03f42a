# Finding the program, running it, and stopping it.

bad_input <- 2L
stop_byte <- as.raw(3)
grace_ms <- 15000 # that the program has to tidy up, as after a signal

find_program <- function() {
  chosen <- getOption("hpvmicro.program", Sys.getenv("HPVMICRO_PROGRAM"))
  name <- if (nzchar(chosen)) path.expand(chosen) else "hpvmicro"
  # Sys.which gives a short name on Windows, and goes through a shell elsewhere.
  found <- if (nzchar(chosen) && file.exists(name)) normalizePath(name) else unname(Sys.which(name))
  if (!nzchar(found) || dir.exists(found)) {
    run_error(
      "the program hpvmicro is not ", if (nzchar(chosen)) paste("at", chosen) else "on the PATH",
      "; take it from a release's archive, or build it with go install ./cmd/hpvmicro in a clone, ",
      "and give its path in options(hpvmicro.program = ) or HPVMICRO_PROGRAM"
    )
  }
  found
}

# Runs a command and returns its output. However this ends, the program has ended.
call_program <- function(command, arguments, on_warning, stdin = "") {
  output <- tempfile("hpvmicro-")
  process <- start_program(c(command, "--progress=json", "--stop-with-stdin", arguments), output)
  bar <- new_bar()
  on.exit({
    stop_program(process)
    bar$close()
    unlink(output)
  })
  unsent <- charToRaw(stdin)
  message <- character()
  while (process$is_incomplete_error()) {
    if (length(unsent) > 0) {
      # A write fails where it has refused a flag, and it will say so.
      unsent <- tryCatch(process$write_input(unsent), error = function(e) raw())
    }
    process$poll_io(if (length(unsent) > 0) 1 else 200)
    for (line in process$read_error_lines()) {
      event <- if (startsWith(line, "{") && jsonlite::validate(line)) jsonlite::parse_json(line)
      if (is.null(event)) {
        message <- c(message, line)
      } else if (!is.null(event[["warning"]])) {
        on_warning(event[["warning"]])
      } else if (!is.null(event[["task"]])) {
        bar$show(event)
      }
    }
  }
  process$wait()
  check_status(process$get_exit_status(), paste(message, collapse = "\n"))
  readLines(output, encoding = "UTF-8")
}

start_program <- function(arguments, output) {
  program <- find_program()
  if (.Platform$OS.type == "unix") {
    Encoding(arguments) <- "unknown" # or else the C locale spells out what is not ASCII
  }
  tryCatch(
    processx::process$new(
      program, arguments,
      stdin = "|", stdout = output, stderr = "|", encoding = "UTF-8", windows_hide_window = TRUE
    ),
    error = function(e) run_error("cannot start ", program, ": ", conditionMessage(e))
  )
}

stop_program <- function(process) {
  on.exit(process$kill()) # also at a second interrupt
  if (process$is_alive()) {
    try(process$write_input(stop_byte), silent = TRUE)
    close(process$get_input_connection())
    process$wait(grace_ms)
  }
}

check_status <- function(status, message) {
  text <- sub("^hpvmicro: ", "", message)
  if (startsWith(text, "unknown flag: --progress")) {
    run_error(find_program(), " is older than this package; install a newer hpvmicro")
  }
  # Go's runtime too exits with 2, where it crashes or runs out of memory.
  if (identical(status, bad_input) && text != message) input_error(text)
  if (!identical(status, 0L)) {
    run_error(if (nzchar(text)) text else paste("the program was ended from outside, with status", status))
  }
}
