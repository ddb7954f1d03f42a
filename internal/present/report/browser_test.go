package report

import (
	"bytes"
	"context"
	"encoding/xml"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"hpvmicro/internal/testkit/testenv"
)

// layoutFaults lists chart text that is cut off or overlaps other text, and a page wider than its window.
const layoutFaults = `(() => {
	const faults = [];
	for (const svg of document.querySelectorAll("figure > svg")) {
		const frame = svg.getBoundingClientRect(), seen = [];
		for (const text of svg.querySelectorAll("text")) {
			const b = text.getBoundingClientRect(), slack = b.height / 4;
			if (b.left < frame.left || b.right > frame.right || b.top < frame.top || b.bottom > frame.bottom) faults.push("cut off: " + text.textContent);
			for (const [o, said] of seen) {
				if (b.left < o.right - slack && o.left < b.right - slack && b.top < o.bottom - slack && o.top < b.bottom - slack) faults.push(said + " overlaps " + text.textContent);
			}
			seen.push([b, text.textContent]);
		}
	}
	if (document.documentElement.scrollWidth > document.documentElement.clientWidth) faults.push("the page scrolls sideways");
	return faults;
})()`

// tab is a report that is open in Chromium.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// open loads a report, and fails the test if the page ever asks for another file or logs an error.
func open(t *testing.T, path string) tab {
	t.Helper()
	// chromedp turns the sandbox off only for root, which cannot start Chromium otherwise.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	var mutex sync.Mutex
	var faults []string
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		stop()
		mutex.Lock()
		defer mutex.Unlock()
		for _, fault := range faults {
			t.Error(fault)
		}
	})
	b := tab{t, ctx}
	b.check(chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if u := e.Request.URL; u != address && !strings.HasPrefix(u, "data:") && !strings.HasPrefix(u, "blob:") {
				faults = append(faults, "the page asked for "+u)
			}
		case *runtime.EventExceptionThrown:
			faults = append(faults, "the script failed: "+e.ExceptionDetails.Text)
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" {
				faults = append(faults, "the browser logged: "+e.Entry.Text)
			}
		}
	}))
	b.check(chromedp.Do(ctx, chromedp.EmulateViewport(1100, 800), chromedp.Navigate(address)))
	return b
}

func (b tab) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b tab, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	b.check(err)
	return value
}

// expectText also refuses the marks that a slip in formatting leaves.
func (b tab) expectText(wanted ...string) {
	b.t.Helper()
	text := evaluate[string](b, `document.querySelector("main").textContent`)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			b.t.Errorf("the page does not say %q", want)
		}
	}
	for _, slip := range []string{"NaN", "+Inf", "-Inf", "%!", "<nil>"} {
		if strings.Contains(text, slip) {
			b.t.Errorf("the page says %q", slip)
		}
	}
}

// expectLayout looks at the page on a desktop, on a telephone and on paper.
func (b tab) expectLayout() {
	b.t.Helper()
	for _, width := range []int64{390, 1100} {
		b.check(chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 800)))
		for _, fault := range evaluate[[]string](b, layoutFaults) {
			b.t.Errorf("at %d pixels: %s", width, fault)
		}
	}
	pdf, err := chromedp.Run(b.ctx, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
	b.check(err)
	if pages := bytes.Count(pdf, []byte("/Type /Page\n")); pages < 2 || pages > 40 {
		b.t.Errorf("the page prints on %d sheets", pages)
	}
	if folded := evaluate[int](b, `document.querySelectorAll("details:not([open])").length`); folded > 0 {
		b.t.Errorf("%d tables were printed folded", folded)
	}
}

// saveFirstChart presses its button, and returns the texts of the file that arrives.
func (b tab) saveFirstChart() []string {
	b.t.Helper()
	dir := b.t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir})
	b.check(err)
	path := filepath.Join(dir, evaluate[string](b, `document.querySelector("button").dataset.file`))
	b.check(chromedp.Do(b.ctx, chromedp.Click("figure button")))
	for {
		if text, _ := os.ReadFile(path); len(text) > 0 {
			var svg struct {
				XMLName xml.Name `xml:"http://www.w3.org/2000/svg svg"`
				Texts   []string `xml:"text"`
			}
			b.check(xml.Unmarshal(text, &svg))
			return svg.Texts
		}
		b.check(chromedp.Do(b.ctx, chromedp.Sleep(50*time.Millisecond)))
	}
}
