test_that("the options are the flags", in_folder({
  cli("run", study_file, "--out", "out")
  writeLines("costs: {delivery: 0.1}", "prices.yaml")
  before <- file.mtime(dir(all.files = TRUE, recursive = TRUE, include.dirs = TRUE))
  for (economics in list(list(costs = c(delivery = 0.1)), "prices.yaml")) {
    results <- open("out",
      comparator = "1e5", discount = 0.05, discount_health = 0, economics = economics, standard = "segi", counted = TRUE
    )
    expect_as_exported(
      results$summary, "summary", "out",
      "--comparator=1e5", "--discount=0.05", "--discount-health=0", "--economics=prices.yaml", "--standard=segi", "--counted"
    )
  }
  expect_identical(file.mtime(dir(all.files = TRUE, recursive = TRUE, include.dirs = TRUE)), before)
  expect_identical(open("out", economics = list())$summary, open("out")$summary)
  expect_error(open("out", economics = list(costs = list(delivery = -1))), "^economics: delivery: ", class = "hpvmicro_input_error")
  expect_error(open("out", discuont = 0.05), "full names", class = "hpvmicro_input_error")
}))

test_that("an unfinished folder gives its complete runs", in_folder({
  run(tiny, "cut", sets = 2)
  unlink("cut/runs/set-0001-rep-0001.json")
  expect_match(capture_warnings(results <- open("cut")), "1 of 2 runs are missing", all = FALSE)
  expect_setequal(results$by_set$param_set, 2)
  withr::with_dir("cut", expect_raw(results, "population"))
}))

test_that("several countries that keep outcomes", in_folder({
  results <- run(tiny, "two", countries = c("uganda", "kenya"), keep = "outcomes")
  expect_setequal(results$summary$country, c("total", "KEN", "UGA"))
  expect_equals_cli(results, "two")
  expect_raw(results, "ages")
  expect_error(dataset(results, "population"), "no table \"population\" .*ages", class = "hpvmicro_input_error")

  local_mocked_bindings(file.symlink = function(from, to) logical(length(from)), .package = "base")
  expect_raw(results, "estimates")
}))

test_that("release 1's folders open", in_folder({
  utils::unzip(in_clone("cmd", "hpvmicro", "testdata", "release1", "stored.zip"))
  for (folder in c("finished", "unfinished")) {
    results <- open(folder)
    expect_as_exported(results$summary, "summary", folder)
    expect_raw(results, "programme")
  }
}))

test_that("a connection still opens", {
  calls <- alist(open(link, "w"), open(link, open = "w"), open(con = link, "w"), open(con = link, open = "w"))
  for (call in calls) {
    link <- file(withr::local_tempfile())
    expect_invisible(eval(call))
    expect_true(isOpen(link, "write"))
    close(link)
  }
})
