package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/internal/base/usererr"
)

// Contents lists a folder that is to be written to, which may be absent. It leaves out
// what a file manager, a file system or a killed process puts there.
func Contents(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, usererr.New("cannot use %s as the output folder: %w", dir, errors.Unwrap(err))
	}
	return slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		name := entry.Name()
		return IsPartial(name) || strings.HasPrefix(name, ".nfs") || strings.HasPrefix(name, "._") ||
			slices.Contains([]string{".DS_Store", "Thumbs.db", "desktop.ini", "lost+found"}, name)
	}), nil
}

// Unclaimed reports whether dir is free. It refuses one that holds files, unless marker is among them.
func Unclaimed(dir, marker string) (bool, error) {
	// Listing comes before looking for the marker, which another part of the same work may be about to write.
	entries, err := Contents(dir)
	if _, statErr := os.Stat(filepath.Join(dir, marker)); err != nil || statErr == nil {
		return false, err
	}
	if len(entries) > 0 {
		return false, usererr.New("%s holds unrelated files, such as %s; choose a new or empty folder", dir, entries[0].Name())
	}
	return true, nil
}

// Claim makes dir and its marker file, unless that is there already. Another process may have
// been first, so the caller must then read the marker.
func Claim(dir, marker string, write func(io.Writer) error) error {
	if err := os.MkdirAll(dir, 0o777); errors.Is(err, fs.ErrPermission) {
		return usererr.New("cannot make the folder %s: %w", dir, errors.Unwrap(err))
	} else if err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", dir, errors.Unwrap(err))
	}
	if err := writeAnd((*File).CommitNew, filepath.Join(dir, marker), write); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}
