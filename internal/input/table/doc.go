// Package table is the one reader of users' tables: CSV, TSV and xlsx, as people really save them.
//
// It finds the header below any titles, drops comments, empty rows and footnotes, and reads numbers,
// sexes and age groups in their usual spellings. Where a cell has two readings it returns an error.
// Every error is a user error that names the file, and the line and column where there is one.
// A file is read as a stream, so only the rows that the caller keeps take memory.
//
//   - File. Accepted: CSV, TSV, semicolons, xlsx (book.xlsx#Sheet picks a sheet). Refused: .xls, PDF, archives (unpack a .gz first).
//   - Workbook. Accepted: Numbers in full, whatever is shown. 0.125 in the format 0.0% is 12.5%, and 0.8 in 0.0"%" is 0.8%. Labels merged over rows.
//     Refused: A date where a number belongs; a formula with an error or without a stored result; a sheet that is cut short.
//   - Text. Accepted: UTF-8, UTF-16, UTF-32, Windows-1252; any line ends. Refused: An unclosed quotation mark.
//   - Rows. Accepted: Titles (up to 100 rows), # comments, empty rows, footnotes, a last row Total; footnote marks, as in 2020*. Refused: A missing
//     value; an age group missing, repeated or overlapping; a row of units below the header.
//   - Numbers. Accepted: 1234.5, 1,234.5, 1.234,5, 1 234,5, 1,23,456, 12%. Refused: 1,234 where no other cell shows the decimal mark, unless it is a
//     count.
//   - Ages. Accepted: 10-14, 10–14 years, 10 to 14, 85+, <1. Refused: Oct-14 and other dates that a spreadsheet made of them.
//   - Sex. Accepted: F, female, Women and the like, in any case. Refused: Numeric codes.
//
// Text in another code page, such as Cyrillic or Chinese, is refused with its line where it is used, and does no harm in comments or unused columns.
// Other Latin code pages, and a file with only a few such characters, can pass for Windows-1252: save such files as UTF-8.
//
//   - A text file: 4 GB, and 1 MB a line.
//   - A workbook, each of its parts unpacked, or a pipe: 256 MB.
//   - The rows that are kept: 4 million cells (a row counts as four more), or 64 MB.
package table
