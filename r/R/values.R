# R's values as the program reads them: JSON for a study, and text for a flag.

# No shell is there to expand a ~ in these.
path_keys <- c("country", "countries", "cache")

# jsonlite::toJSON would round numbers, drop a vector's names, and pass NA.
to_json <- function(value, place, key = "") {
  if (is.data.frame(value)) {
    value <- lapply(seq_len(nrow(value)), function(row) lapply(value, `[[`, row))
  }
  if (is.null(value) || is.list(value) && length(value) == 0) {
    return("null") # list() is both an empty list and an empty map
  }
  keys <- names(value)
  if (length(dim(value)) > 1 || !is.list(value) && is.null(keys) && length(value) == 1) {
    # The program reads a value by its key, and not by its quotes.
    return(quoted(to_text(value, place, key)))
  }
  each <- function(convert) paste(vapply(seq_along(value), convert, ""), collapse = ",")
  if (is.null(keys)) {
    return(paste0("[", each(function(i) to_json(value[[i]], paste0(place, ", entry ", i), key)), "]"))
  }
  if (anyNA(keys) || !all(nzchar(keys))) {
    input_error(place, ": name all of its values, or none")
  }
  member <- function(i) {
    paste0(quoted(keys[i]), ":", to_json(value[[i]], paste(place, ">", keys[i]), keys[i]))
  }
  paste0("{", each(member), "}")
}

to_flags <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    input_error("an option has no name; write them as in sets = 2")
  }
  flag <- function(name, value) {
    if (is.null(value) || name == "cache" && isTRUE(value)) {
      return(NULL)
    }
    if (name == "cache" && isFALSE(value)) value <- "off"
    texts <- vapply(seq_along(value), function(i) to_text(value[[i]], name, name), "")
    paste0("--", gsub("_", "-", name, fixed = TRUE), "=", paste(texts, collapse = ","))
  }
  unlist(Map(flag, names(options), options), use.names = FALSE)
}

to_path <- function(value, name, expected = "a path") {
  if (!is.character(value) || length(value) != 1 || is.na(value) || !nzchar(value)) {
    input_error(name, ": expected ", expected)
  }
  path.expand(value)
}

to_text <- function(value, place, key) {
  if (is.factor(value) || inherits(value, "integer64")) value <- as.character(value)
  if (length(value) != 1 || !(is.character(value) || is.numeric(value) || is.logical(value))) {
    input_error(place, ": cannot use a value of class ", class(value)[1])
  }
  if (is.na(value) || is.infinite(value)) {
    input_error(place, ": expected a value, found ", value)
  }
  if (is.logical(value)) {
    return(tolower(value))
  }
  if (is.character(value)) {
    return(as_utf8(if (key %in% path_keys && startsWith(value, "~")) path.expand(value) else value))
  }
  # The short form is what the user typed, where R reads it as the same number.
  short <- sprintf("%.15g", value)
  if (as.numeric(short) == value) short else sprintf("%.17g", value)
}

# In the C locale a script's UTF-8 has no mark, and enc2utf8 would spell out its bytes.
as_utf8 <- function(text) {
  unmarked <- Encoding(text) == "unknown" & is.na(iconv(text, "", "UTF-8")) & validUTF8(text)
  Encoding(text)[unmarked] <- "UTF-8"
  enc2utf8(text)
}

quoted <- function(text) {
  as.character(jsonlite::toJSON(as_utf8(as.character(text)), auto_unbox = TRUE))
}
