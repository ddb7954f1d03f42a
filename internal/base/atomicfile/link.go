package atomicfile

import (
	"io"
	"os"
	"path/filepath"
)

// Link gives path the content of the file source, whole or not at all, and replaces any file of that name. It makes a hard link,
// and a copy where the file system has none. The folder scratch is as for [CreateIn].
func Link(scratch, source, path string) error {
	from, err := os.Open(source)
	if err != nil {
		return err
	}
	defer from.Close() //nolint:errcheck // only read
	// A rename between two links to one file would do nothing, and leave both.
	if own, err := from.Stat(); err == nil {
		if there, err := os.Stat(path); err == nil && os.SameFile(own, there) {
			return nil
		}
	}
	if hidden := filepath.Join(scratch, partialName(path)); os.Link(source, hidden) == nil {
		return writeError(path, os.Rename(hidden, path))
	}
	f, err := CreateIn(scratch, path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := io.Copy(f, from); err != nil {
		return err
	}
	return f.Commit()
}

// SyncFolder makes the names in a folder outlast a power cut. Windows and some network file systems cannot.
func SyncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
