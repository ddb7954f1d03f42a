package cache

import (
	"crypto/rand"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestTheStatesUsedLongestAgoGoFirstAndNoOtherFile(t *testing.T) {
	c, err := Open(t.TempDir())
	mine := filepath.Join(c.dir, "notes.burn-in")
	if err != nil || os.WriteFile(mine, make([]byte, 9000), 0o600) != nil {
		t.Fatal(err)
	}
	c.limit = 2500
	save := func(key string, age time.Duration) {
		c.Entry(key).Save(func(w io.Writer) error { _, err := io.CopyN(w, rand.Reader, 1000); return err })
		if err := os.Chtimes(c.Entry(key).(entry).path(), time.Time{}, time.Now().Add(-age)); err != nil {
			t.Fatal(err)
		}
	}
	has := func(key string) bool {
		found, _ := c.Entry(key).Load(func(io.Reader) error { return nil })
		return found
	}
	save("used", 2*time.Hour)
	save("unused", time.Hour)
	has("used")
	save("new", 0)
	if _, err := os.Stat(mine); err != nil || !has("used") || has("unused") || !has("new") {
		t.Errorf("the wrong files are left: %v", err)
	}
	if c.build.Lo++; has("new") {
		t.Error("another build gets the state")
	}
}
