// Package page builds one HTML file that needs no network, prints well, and lets the reader
// save each chart as SVG. Every string given to it is shown as text, never read as markup.
package page

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/present/chart"
)

//go:embed page.html
var layout string

// Page is a title and a sequence of blocks.
type Page struct {
	title, subtitle string
	blocks          []block
	sections        []section
	figures         int
}

// block is one part of a page. One of its fields is set, and Caption goes with Figures.
type block struct {
	Section             *section
	Text, Note, Warning string
	List                []string
	Facts               []Fact
	Table               *table
	Figures             []figure
	Grid                bool
	Caption             string
}

type section struct{ ID, Heading string }

type figure struct {
	SVG            template.HTML
	Title, SavedAs string
}

// Fact is a headline figure.
type Fact struct{ Label, Value, Detail string }

// New starts a page.
func New(title, subtitle string) *Page { return &Page{title: title, subtitle: subtitle} }

// Section starts a section, which the table of contents lists.
func (p *Page) Section(heading string) {
	s := section{fmt.Sprintf("section-%d", len(p.sections)+1), heading}
	p.sections = append(p.sections, s)
	p.add(block{Section: &s})
}

// Text adds a paragraph.
func (p *Page) Text(s string) { p.add(block{Text: s}) }

// Note adds a paragraph in smaller type.
func (p *Page) Note(s string) { p.add(block{Note: s}) }

// Warning adds a paragraph that the reader should not miss.
func (p *Page) Warning(s string) { p.add(block{Warning: s}) }

// List adds bullet points.
func (p *Page) List(items ...string) { p.add(block{List: items}) }

// Facts adds a row of headline figures.
func (p *Page) Facts(facts ...Fact) { p.add(block{Facts: facts}) }

// Chart adds a chart at full width.
func (p *Page) Chart(c chart.Chart, caption string) {
	p.add(block{Figures: []figure{p.figure(c)}, Caption: caption})
}

// Grid adds small charts side by side, under one caption.
func (p *Page) Grid(caption string, charts ...chart.Chart) {
	b := block{Grid: true, Caption: caption}
	for _, c := range charts {
		b.Figures = append(b.Figures, p.figure(c))
	}
	p.add(b)
}

func (p *Page) add(b block) { p.blocks = append(p.blocks, b) }

var notInFileName = regexp.MustCompile(`[^a-z0-9]+`)

func (p *Page) figure(c chart.Chart) figure {
	p.figures++
	name := notInFileName.ReplaceAllString(strings.ToLower(fmt.Sprintf("%02d %s", p.figures, c.Heading())), "-")
	// The chart package escapes all of its text.
	return figure{template.HTML(c.SVG()), c.Heading(), strings.TrimRight(name[:min(len(name), 60)], "-") + ".svg"}
}

// Render writes the page.
func (p *Page) Render(w io.Writer) error {
	t, err := template.New("page").Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, map[string]any{
		"Title": p.title, "Subtitle": p.subtitle, "Blocks": p.blocks, "Sections": p.sections,
	})
}

// Save writes the page to a file, which keeps its old content unless the new one is whole.
func (p *Page) Save(path string) error {
	return atomicfile.Write(path, p.Render)
}
