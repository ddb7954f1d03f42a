package testenv

import (
	"os"
	"strings"
	"testing"
)

// MatchFile compares text with a stored file, or renews the file.
func MatchFile(t *testing.T, path, text string, renew bool, advice string) {
	t.Helper()
	if renew {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	stored, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if strings.ReplaceAll(string(stored), "\r\n", "\n") != text {
		t.Errorf("%s is out of date. %s", path, advice)
	}
}
