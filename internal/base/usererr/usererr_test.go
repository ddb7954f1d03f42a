package usererr

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestIsSeesThroughWrapping(t *testing.T) {
	err := fmt.Errorf("reading: %w", New("line %d: %w", 3, io.EOF))
	if !Is(err) || !errors.Is(err, io.EOF) || err.Error() != "reading: line 3: EOF" || Is(io.EOF) || Is(nil) {
		t.Errorf("got %v", err)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"end", "seed", "sets", "uganda", "replicates", "cin1_regression"}
	for word, want := range map[string]string{
		"ugnada": "uganda", "UGANDA": "uganda", "edn": "end", "set": "sets", "replicate": "replicates",
		"regression": "cin1_regression", "kenya": "", "x": "", "": "",
	} {
		if want != "" {
			want = fmt.Sprintf("; did you mean %q?", want)
		}
		if got := Suggest(word, known); got != want {
			t.Errorf("%q gives %q, want %q", word, got, want)
		}
	}
}
