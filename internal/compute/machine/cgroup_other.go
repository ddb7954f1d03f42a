//go:build !linux

package machine

import "io/fs"

func cpuQuota(fs.FS) int64 { return unlimited }
