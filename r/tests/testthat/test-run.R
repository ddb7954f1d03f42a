test_that("a list is the study of the file", in_folder({
  withr::local_options(OutDec = ",", digits = 3, scipen = -5)
  girls <- list(vaccine = factor("bivalent"), ages = 9:11, coverage = c("2025" = 0.1 + 0.2, "2030" = 0.9), top_up = TRUE)
  screening <- data.frame(test = c("hpv", "via"), ages = c(35, 45), coverage = c(1 / 3, 1e-5))
  scenarios <- list(
    list(name = "no", vaccination = list()),
    list(name = "1e5", vaccination = list(girls)),
    list(name = "d\u00e9pistage \"\u00e0 35\" \U1F489", screening = screening)
  )
  study <- list(country = "uganda", agents = 2e3, end = 2044L, scenarios = scenarios)
  results <- run(study, "-a b", sets = 2, burn_in = 30, seed = 1e5, workers = 2, start = NULL)
  cli("run", study_file, "--out", "cli")
  expect_identical(study_in("./-a b"), study_in("cli"))
  expect_equals_cli(results, "cli")
}))

test_that("the manual's example gives the command line's numbers", in_folder({
  page <- readLines(in_clone("docs", "python-and-r.md"))
  fences <- which(startsWith(page, "```"))
  code <- unlist(lapply(which(page == "```r"), function(i) page[(i + 1):(min(fences[fences > i]) - 1)]))
  expect_output(eval(parse(text = code)), "girls")
  writeLines(c(
    "country: kenya", "scenarios:", "- name: none", "- name: girls",
    "  vaccination: [{vaccine: bivalent, ages: 9-14, coverage: {2025: 40%, 2030: 90%}, top_up: yes}]"
  ), "study.yaml")
  writeLines(c("costs: {delivery: 2}", "discount: 0.05"), "prices.yaml")
  cli("run", "study.yaml", "--out=cli", "--sets=2", "--agents=10000")
  expect_equals_cli(results, "cli")
  expect_as_exported(cheaper$summary, "summary", "cli", "--economics=prices.yaml")
  expect_as_exported(population, "population", "cli")
}))

test_that("a file takes options", in_folder({
  writeLines(paste0(names(tiny), ": ", tiny), "./-")
  run("-", "out", estimator = FALSE, cache = FALSE)
  results <- run("-", "out", estimator = FALSE, sets = 2, extend = TRUE, report = TRUE)
  expect_setequal(results$by_set$param_set, 1:2)
  expect_setequal(results$summary$cancers_are, "counted")
  expect_true(file.exists("out/report.html"))
  expect_setequal(dir(), c("-", "out"))
}))

test_that("text and ~ are understood in the C locale too", in_folder({
  skip_on_os("windows")
  file.copy(in_clone("configs", "countries", "benin"), ".", recursive = TRUE)
  caller <- start_r(c(
    "latin <- iconv('\\u00e0', 'UTF-8', 'latin1')",
    "study <- list(country = '~/benin', scenarios = list(list(name = latin), list(name = '\u00e9')))",
    "hpvmicro::run(study, '~/r\u00e9sultats', agents = 1000, sets = 1, burn_in = 5, end = 2034)",
    "summary <- hpvmicro::open('~/r\u00e9sultats', comparator = '\u00e9')$summary",
    "refusal <- tryCatch(hpvmicro::open('~/r\u00e9sultats', comparator = '\u00fc'), error = conditionMessage)",
    "saveRDS(list(summary, refusal), 'kept')"
  ), HOME = getwd(), LC_ALL = "C")
  caller$wait()
  expect_identical(caller$get_exit_status(), 0L, info = readLines("errors"))
  kept <- readRDS("kept")
  expect_identical(unique(kept[[1]]$scenario), c("\u00e9", "\u00e0"))
  expect_match(kept[[2]], "no scenario \"\u00fc\"")
}))

test_that("warnings and cautions are the program's, and come once", in_folder({
  caught <- capture_warnings(results <- run(study_file, "out"))
  said <- jsonlite::fromJSON(cli("summary", "out", "--json")$stdout)
  expect_identical(results$warnings, said$warnings)
  expect_identical(results$cautions, said$cautions)
  expect_identical(caught, c(said$warnings, said$cautions))
}))

test_that("progress is shown unless quiet", in_folder({
  shown <- capture_messages(run(tiny, "shown"))
  expect_match(shown, "simulating Kenya .* 100%", all = FALSE)
  expect_length(capture_messages(run(tiny, "quiet", quiet = TRUE)), 0)
}))

test_that("bad input has the program's message", in_folder({
  writeLines("country: kenia", "bad.yaml")
  error <- expect_error(run("bad.yaml", "out"), class = "hpvmicro_input_error")
  expect_identical(paste0("hpvmicro: ", conditionMessage(error), "\n"), cli("run", "bad.yaml", "--out=out", status = 2)$stderr)

  refused <- function(message, study, ...) {
    expect_error(run(study, "out", ...), message, fixed = TRUE, class = "hpvmicro_input_error")
  }
  covering <- function(coverage) {
    c(tiny, list(scenarios = list(list(name = "a", vaccination = list(list(vaccine = "bivalent", ages = 9, coverage = coverage))))))
  }
  place <- "study > scenarios, entry 1 > vaccination, entry 1"
  refused(paste0(place, ": coverage: 80 is above 1"), covering(80))
  refused(paste(place, "> coverage > 2025: expected a value, found NA"), covering(c("2025" = NA)))
  refused("found NaN", covering(NaN))
  refused("name all of its values, or none", covering(c("2025" = 0.1, 0.2)))
  refused('the key "2025" is repeated', covering(c("2025" = 0.1, "2025" = 0.2)))
  refused("class matrix", covering(diag(2)))
  refused("expected a list or a path", 1)
  refused("an option has no name", tiny, 2)
  # These two are more than a pipe holds, and the program stops reading.
  refused('did you mean "--sets"', list(country = strrep("x", 5e5)), setz = 1)
  refused("larger than the limit", list(country = strrep("x", 3e6)))
  expect_false(dir.exists("out"))
}))

test_that("a failure is not bad input", in_folder({
  run(tiny, "out")
  dir.create("out/report.html/in the way", recursive = TRUE)
  expect_error(run(tiny, "out", report = TRUE), "report.html", class = "hpvmicro_run_error")
}))

test_that("the program is sought in the option, the variable and the PATH", in_folder({
  program <- find_program()
  withr::local_envvar(PATH = "/usr/bin:/bin", HPVMICRO_PROGRAM = "")
  expect_error(run(tiny, "out"), "is not on the PATH", class = "hpvmicro_run_error")
  withr::local_envvar(HPVMICRO_PROGRAM = "./absent")
  expect_error(run(tiny, "out"), "is not at ./absent", class = "hpvmicro_run_error")
  withr::local_options(hpvmicro.program = program)
  expect_output(print(run(tiny, "out")), "hpvmicro results of")
}))

test_that("the package has the program's version", in_folder({
  expect_identical(strsplit(cli("version")$stdout, " ")[[1]][2], as.character(packageVersion("hpvmicro")))
}))
