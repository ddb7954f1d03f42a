# run and open, as calls of the program's run and export.

run <- function(study, out, ...) {
  stdin <- ""
  if (is.list(study)) {
    source <- "-"
    stdin <- to_json(study, "study")
  } else {
    source <- to_path(study, "study", "a list or a path")
    if (source == "-") source <- "./-"
  }
  out <- to_path(out, "out")
  told <- new_warnings()
  call_program("run", c(to_flags(list(...)), paste0("--out=", out), "--", source), told$add, stdin)
  export(out, NULL, NULL, told)
}

open <- function(dir, ..., comparator = NULL, discount = NULL, discount_health = NULL,
                 economics = NULL, standard = NULL, counted = FALSE) {
  # Attaching the package masks base::open, which takes no text.
  if (missing(dir)) {
    return(base::open(...))
  }
  if (!is.character(dir) || "con" %in% ...names()) {
    return(base::open(dir, ...))
  }
  view <- list(
    comparator = comparator, discount = discount, discount_health = discount_health,
    standard = standard, counted = counted
  )
  if (...length() > 0) {
    input_error("open takes a folder, and by their full names only ", toString(c(names(view), "economics")))
  }
  export(to_path(dir, "dir"), to_flags(view), economics, new_warnings())
}

export <- function(dir, flags, economics, told) {
  scratch <- tempfile("hpvmicro-")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  prices <- file.path(scratch, "economics")
  plain <- function(message) gsub(paste0(prices, ":1"), "economics", message, fixed = TRUE)
  if (is.list(economics) || is.numeric(economics) && !is.null(names(economics))) {
    writeBin(charToRaw(if (length(economics) > 0) to_json(economics, "economics") else "{}"), prices)
    economics <- prices
  }
  if (!is.null(economics)) {
    flags <- c(flags, paste0("--economics=", to_path(economics, "economics", "a list or a path")))
  }
  flags <- c(flags, "--quiet", "--json", "--format=arrow", "--tables=summary,series,by_set,warnings")
  listing <- tryCatch(
    call_program("export", c(flags, paste0("--out=", scratch), "--", dir), function(text) told$add(plain(text))),
    hpvmicro_input_error = function(e) input_error(plain(conditionMessage(e)))
  )
  results <- new_results(dir, scratch, jsonlite::parse_json(listing), told$all())
  for (caution in results$cautions) warn(caution)
  results
}
