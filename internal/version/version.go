// Package version tells which build of the program is running.
//
// It cannot move into internal/base: its path is part of the type of exported fields in package calibration.
package version

import (
	"runtime"
	"runtime/debug"
)

// Number is the program's version.
const Number = "0.1.0"

// Build identifies a binary.
type Build struct {
	Version  string `json:"version"`
	Commit   string `json:"commit"` // "unknown" when built outside a Git checkout
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

// Current returns the running build.
func Current() Build {
	b := Build{Version: Number, Commit: "unknown", Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return b
	}
	suffix := ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			b.Commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			suffix = "-modified"
		}
	}
	b.Commit += suffix
	return b
}
