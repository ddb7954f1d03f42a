\name{run}
\alias{run}
\alias{hpvmicro}
\title{Simulate a study into a folder}
\description{
Runs \command{hpvmicro run}, and returns what \code{\link{open}} does for the folder.
The same call again does only the runs that are missing.
An interrupt stops the program, and keeps the finished runs.
}
\usage{
run(study, out, ...)
}
\arguments{
  \item{study}{The path of a study file or a manifest, or a list with a study's keys.
    A named vector is a map, as in \code{coverage = c("2025" = 0.4, "2030" = 0.9)},
    and a data frame is a list of its rows.
    \code{30:49} is a list of twenty ages: write their span as \code{"30-49"}.}
  \item{out}{A folder that is new, empty, or holds this same study.}
  \item{...}{The flags of \command{hpvmicro run}, with \code{_} for \code{-}:
    \code{sets = 2}, \code{burn_in = 80}, \code{workers = 4}, \code{extend = TRUE},
    \code{report = TRUE}, \code{quiet = TRUE}. \code{NULL} leaves one out.}
}
\value{See \code{\link{open}}.}
\section{The program}{
It is the one in the option \code{hpvmicro.program}, or else in the environment variable
\env{HPVMICRO_PROGRAM}, or else \command{hpvmicro} on the \env{PATH}.
}
\section{Conditions}{
They hold the program's own messages. Bad input is an error of class
\code{hpvmicro_input_error}, and any other failure one of class \code{hpvmicro_run_error}.
Both are also \code{hpvmicro_error}. Warnings and cautions have the class \code{hpvmicro_warning}.
}
\examples{
if (nzchar(Sys.which("hpvmicro"))) {
  # A trial that is too small to quote.
  study <- list(country = "kenya", agents = 2000, sets = 1, end = 2034)
  results <- run(study, tempfile(), cache = FALSE)
  head(results$summary)
}
}
