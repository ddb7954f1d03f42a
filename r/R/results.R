# A study's results, from the files that the program exported and listed.

new_results <- function(dir, exported, listing, warnings) {
  frame <- function(name) {
    # Windows could not delete a file that is mapped.
    as.data.frame(arrow::read_ipc_file(file.path(exported, paste0(name, ".arrow")), mmap = FALSE))
  }
  summary <- frame("summary")
  notes <- frame("warnings")
  structure(
    list(
      summary = summary, series = frame("series"), by_set = frame("by_set"),
      warnings = warnings, cautions = setdiff(notes$warning[notes$country == summary$country[1]], warnings),
      tables = names(listing$stored), dir = normalizePath(dir, winslash = "/")
    ),
    listing = listing, class = "hpvmicro_results"
  )
}

print.hpvmicro_results <- function(x, ...) {
  cat(
    "<hpvmicro results of ", x$dir, ": $summary, $series, $by_set; warnings: ", length(x$warnings),
    ", cautions: ", length(x$cautions), ">\n",
    sep = ""
  )
  invisible(x)
}

dataset <- function(results, table) {
  if (!inherits(results, "hpvmicro_results")) {
    input_error("results: expected what run or open returns")
  }
  if (!is.character(table) || !isTRUE(table %in% results$tables)) {
    input_error(results$dir, " has no table ", deparse1(table), " (it has: ", toString(results$tables), ")")
  }
  listing <- attr(results, "listing")
  parts <- listing$stored[[table]]
  files <- lapply(parts, function(part) file.path(results$dir, unlist(part$files)))
  if (!listing$several_countries) {
    return(arrow::open_dataset(files[[1]], format = "arrow"))
  }
  # A country in release 1's format has only the first of the others' columns.
  fields <- lapply(files, function(own) arrow::open_dataset(own[1], format = "arrow")$schema$fields)
  schema <- arrow::schema(c(fields[[which.min(lengths(fields))]], arrow::field("country", arrow::utf8())))
  root <- link_by_country(files, vapply(parts, `[[`, "", "country"))
  arrow::open_dataset(root, schema = schema, partitioning = arrow::hive_partition(country = arrow::utf8()), format = "arrow")
}

# R's arrow takes such a column only from the names of folders. These last as long as R does.
link_by_country <- function(files, countries) {
  root <- tempfile("hpvmicro-")
  for (i in seq_along(files)) {
    folder <- file.path(root, paste0("country=", countries[i]))
    dir.create(folder, recursive = TRUE)
    from <- files[[i]]
    to <- file.path(folder, basename(from))
    # Arrow would pass over a link to nothing, and Windows lets few users make links.
    made <- file.exists(from) & suppressWarnings(file.symlink(from, to))
    if (!all(file.exists(from)) || !all(file.copy(from[!made], to[!made]))) {
      run_error("cannot read all the files in ", dirname(from[1]), "; open the folder again")
    }
  }
  root
}
