package page

import (
	"regexp"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
)

// Table is rows of text under a header. Columns of numbers are set to the right, and
// what follows a newline in a cell is set below it in smaller type.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
	// Folded hides the table behind its caption until the reader opens or prints it.
	Folded bool
	// Flags holds, by row and column, a few words that stand out under a cell.
	Flags map[[2]int]string
	// Notes holds, by row, a line in smaller type that runs under all its cells. On a narrow screen such a row becomes a card.
	Notes map[int]string
	// SortBy, unless nil, lets the reader sort the rows by any column. It holds the value of each cell that does not sort by its text.
	SortBy map[[2]int]float64
}

type table struct {
	Caption       string
	Folded, Sorts bool
	Header        []cell
	Rows          [][]cell
	Notes         map[int]string
}

type cell struct {
	Text, Below, Flag, Value string
	Heading                  string // where a narrow screen shows the row as a card
	Number                   bool
}

var numeric = regexp.MustCompile(`^([-−+<>$ ]*[0-9]([^a-zA-Z]| to )*(M|bn|tn|e[-+]?[0-9]+)?|` + number.None + `)$`)

// Table adds a table.
func (p *Page) Table(t Table) {
	// A column after the first holds numbers if at least half of its cells do.
	balance := map[int]int{}
	for _, row := range t.Rows {
		for i, s := range row {
			if first, _, _ := strings.Cut(s, "\n"); numeric.MatchString(first) {
				balance[i]++
			} else if s != "" {
				balance[i]--
			}
		}
	}
	cells := func(row []string) (out []cell) {
		for i, s := range row {
			text, below, _ := strings.Cut(s, "\n")
			out = append(out, cell{Text: text, Below: below, Number: i > 0 && balance[i] >= 0})
		}
		return out
	}
	laid := &table{Caption: t.Caption, Folded: t.Folded, Sorts: t.SortBy != nil, Header: cells(t.Header), Notes: t.Notes}
	for _, row := range t.Rows {
		laid.Rows = append(laid.Rows, cells(row))
	}
	for row := range t.Notes {
		for i := range laid.Rows[row][1:] {
			laid.Rows[row][i+1].Heading = strings.ReplaceAll(t.Header[i+1], "\n", ", ")
		}
	}
	for at, flag := range t.Flags {
		laid.Rows[at[0]][at[1]].Flag = flag
	}
	for at, value := range t.SortBy {
		laid.Rows[at[0]][at[1]].Value = strconv.FormatFloat(value, 'g', 8, 64)
	}
	p.add(block{Table: laid})
}
