\name{open}
\alias{open}
\alias{dataset}
\title{Read the results of a study}
\description{
\code{open} reads the folder of a study, finished or not, from this or any earlier release.
It writes nothing there. Given anything but text, such as a connection, it is \code{base::open}.

\code{dataset} gives one of the folder's raw tables, for the complete runs.
}
\usage{
open(dir, ..., comparator = NULL, discount = NULL, discount_health = NULL,
     economics = NULL, standard = NULL, counted = FALSE)

dataset(results, table)
}
\arguments{
  \item{dir}{A folder that \code{\link{run}} or \command{hpvmicro run} wrote.}
  \item{...}{Only for \code{base::open}.}
  \item{comparator}{The scenario to compare with, in place of the first.}
  \item{discount}{A yearly rate, such as \code{0.05} or \code{"5\%"}.}
  \item{discount_health}{The same, for health alone.}
  \item{economics}{Other prices, costs, weights or rates: a list, or a file's path.}
  \item{standard}{The name of the standard population for rates.}
  \item{counted}{Use the cancers and deaths that were counted, and not their estimates.}
  \item{results}{What \code{open} or \code{run} returned.}
  \item{table}{One of \code{results$tables}, such as \code{"population"}.}
}
\value{
\code{open} returns a list of class \code{hpvmicro_results}. In its data frames, a value that does not exist is \code{NaN}.
  \item{summary}{Each scenario's measures over the whole study, for the real population.
    With several countries it also has their sum, whose \code{country} is \code{"total"}.}
  \item{series}{The yearly figures behind them, with the same total.}
  \item{by_set}{Each parameter set's yearly series, with no total.}
  \item{warnings}{What limits the results, such as missing runs.}
  \item{cautions}{Which figures noise or the horizon make unreliable.}
  \item{tables}{The names that \code{dataset} takes.}
  \item{dir}{The folder.}

\code{dataset} returns an Arrow \code{\link[arrow]{Dataset}}. It counts simulated people, and not real ones.
With several countries it has a last column, \code{country}.
}
\seealso{\code{\link{run}}, for how the program is found and what is signalled.}
