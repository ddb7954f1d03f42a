package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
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

func TestOnlyAbandonedFilesAreCleared(t *testing.T) {
	ended := exec.Command(os.Args[0], "-test.run=^$")
	if err := ended.Run(); err != nil {
		t.Fatal(err)
	}
	partial := func(host string, pid int) string { return fmt.Sprintf(".a.csv.%s-%d-ABCDEFGHIJKL.partial", host, pid) }
	const fresh, old = time.Minute, 2 * staleAfter
	for _, c := range []struct {
		name string
		age  time.Duration
		kept bool
	}{
		{partial(host(), ended.Process.Pid), fresh, false},
		{partial(host(), os.Getpid()), old, true},
		{partial("0123abcd", ended.Process.Pid), fresh, true}, // another machine may be writing it
		{partial("0123abcd", os.Getpid()), old, false},
		{".a.csv.ABCDEFGHIJKL.partial", fresh, true},
		{".a.csv.ABCDEFGHIJKL.partial", old, false},
		{".my.download.partial", old, true},
	} {
		dir := t.TempDir()
		left, then := filepath.Join(dir, c.name), time.Now().Add(-c.age)
		if err := errors.Join(os.WriteFile(left, nil, 0o666), os.Chtimes(left, then, then), WriteFile(filepath.Join(dir, "b.csv"), nil)); err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(left); (err == nil) != c.kept {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
