package machine

import (
	"testing"
	"testing/fstest"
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
		"version 2, mostly in use": {map[string]string{
			"proc/self/cgroup":                 "0::/job\n",
			"sys/fs/cgroup/job/memory.max":     "4000\n",
			"sys/fs/cgroup/job/memory.current": "3500\n",
			"sys/fs/cgroup/job/memory.stat":    "anon 3000\nfile 500\nshmem 500\ninactive_file 0\n",
		}, unlimited, 500},
		"version 2, full of cached files": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.max":     "4000\n",
			"sys/fs/cgroup/memory.current": "3990\n",
			"sys/fs/cgroup/memory.stat":    "anon 100\nactive_file 2000\ninactive_file 1800\nslab_reclaimable 90\n",
		}, unlimited, 3900},
		"version 2, with memory.high in an ancestor that others use too": {map[string]string{
			"proc/self/cgroup":                       "0::/user/mine\n",
			"sys/fs/cgroup/user/mine/memory.max":     "3000\n",
			"sys/fs/cgroup/user/mine/memory.current": "10\n",
			"sys/fs/cgroup/user/memory.max":          "max\n",
			"sys/fs/cgroup/user/memory.high":         "4000\n",
			"sys/fs/cgroup/user/memory.current":      "2500\n",
		}, unlimited, 1500},
		"version 2, above memory.high": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.high":    "4000\n",
			"sys/fs/cgroup/memory.current": "4100\n",
		}, unlimited, 0},
		"version 2, mounted elsewhere": {map[string]string{
			"proc/self/cgroup":         "0::/job\n",
			"proc/self/mountinfo":      "30 1 0:26 / /my\\040groups rw shared:4 - cgroup2 none rw\n31 1 0:26 /jo /other rw - cgroup2 none rw\n",
			"my groups/job/memory.max": "1000\n",
			"my groups/job/cpu.max":    "200000 100000\n",
			"other/memory.max":         "1\n",
		}, 2, 1000},
		"version 1, limited by a parent that is not mounted": {map[string]string{
			"proc/self/cgroup": "4:memory:/pod/a\n3:cpu,cpuacct:/pod/a\n0::/\n",
			"proc/self/mountinfo": "36 32 0:33 /pod/a /cgroup/mem rw - cgroup cgroup rw,memory\n" +
				"37 32 0:34 /pod /cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n",
			"cgroup/mem/memory.limit_in_bytes":       "9223372036854771712\n",
			"cgroup/mem/memory.usage_in_bytes":       "1500\n",
			"cgroup/mem/memory.stat":                 "inactive_file 1\nhierarchical_memory_limit 4000\ntotal_inactive_file 700\ntotal_active_file 300\n",
			"cgroup/cpu,cpuacct/a/cpu.cfs_quota_us":  "300000\n",
			"cgroup/cpu,cpuacct/a/cpu.cfs_period_us": "100000\n",
		}, 3, 3500},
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
