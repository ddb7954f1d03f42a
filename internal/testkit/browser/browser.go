// Package browser opens a page in Chromium for a test.
package browser

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	cdp "github.com/chromedp/cdproto/browser"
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

// Tab is a page that is open.
type Tab struct {
	T         *testing.T
	ctx       context.Context
	downloads string
}

// Open loads an address, and fails the test if the page ever asks for anything that is not within it, or logs an error.
func Open(t *testing.T, address string) Tab {
	t.Helper()
	// chromedp turns the sandbox off only for root, which cannot start Chromium otherwise.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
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
	b := Tab{t, ctx, t.TempDir()}
	b.Check(chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if u := e.Request.URL; !strings.HasPrefix(u, address) && !strings.HasPrefix(u, "data:") && !strings.HasPrefix(u, "blob:") {
				faults = append(faults, "the page asked for "+u)
			}
		case *runtime.EventExceptionThrown:
			faults = append(faults, "the script failed: "+e.ExceptionDetails.Text)
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" && !strings.Contains(e.Entry.Text, "status of 400") { // which is how a form is refused
				faults = append(faults, "the browser logged: "+e.Entry.Text)
			}
		}
	}))
	_, err := chromedp.CallBrowser(ctx, cdp.SetDownloadBehavior, cdp.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads})
	b.Check(err)
	b.Do(chromedp.EmulateViewport(1100, 800), chromedp.Navigate(address))
	return b
}

// Check ends the test at an error.
func (b Tab) Check(err error) {
	b.T.Helper()
	if err != nil {
		b.T.Fatal(err)
	}
}

// Do takes some steps.
func (b Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.T.Helper()
	b.Check(chromedp.Do(b.ctx, steps...))
}

// Get returns what an action gives.
func Get[T any](b Tab, action chromedp.Action[T]) T {
	b.T.Helper()
	value, err := chromedp.Run(b.ctx, action)
	b.Check(err)
	return value
}

// Evaluate returns the value of a script.
func Evaluate[T any](b Tab, script string) T {
	b.T.Helper()
	return Get(b, chromedp.Evaluate[T](script))
}

// ExpectText also refuses the marks that a slip in formatting leaves.
func (b Tab) ExpectText(wanted ...string) {
	b.T.Helper()
	text := Evaluate[string](b, `document.querySelector("main").textContent`)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			b.T.Errorf("the page does not say %q", want)
		}
	}
	for _, slip := range []string{"NaN", "+Inf", "-Inf", "%!", "<nil>"} {
		if strings.Contains(text, slip) {
			b.T.Errorf("the page says %q", slip)
		}
	}
}

// ExpectFit looks at the page in a window of that width.
func (b Tab) ExpectFit(width int64) {
	b.T.Helper()
	b.Do(chromedp.EmulateViewport(width, 900))
	for _, fault := range Evaluate[[]string](b, layoutFaults) {
		b.T.Errorf("at %d pixels: %s", width, fault)
	}
}

// Downloaded waits for a file of that name to arrive, and returns its path.
func (b Tab) Downloaded(name string) string {
	b.T.Helper()
	for path := filepath.Join(b.downloads, name); ; b.Do(chromedp.Sleep(50 * time.Millisecond)) {
		if info, err := os.Stat(path); err == nil && info.Size() > 0 {
			return path
		}
	}
}
