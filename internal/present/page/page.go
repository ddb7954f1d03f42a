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
	"sync"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/present/chart"
)

//go:embed page.html
var layout string

// Style is the style sheet of every page, which a document that shows [Page.RenderBlocks] needs too.
//
//go:embed page.css
var Style string

var templates = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(layout)) })

// Page is a title and a sequence of blocks.
type Page struct {
	title, subtitle  string
	overview, blocks []block
	sections         []section
	figures          int
}

// block is one part of a page. One of its fields is set, and Caption goes with Figures.
type block struct {
	Section                   *section
	Text, Lead, Note, Warning string
	List                      []string
	Facts                     []Fact
	Table                     *table
	Figures, ByWidth          []figure
	Grid                      bool
	Caption                   string
}

type section struct{ ID, Heading string }

type figure struct {
	SVG                   template.HTML
	Title, SavedAs, Class string
}

// Fact is a headline figure.
type Fact struct{ Label, Value, Detail string }

// New starts a page.
func New(title, subtitle string) *Page { return &Page{title: title, subtitle: subtitle} }

// Section starts a section, which the table of contents lists.
func (p *Page) Section(heading string) {
	s := section{slug(heading), heading}
	p.sections = append(p.sections, s)
	p.add(block{Section: &s})
}

// Text adds a paragraph.
func (p *Page) Text(s string) { p.add(block{Text: s}) }

// Lead adds a paragraph that stands out.
func (p *Page) Lead(s string) { p.add(block{Lead: s}) }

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

// Plot adds a plot that is wide and short, or small on a narrow screen. In a printed overview it gives way to the words.
func (p *Page) Plot(plot chart.Plot) {
	short, small := plot, plot
	short.Short, small.Small = true, true
	figures := []figure{p.figure(short), p.figure(small)}
	figures[0].Class, figures[1].Class = "wide", "narrow"
	p.add(block{ByWidth: figures})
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

var notInSlug = regexp.MustCompile(`[^a-z0-9]+`)

// slug makes an anchor or a file's name of any text.
func slug(text string) string {
	name := notInSlug.ReplaceAllString(strings.ToLower(text), "-")
	return strings.TrimRight(name[:min(len(name), 60)], "-")
}

func (p *Page) figure(c chart.Chart) figure {
	p.figures++
	// The chart package escapes all of its text.
	return figure{SVG: template.HTML(c.SVG()), Title: c.Heading(), SavedAs: slug(fmt.Sprintf("%02d %s", p.figures, c.Heading())) + ".svg"}
}

// Render writes the page.
func (p *Page) Render(w io.Writer) error {
	return templates().Execute(w, map[string]any{
		"Title": p.title, "Subtitle": p.subtitle, "Style": template.CSS(Style), "Overview": p.overview, "Blocks": p.blocks, "Sections": p.sections,
	})
}

// RenderBlocks writes the content alone, without any overview that was ended, for a part of another document.
func (p *Page) RenderBlocks(w io.Writer) error {
	return templates().ExecuteTemplate(w, "blocks", p.blocks)
}

// Save writes the page to a file, which keeps its old content unless the new one is whole.
func (p *Page) Save(path string) error {
	return atomicfile.Write(path, p.Render)
}
