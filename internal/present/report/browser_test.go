package report

import (
	"bytes"
	"encoding/xml"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"hpvmicro/internal/testkit/browser"
)

func open(t *testing.T, path string) browser.Tab {
	t.Helper()
	return browser.Open(t, (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String())
}

// expectLayout looks at the page on a telephone, on a desktop and on paper. It leaves only the overview.
func expectLayout(b browser.Tab) {
	b.T.Helper()
	b.ExpectFit(390)
	b.ExpectFit(1100)
	sheets := func(paper chromedp.PaperSize) int {
		return bytes.Count(browser.Get(b, chromedp.PrintToPDF(chromedp.PDFPaper(paper))), []byte("/Type /Page\n"))
	}
	if n := sheets(chromedp.PaperA4); n < 2 || n > 40 {
		b.T.Errorf("the page prints on %d sheets", n)
	}
	if folded := browser.Evaluate[int](b, `document.querySelectorAll("details:not([open])").length`); folded > 0 {
		b.T.Errorf("%d tables were printed folded", folded)
	}
	const leaveOverview = `(() => { const o = document.querySelector(".overview"); o?.parentElement.replaceChildren(o); return !!o; })()`
	if browser.Evaluate[bool](b, leaveOverview) && sheets(chromedp.PaperLetter) != 1 { // the shorter paper
		b.T.Error("the first page does not fit on one sheet")
	}
}

// saveFirstChart presses its button, and returns the texts of the file that arrives.
func saveFirstChart(b browser.Tab) []string {
	b.T.Helper()
	b.Do(chromedp.Click(".wide button"))
	text, err := os.ReadFile(b.Downloaded(browser.Evaluate[string](b, `document.querySelector("button").dataset.file`)))
	b.Check(err)
	var svg struct {
		XMLName xml.Name `xml:"http://www.w3.org/2000/svg svg"`
		Texts   []string `xml:"text"`
	}
	b.Check(xml.Unmarshal(text, &svg))
	return svg.Texts
}
