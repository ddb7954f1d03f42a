// Package testenv finds the outside tools that some tests use. Where a tool is
// absent the test is skipped, but with CI=true it fails, so that CI checks everything.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"testing"
)

// Python returns an interpreter that has pyarrow and pandas: $HPVMICRO_PYTHON, or else python3.
func Python(t testing.TB) string {
	t.Helper()
	python := cmp.Or(os.Getenv("HPVMICRO_PYTHON"), "python3")
	if err := exec.Command(python, "-c", "import pyarrow, pandas").Run(); err != nil {
		Missing(t, "Python with pyarrow and pandas (set HPVMICRO_PYTHON)")
	}
	return python
}

// Program returns the path of the first of names that is installed.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0])
	return ""
}

// Missing ends a test that lacks a tool.
func Missing(t testing.TB, tool string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI needs %s", tool)
	}
	t.Skipf("needs %s", tool)
}
