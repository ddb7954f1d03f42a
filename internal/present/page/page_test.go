package page

import (
	"strings"
	"testing"

	"hpvmicro/internal/present/chart"
)

func render(t *testing.T, p *Page) string {
	t.Helper()
	var b strings.Builder
	if err := p.Render(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestMarkupStaysText(t *testing.T) {
	const s = `"><i>=1+1</i>`
	p := New(s, s)
	for range 3 {
		p.Section(s)
	}
	p.Text(s)
	p.Note(s)
	p.Warning(s)
	p.List(s)
	p.Facts(Fact{s, s, s})
	p.Chart(chart.Plot{Title: s}, s)
	p.Grid(s, chart.Bars{Title: s, Categories: []string{s}})
	p.Table(Table{Caption: s, Header: []string{s}, Rows: [][]string{{s + "\n" + s}}, Folded: true})
	html := render(t, p)
	if strings.Contains(html, "<i>") {
		t.Error("text became markup")
	}
	for _, want := range []string{"<h1>&#34;&gt;&lt;i&gt;=1&#43;1", `data-file="01-i-1-1-i.svg"`, "<details>"} {
		if !strings.Contains(html, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}

func TestNumbersAreSetToTheRight(t *testing.T) {
	p := New("", "")
	p.Table(Table{Rows: [][]string{{"1", "-1.20M\n1 to 2", "2 doses at 9"}}})
	want := `<td>1</td><td class="number">-1.20M <small>1 to 2</small></td><td>2 doses at 9</td>`
	if html := render(t, p); !strings.Contains(html, want) {
		t.Errorf("no such row in %s", html)
	}
}
