package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"hpvmicro/internal/testkit/browser"
)

var screenshots = flag.String("screenshots", "", "run the page's test at full size, and save a picture of each step at two widths in this folder")

// served runs hpvmicro serve until the test ends, and returns its address.
func served(t *testing.T) string {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	stdout, printed := io.Pipe()
	var stderr strings.Builder
	status := make(chan int)
	go func() {
		defer close(status)
		code := execute(ctx, []string{"serve", "--port", "0"}, printed, &stderr)
		_ = printed.Close()
		status <- code
	}()
	t.Cleanup(func() {
		if stop(); <-status != 0 || stderr.Len() > 0 {
			t.Errorf("serve did not end quietly: %s", &stderr)
		}
	})
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	address := regexp.MustCompile(`http://127\.0\.0\.1:[0-9]+/`).FindString(line)
	if address == "" {
		t.Fatalf("serve printed %q", line)
	}
	return address
}

// keyboard uses the page without a mouse.
type keyboard struct{ browser.Tab }

// goTo presses Tab until the focus is on an element. It goes round, as far as the page's end and on from its start.
func (k keyboard) goTo(selector string) {
	k.T.Helper()
	for range 300 {
		if browser.Evaluate[bool](k.Tab, fmt.Sprintf(`document.activeElement.matches(%q)`, selector)) {
			return
		}
		k.Do(chromedp.KeyEvent(kb.Tab))
	}
	k.T.Fatalf("the keyboard never reaches %s", selector)
}

// send types over an input's text, which Tab has selected.
func (k keyboard) send(selector, keys string) {
	k.T.Helper()
	k.Do(chromedp.KeyEvent(kb.Tab))
	k.goTo(selector)
	k.Do(chromedp.KeyEvent(keys))
}

func (k keyboard) await(status string) {
	k.T.Helper()
	script := fmt.Sprintf(`document.querySelector("#status").textContent.includes(%q)`, status)
	browser.Get(k.Tab, chromedp.Poll[bool](script, chromedp.WithPollingMutation(), chromedp.WithPollingTimeout(2*time.Minute)))
}

func (k keyboard) look(step string) {
	k.T.Helper()
	for _, width := range []int64{390, 1360} {
		if k.ExpectFit(width); *screenshots != "" {
			k.Check(os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d.png", step, width)), browser.Get(k.Tab, chromedp.FullScreenshot(100)), 0o644))
		}
	}
}

func TestServeFromAnEmptyPageToAReportInChromium(t *testing.T) {
	const markup = `<img src=x>=1: "a" #b`
	k := keyboard{browser.Open(t, served(t))}
	k.look("1-empty")

	k.send("#country", "Kenya")
	if *screenshots == "" {
		k.send("#study summary", kb.Enter)
		k.send(`[name="study.sets"]`, "3")
		k.send(`[name="study.agents"]`, "5000")
	}
	k.await("Finished")
	k.ExpectText("Kenya today", "Grade B", "Kenya has vaccinated since 2019", "Under “As today”, the model expects")
	k.look("2-country")

	k.send("#preset", "The WHO")
	k.send("#add", kb.Enter)
	k.await("so far")
	k.look("3-running")
	k.await("Finished")
	k.ExpectText("“The WHO's 90-70-90” averts", "who-4 screening at 35 and 45 (70% by ")
	k.look("4-finished")

	k.send(`[name="scenarios.1.0.coverage"]`, "180")
	k.await("180%")
	if blamed := browser.Evaluate[string](k.Tab, `document.querySelector("[aria-invalid]").name + " " + document.querySelectorAll("[data-download]:enabled").length`); blamed != "scenarios.1.0.coverage 0" {
		t.Errorf("the input to blame, and the downloads on offer: %s", blamed)
	}
	k.look("5-mistake")
	k.send(`[name="scenarios.1.0.coverage"]`, "80")
	k.send(`[name="scenarios.1.name"]`, markup)
	k.await("Finished")

	answer := func() string { return browser.Evaluate[string](k.Tab, `document.querySelector(".lead").textContent`) }
	dear := answer()
	k.send("#prices summary", kb.Enter)
	k.send(`[name="prices.vaccines.nonavalent.price"]`, "1-3")
	k.send(`[name="prices.discount"]`, "5")
	k.await("Finished")
	cheap := answer()
	if health, _, _ := strings.Cut(dear, "US$"); cheap == dear || !strings.HasPrefix(cheap, health) || !strings.HasPrefix(cheap, "“"+markup+"” averts") {
		t.Errorf("the page said\n%s\nand with other prices\n%s", dear, cheap)
	}
	k.look("6-prices")
	k.Do(chromedp.Reload())
	if k.await("Finished"); answer() != cheap {
		t.Errorf("after a reload the page says %s", answer())
	}

	files := map[string]string{}
	for _, name := range []string{"report.html", "results.xlsx", "study.yaml"} {
		k.send(fmt.Sprintf("[data-download=%q]", name), kb.Enter)
		files[name] = k.Downloaded("kenya-" + name)
	}
	dir := t.TempDir()
	for _, command := range [][]string{{"run", files["study.yaml"], "--out", dir, "--report"}, {"export", dir, "--out", dir, "--format", "xlsx", "--tables", "summary,series"}} {
		var stderr strings.Builder
		if execute(t.Context(), command, io.Discard, &stderr) != 0 {
			t.Fatalf("%q: %s", command, &stderr)
		}
	}
	// The page's prices were laid on stored runs, which its report says.
	report := regexp.MustCompile(` The stored runs are analysed here with [^<]*`).ReplaceAllString(textOf(t, files["report.html"]), "")
	if report != textOf(t, filepath.Join(dir, "report.html")) {
		t.Error("the page's report is not the command line's")
	}
	for _, sheet := range []string{"summary", "series"} {
		if own := rowsOfSheet(t, files["results.xlsx"], sheet); len(own) < 100 || !reflect.DeepEqual(own, rowsOfSheet(t, filepath.Join(dir, "results.xlsx"), sheet)) {
			t.Errorf("the %d rows of the page's %s are not the command line's", len(own), sheet)
		}
	}
	if *screenshots != "" {
		k = keyboard{browser.Open(t, "file://"+files["report.html"])}
		k.ExpectText(cheap)
		k.look("7-report")
	} else if !strings.Contains(report, "“&lt;img src=x&gt;=1: &#34;a&#34; #b” averts") {
		t.Error("the report lacks the scenario's name")
	}
}

func rowsOfSheet(t *testing.T, path, sheet string) [][]string {
	t.Helper()
	workbook, err := excelize.OpenFile(path, excelize.Options{RawCellValue: true})
	must(t, err)
	rows, err := workbook.GetRows(sheet)
	must(t, err)
	must(t, workbook.Close())
	return rows
}
