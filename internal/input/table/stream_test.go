package table

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"hpvmicro/internal/base/usererr"
)

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestOnlyTheRowsThatAreKeptTakeMemory(t *testing.T) {
	const rows, every, mostBytes = 200_000, 1000, 10 << 20
	path := filepath.Join(t.TempDir(), "world.csv")
	out, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	w := bufio.NewWriter(out)
	fmt.Fprintln(w, "place,value"+strings.Repeat(",other", 18))
	for i := range rows { // 34 MB
		fmt.Fprintf(w, "%d,%d%s\r\n", i%every, i, strings.Repeat(",1234.567", 18))
	}
	if err := errors.Join(w.Flush(), out.Close()); err != nil {
		t.Fatal(err)
	}

	before, seen, held := liveBytes(), 0, 0
	file, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	table, err := file.Find(Column{Name: "place"}.In, func([]string) func([]string) bool {
		return func(cells []string) bool {
			if seen++; seen == rows {
				held = liveBytes() - before
			}
			return cells[0] == "7"
		}
	})
	if err != nil || seen != rows || len(table.Rows) != rows/every {
		t.Fatalf("%d rows seen, %v", seen, err)
	}
	for i, row := range table.Rows {
		if v, err := row.At(1).Int(); v != i*every+7 || row.Line != v+2 {
			t.Fatalf("row %d is line %d, and has %d (%v)", i, row.Line, v, err)
		}
	}
	if held > mostBytes {
		t.Errorf("%d MB are in use at the last row", held>>20)
	}
	if _, err := file.Table(Column{Name: "place"}); !usererr.Is(err) || !strings.Contains(err.Error(), "limit of 4 million cells") {
		t.Errorf("keeping every row gives %v", err)
	}
}
