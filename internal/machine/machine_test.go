package machine

import (
	"strings"
	"testing"
	"testing/fstest"

	"hpvmicro/internal/usererr"
)

func TestControlGroups(t *testing.T) {
	for name, c := range map[string]struct {
		files        map[string]string
		cpus, memory int64
	}{
		"none": {map[string]string{}, unlimited, 8 << 30},
		"version 2, limited by an ancestor": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/cpu.max":    "max 100000\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/cpu.max":         "250000 100000\n",
			"sys/fs/cgroup/job/memory.max":      "1000\n",
		}, 3, 1000},
		"version 1, in a container that mounts its own group": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n2:pids:/\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us":         "50000\n",
			"sys/fs/cgroup/cpu/cpu.cfs_period_us":        "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
		}, 1, 2000},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n3:cpu:/\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us":         "-1\n",
			"sys/fs/cgroup/cpu/cpu.cfs_period_us":        "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, unlimited, 8 << 30},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 16777216 kB\nMemAvailable:  8388608 kB\n")}}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if cpus, memory := cpuQuota(root), linuxMemory(root); cpus != c.cpus || memory != c.memory {
			t.Errorf("%s: %d processors and %d bytes, want %d and %d", name, cpus, memory, c.cpus, c.memory)
		}
	}
}

func TestShare(t *testing.T) {
	for _, c := range []struct{ workers, jobs, gigabytes, parallel, threads int }{
		{8, 50, 1, 8, 1}, {8, 2, 1, 2, 4}, {8, 50, 4, 2, 4}, {8, 50, 9, 1, 8}, {1, 0, 0, 1, 1},
	} {
		parallel, threads, err := share(c.workers, c.jobs, int64(c.gigabytes)*1e9, 10e9)
		if err != nil || parallel != c.parallel || threads != c.threads {
			t.Errorf("%+v: got %d × %d, %v", c, parallel, threads, err)
		}
	}
	if _, _, err := share(8, 1, 9.5e9, 10e9); !usererr.Is(err) || !strings.Contains(err.Error(), "needs about 9.5 GB") {
		t.Errorf("a job too large gives %v", err)
	}
}
