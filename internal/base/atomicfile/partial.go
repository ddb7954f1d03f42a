package atomicfile

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const partialSuffix = ".partial"

// staleAfter is how long an unfinished file must lie untouched to count as abandoned, where its writer cannot be asked after.
const staleAfter = 24 * time.Hour

// partialForm is what [partialName] gives, with or without its writer.
var partialForm = regexp.MustCompile(`^\..+\.(?:([0-9a-f]{8})-(\d+)-)?[A-Z2-7]{12}\.partial$`)

// IsPartial reports whether name is that of an unfinished file, as a killed process leaves behind.
func IsPartial(name string) bool {
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, partialSuffix)
}

// Scratch returns an unused hidden path beside path, for a file or folder that the caller will rename or
// remove. It first removes those that killed processes left in that folder.
func Scratch(path string) string {
	dir, here := filepath.Dir(path), host()
	entries, _ := os.ReadDir(dir) // leftovers do no harm, so failures here are ignored
	for _, entry := range entries {
		if abandoned(entry, here) {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
	return filepath.Join(dir, partialName(path))
}

// partialName says who is writing, since other processes and machines may be writing the same file.
// A lock would say so too, but locks are unreliable on shared file systems.
func partialName(path string) string {
	return fmt.Sprintf(".%s.%s-%d-%s%s", filepath.Base(path), host(), os.Getpid(), rand.Text()[:12], partialSuffix)
}

// host identifies the place within which a process's number has a meaning: a machine, or a container.
func host() string {
	name, _ := os.Hostname()
	namespace, _ := os.Readlink("/proc/self/ns/pid") // only Linux has it
	sum := sha256.Sum256([]byte(name + namespace))
	return fmt.Sprintf("%x", sum[:4])
}

func abandoned(entry fs.DirEntry, here string) bool {
	parts := partialForm.FindStringSubmatch(entry.Name())
	if parts == nil {
		return false
	}
	if pid, err := strconv.Atoi(parts[2]); err == nil && parts[1] == here {
		return !running(pid)
	}
	info, err := entry.Info()
	return err == nil && time.Since(info.ModTime()) > staleAfter
}

func running(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil { // as on Windows
		return errors.Is(err, fs.ErrPermission)
	}
	defer process.Release() //nolint:errcheck // only looked at
	return !errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
