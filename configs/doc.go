// Package configs holds the model's data: the countries, the priors and the standard populations.
//
// A country is a folder of small text files. Those that ship with the program are such
// folders, embedded, and are read by the same code as a user's own.
//
// docs/own-data.md has the files of such a folder, and docs/data/sources.csv the origin of the built-in figures. Built-in data change only in the
// newest edition; each earlier one is a frozen folder here. A folder of a user's own takes from an edition only the priors that it lacks.
//
// A folder of format version 1 calibrates on the shared biology too, in the region of its like country. If its priors.csv has ranges of its own for
// the natural history, it is fitted whole, with edition 1's model, and calibrate says so.
//
// In vaccination.csv, second_dose_percent is of those whose first dose was in that year. A column of hiv.csv may end before the others.
// age_mixing.csv goes by the lowest age of each band, and every woman's band needs a weight. The ages of a target are whole five-year bands, or an
// exact age for ever_had_sex. In the evidence on a biology, several types count by their shares of new infections, or of new CIN2. A file in a folder
// may have 32 MB.
//
// [LoadCountry] gives a country of the newest edition, and Edition(1).LoadCountry that of release 1.
package configs
