# However R is stopped, the program tidies up and ends.

wait_for <- function(condition) {
  deadline <- Sys.time() + 300 # only so that a fault does not hang the tests
  while (!condition()) {
    stopifnot(Sys.time() < deadline)
    Sys.sleep(0.02)
  }
}

recorded <- function() length(Sys.glob("out/runs/set-*.json"))

# Only a program that tidies up brings the manifest up to date.
listed <- function() length(jsonlite::read_json("out/manifest.json")$runs)

start_long_run <- function() {
  skip_on_os("windows")
  caller <- start_r(c(
    paste("study <-", deparse1(tiny)),
    "tryCatch(hpvmicro::run(study, 'out', replicates = 2e4, workers = 1), interrupt = function(e) {",
    "  cat(length(jsonlite::read_json('out/manifest.json')$runs))",
    "})"
  ))
  wait_for(function() recorded() > 0 || !caller$is_alive())
  caller
}

test_that("an interrupt waits for the program, and leaves a folder that resumes", in_folder({
  caller <- start_long_run()
  caller$interrupt()
  kept <- as.integer(caller$read_all_output())
  expect_identical(kept, recorded())
  expect_true(kept > 0 && kept < 2e4)
  run(tiny, "out", replicates = 2e4, slice = "20000/20000")
  expect_identical(listed(), kept + 1L)
}))

test_that("a kill of R stops the program", in_folder({
  start_long_run()$signal(tools::SIGKILL)
  wait_for(function() listed() > 0)
  expect_identical(listed(), recorded())
  expect_lt(recorded(), 2e4)
}))
