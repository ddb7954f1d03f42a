package page

import (
	"math"
	"unicode/utf8"
)

// The printed overview, in lines of its text. The figures are for Letter paper and DejaVu Sans, which are
// the shorter sheet and a wide font, so that the words fit in other settings too.
const (
	sheetLines  = 59
	plotLines   = 4 // with the slack in the estimate, the least in which one can be read
	lineLetters = 112
	nameLetters = 18 // in the first column of a table
)

// FitsASheet estimates whether what the page has so far prints on one sheet as its overview. A [Page.Plot] takes only the room that is left.
func (p *Page) FitsASheet() bool { return p.printedLines() <= sheetLines }

// EndOverview sets apart all that the page has so far, to come before the table of contents and to print on a sheet of its own.
func (p *Page) EndOverview() {
	for _, b := range p.blocks {
		if b.ByWidth != nil && p.printedLines()+plotLines > sheetLines {
			b.ByWidth[0].Class += " unprinted"
		}
	}
	p.overview, p.blocks, p.sections = p.blocks, nil, nil
}

func (p *Page) printedLines() (lines float64) {
	wrapped := func(text string, letters float64) float64 {
		return math.Ceil(float64(utf8.RuneCountInString(text)) / letters)
	}
	for _, b := range p.blocks {
		lines += wrapped(b.Text, lineLetters) + wrapped(b.Lead, 0.85*lineLetters) + 0.9*wrapped(b.Note, 1.14*lineLetters) + 1.1*wrapped(b.Warning, lineLetters-12) + 0.45
		for _, item := range b.List {
			lines += wrapped(item, lineLetters-4) + 0.1
		}
		if b.Section != nil {
			lines += 1.5
		}
		if t := b.Table; t != nil {
			lines += 3.4 + 1.4*wrapped(t.Caption, lineLetters)
			for i, row := range t.Rows {
				height := wrapped(row[0].Text, nameLetters)
				for _, c := range row {
					height = max(height, 1+wrapped(c.Below, nameLetters)+wrapped(c.Flag, nameLetters))
				}
				lines += 0.9*height + 0.8*wrapped(t.Notes[i], 1.2*lineLetters) + 0.6
			}
		}
	}
	return lines
}
