//go:build !linux && !darwin && !windows

package machine

// Memory knows of no limit on this system.
func Memory() int64 { return unlimited }
