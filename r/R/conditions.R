# What the package signals.

fail <- function(class, ...) {
  stop(errorCondition(paste0(...), class = c(class, "hpvmicro_error")))
}

input_error <- function(...) fail("hpvmicro_input_error", ...)

run_error <- function(...) fail("hpvmicro_run_error", ...)

warn <- function(text) warning(warningCondition(text, class = "hpvmicro_warning"))

# Signals each warning once, and remembers them all.
new_warnings <- function() {
  told <- character()
  list(
    add = function(text) {
      if (!text %in% told) {
        told <<- c(told, text)
        warn(text)
      }
    },
    all = function() told
  )
}
