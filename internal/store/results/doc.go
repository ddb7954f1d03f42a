// Package results owns the folder that an ensemble is written to: the manifest,
// the Arrow tables, and a record of each complete run.
//
// No locks are taken, since they are unreliable on shared file systems. Instead the
// manifest is the first file to exist, every file appears whole by a rename, and
// two processes that do the same run write the same values.
//
// runs/ has a small record for each complete run, written after its tables, and .unfinished/ the files being written. A record has the run's
// param_set and replicate; its digest; each table's digest, rows and bytes; its lost_genotypes; partners_sought and partners_not_found; the
// person_years simulated; and the program that did it.
//
// A table's digest is a 128-bit XXH3 hash of its column names and values, and does not depend on compression or batches. summary, report and export
// check it as they read, and stop at a file that has changed. run does that run again.
//
// Every command that reads a folder refuses it if study no longer matches study_digest, since the runs would be reported under settings that they
// were not made with. Indentation, the order of keys, line ends and 1.0 for 1 make no difference.
//
// A table that pandas or polars saved again is verified by its values, with any compression, width of number, or form of text (dictionary,
// large_string, string_view). Parquet, Feather version 1 and Arrow streams are not supported.
//
// An extension works in a hidden folder. After a kill, the folder reads as the old study or the whole new one, and the same command goes on. Only for
// the moment in which the files are moved in do the raw tables mix the two. An Arrow file that is carried over keeps the old study_digest in its
// metadata. New scenarios can stand anywhere and bring their own products; the old ones keep their names, entries and order.
package results
