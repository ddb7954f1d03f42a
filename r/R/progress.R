# The program's progress, as a bar. It is made of messages, so that notebooks show it and suppressMessages hides it.

# A console redraws one line. Elsewhere there is a new one now and then.
new_bar <- function(redraws = interactive()) {
  width <- 20
  seconds_between_lines <- 10
  shown <- ""
  when <- -Inf
  list(
    show = function(event) {
      now <- proc.time()[["elapsed"]]
      due <- redraws || event$done == event$total || now - when > seconds_between_lines
      if (event$total == 0 || !due) {
        return()
      }
      share <- event$done / event$total
      filled <- formatC(strrep("=", floor(width * share)), width = -width)
      line <- sprintf("%s [%s] %3.0f%% %s", event$task, filled, floor(100 * share), event$note)
      if (redraws) {
        message("\r", formatC(line, width = -nchar(shown)), appendLF = FALSE)
      } else if (line != shown) {
        message(line)
      }
      shown <<- line
      when <<- now
    },
    close = function() if (redraws && nzchar(shown)) message("")
  )
}
