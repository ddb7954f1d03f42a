// Package atomicfile writes files that get their names only when they are whole
// and on disk. A kill or a full disk never leaves half a file under a final name.
//
// Until then a file has a hidden name that ends in .partial. The next command that writes to the folder removes those that a killed one left: at once
// on the same machine, and after a day otherwise.
//
// google/renameio would not do: it exports nothing on Windows, and claiming a folder needs a write that fails where the name is taken.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// File is a buffered file on its way to a final name.
type File struct {
	path    string
	partial *os.File
	buffer  *bufio.Writer
	done    bool
}

// Create starts the file path, whose folder must exist. Until [File.Commit] it is
// a hidden file in that folder. Callers should defer [File.Discard].
func Create(path string) (*File, error) {
	return create(Scratch(path), path)
}

// CreateIn is like [Create], but keeps the unfinished file in the folder scratch,
// which must be on the same file system as path, and which the caller clears of leftovers.
func CreateIn(scratch, path string) (*File, error) {
	return create(filepath.Join(scratch, partialName(path)), path)
}

func create(hidden, path string) (*File, error) {
	partial, err := os.OpenFile(hidden, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, writeError(path, err)
	}
	return &File{path: path, partial: partial, buffer: bufio.NewWriterSize(partial, 64<<10)}, nil
}

// Write implements [io.Writer].
func (f *File) Write(p []byte) (int, error) {
	n, err := f.buffer.Write(p)
	return n, writeError(f.path, err)
}

// Commit puts the file on disk and gives it its name, replacing any file of that name.
func (f *File) Commit() error {
	return f.finish(os.Rename)
}

// CommitNew is like [File.Commit], but fails with [fs.ErrExist] where the name is taken.
func (f *File) CommitNew() error {
	return f.finish(func(partial, path string) error {
		err := os.Link(partial, path)
		if err == nil {
			_ = os.Remove(partial) // the file is whole either way
			return nil
		}
		if _, statErr := os.Lstat(path); statErr == nil {
			return fs.ErrExist
		}
		return os.Rename(partial, path) // some file systems have no hard links
	})
}

func (f *File) finish(name func(partial, path string) error) error {
	defer f.Discard()
	for _, step := range []func() error{f.buffer.Flush, f.partial.Sync, f.partial.Close} {
		if err := step(); err != nil {
			return writeError(f.path, err)
		}
	}
	if err := name(f.partial.Name(), f.path); err != nil {
		return writeError(f.path, err)
	}
	f.done = true
	SyncFolder(filepath.Dir(f.path))
	return nil
}

// Discard removes the file, unless it was committed.
func (f *File) Discard() {
	if !f.done {
		f.done = true
		_ = f.partial.Close()
		_ = os.Remove(f.partial.Name())
	}
}

// Write makes the file path from what write writes, or leaves path as it was.
func Write(path string, write func(io.Writer) error) error {
	return writeAnd((*File).Commit, path, write)
}

func writeAnd(commit func(*File) error, path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return err
	}
	return commit(f)
}

// WriteFile makes the file path from data, or leaves path as it was.
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// writeError names the file that the user asked for, and not the hidden one.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
