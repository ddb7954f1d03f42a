package cache

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/klauspost/compress/s2"
	"github.com/zeebo/xxh3"

	"hpvmicro/engine"
	"hpvmicro/internal/base/atomicfile"
)

// Limit is the most bytes that a folder's states may take. Those that were used longest ago go first.
const Limit = 1 << 30

// Cache is a folder of states.
type Cache struct {
	dir   string
	build xxh3.Uint128
	limit int64
}

// build is a digest of the running program.
var build = sync.OnceValues(func() (xxh3.Uint128, error) {
	path := "/proc/self/exe" // which is still this program after another has been installed over it
	file, err := os.Open(path)
	if err != nil {
		if path, err = os.Executable(); err == nil {
			file, err = os.Open(path)
		}
	}
	if err != nil {
		return xxh3.Uint128{}, err
	}
	defer func() { _ = file.Close() }()
	h := xxh3.New()
	_, err = io.Copy(h, file)
	return h.Sum128(), err
})

// Open makes the folder if it must.
func Open(dir string) (*Cache, error) {
	digest, err := build()
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	return &Cache{dir, digest, Limit}, err
}

// Entry returns the place of one run's state. key must tell its burn-in from all others.
func (c *Cache) Entry(key string) engine.BurnInStore {
	return entry{c, fmt.Sprintf("%x.burn-in", sha256.Sum256(fmt.Append(nil, c.build, key)))}
}

// own matches the states, and those that a kill left half written. Any other file in the folder is left alone.
var own = regexp.MustCompile(`^\.?[0-9a-f]{64}\.burn-in`)

type entry struct {
	*Cache
	name string
}

func (e entry) path() string { return filepath.Join(e.dir, e.name) }

// A file is the S2 stream of its own name and the state. Each block's checksum is tested before the block is used.
func (e entry) Load(read func(io.Reader) error) (bool, error) {
	file, err := os.Open(e.path())
	if err != nil {
		return false, nil
	}
	defer func() { _ = file.Close() }()
	r, name := s2.NewReader(file), make([]byte, len(e.name))
	if _, err := io.ReadFull(r, name); err != nil || string(name) != e.name {
		return false, nil
	}
	_ = os.Chtimes(e.path(), time.Time{}, time.Now())
	return true, read(r)
}

func (e entry) Save(write func(io.Writer) error) {
	file, err := atomicfile.CreateIn(e.dir, e.path())
	if err != nil {
		return
	}
	defer file.Discard()
	w := s2.NewWriter(file, s2.WriterConcurrency(1), s2.WriterBlockSize(256<<10))
	if _, err := io.WriteString(w, e.name); err == nil && write(w) == nil && w.Close() == nil && file.Commit() == nil {
		e.trim()
	}
}

func (c *Cache) trim() {
	entries, _ := os.ReadDir(c.dir)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && own.MatchString(entry.Name()) {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	room := c.limit
	for _, file := range files {
		if room -= file.Size(); room < 0 {
			_ = os.Remove(filepath.Join(c.dir, file.Name()))
		}
	}
}
