# The command line's own answers, to compare with.

Sys.setenv(HPVMICRO_CACHE = "off")

study_file <- normalizePath(test_path("study.yaml"))
tiny <- list(country = "kenya", agents = 1000, sets = 1, burn_in = 5, end = 2034)

# Each test has an empty folder, and is not told of the program's progress or warnings.
in_folder <- function(code) {
  skip_if(inherits(try(find_program(), silent = TRUE), "try-error"), "needs the program")
  withr::local_dir(withr::local_tempdir(.local_envir = parent.frame()), .local_envir = parent.frame())
  suppressMessages(suppressWarnings(code, classes = "hpvmicro_warning"))
}

in_clone <- function(...) {
  skip_if_not(nzchar(Sys.getenv("HPVMICRO_CLONE")), "needs a clone: use make test-r")
  file.path(Sys.getenv("HPVMICRO_CLONE"), ...)
}

cli <- function(..., status = 0) {
  done <- processx::run(find_program(), c(...), error_on_status = FALSE, encoding = "UTF-8")
  if (done$status != status) stop(done$stderr)
  done
}

# CSV has the shortest digits that give a number's bits. Arrow reads them exactly, as read.csv does not.
expect_as_exported <- function(frame, table, folder, ...) {
  out <- withr::local_tempdir()
  cli("export", "--out", out, "--tables", table, ..., "--", folder)
  types <- arrow::infer_schema(frame)
  expected <- arrow::read_csv_arrow(file.path(out, paste0(table, ".csv")), col_types = types, na = "")
  expected <- as.data.frame(expected)
  expect_gt(nrow(expected), 0)
  plain <- function(rows) lapply(rows, function(x) replace(x, is.na(x), if (is.character(x)) "" else NA))
  expect_identical(plain(frame), plain(expected))
}

expect_equals_cli <- function(results, folder, ...) {
  for (table in c("summary", "series", "by_set")) expect_as_exported(results[[table]], table, folder, ...)
}

expect_raw <- function(results, table) {
  expect_as_exported(as.data.frame(dataset(results, table)), table, results$dir)
}

study_in <- function(folder) jsonlite::read_json(file.path(folder, "manifest.json"))$study

# Starts another R, with the package that is under test.
start_r <- function(code, ...) {
  writeLines(code, "caller.R", useBytes = TRUE)
  env <- c("current", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "", ...)
  processx::process$new(file.path(R.home("bin"), "Rscript"), "caller.R", env = env, stdout = "|", stderr = "errors")
}
