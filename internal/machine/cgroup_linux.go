package machine

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// unlimited stands for a limit that is absent or cannot be read.
const unlimited = math.MaxInt64

// groups returns the folders of the process's control groups and of their ancestors,
// whose limits bind too. It covers versions 1 and 2, and finds none outside Linux.
func groups(root fs.FS, controller string) []string {
	membership, _ := fs.ReadFile(root, "proc/self/cgroup")
	var folders []string
	for line := range strings.Lines(string(membership)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3) // number:controllers:path
		if len(parts) < 3 {
			continue
		}
		mount := "sys/fs/cgroup"
		if slices.Contains(strings.Split(parts[1], ","), controller) {
			mount = path.Join(mount, controller)
		} else if parts[1] != "" {
			continue
		}
		for group := path.Clean("/" + parts[2]); group != "/"; group = path.Dir(group) {
			folders = append(folders, path.Join(mount, group))
		}
		folders = append(folders, mount)
	}
	return folders
}

// number reads the word at index in a file. It gives unlimited for "max", -1 or no such word.
func number(root fs.FS, file string, index int) int64 {
	text, _ := fs.ReadFile(root, file)
	return positive(strings.Fields(string(text)), index)
}

func positive(words []string, index int) int64 {
	if index < len(words) {
		if n, err := strconv.ParseInt(words[index], 10, 64); err == nil && n > 0 {
			return n
		}
	}
	return unlimited
}

// cpuQuota returns the control groups' quota in processors, rounded up.
func cpuQuota(root fs.FS) int64 {
	least := int64(unlimited)
	for _, group := range groups(root, "cpu") {
		quota := min(number(root, group+"/cpu.max", 0), number(root, group+"/cpu.cfs_quota_us", 0))
		period := min(number(root, group+"/cpu.max", 1), number(root, group+"/cpu.cfs_period_us", 0))
		if quota != unlimited && period != unlimited {
			least = min(least, (quota+period-1)/period)
		}
	}
	return least
}

// linuxMemory returns the least of the available memory and the control groups' limits.
func linuxMemory(root fs.FS) int64 {
	least := kilobytes(root, "proc/meminfo", "MemAvailable:")
	for _, group := range groups(root, "memory") {
		least = min(least, number(root, group+"/memory.max", 0), number(root, group+"/memory.limit_in_bytes", 0))
	}
	return least
}

// kilobytes reads a line such as "MemAvailable: 123 kB", in bytes.
func kilobytes(root fs.FS, file, label string) int64 {
	text, _ := fs.ReadFile(root, file)
	_, after, _ := strings.Cut(string(text), label)
	if n := positive(strings.Fields(after), 0); n != unlimited {
		return n << 10
	}
	return unlimited
}
