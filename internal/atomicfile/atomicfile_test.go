package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func wantOnly(t *testing.T, path, text string) {
	t.Helper()
	got, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != text || len(entries) != 1 {
		t.Errorf("the file holds %q, want %q, in a folder of %v", got, text, entries)
	}
}

func TestOnlyWholeFilesGetTheName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := WriteFile(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 2 || !IsPartial(entries[0].Name()) {
			t.Errorf("while writing, the folder holds %v", entries)
		}
		return io.ErrShortWrite
	})
	if !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	wantOnly(t, path, "old")
	if err := WriteFile(path, []byte("new")); err != nil {
		t.Fatal(err)
	}
	wantOnly(t, path, "new")
}

func TestCommitNewKeepsTheFirst(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	for i, want := range []error{nil, fs.ErrExist} {
		f, err := Create(path)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = f.Write([]byte{byte('a' + i)})
		if err := f.CommitNew(); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	wantOnly(t, path, "a")
}
