// Package companiontest holds the checks and fixtures that the companion models' tests share.
package companiontest

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hpvmicro/internal/base/usererr"
)

// Near fails the test unless got is within tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

// Rounds fails the test unless got rounds to want at so many decimals.
func Rounds(t testing.TB, what string, got, want float64, decimals int) {
	t.Helper()
	Near(t, what, got, want, 0.5*math.Pow10(-decimals))
}

// Refused fails the test unless err is bad input whose message holds want.
func Refused(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !usererr.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want bad input with %q", err, want)
	}
}

// OK stops the test at an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// File writes a temporary file and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	OK(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Published returns the path of a published data set, which the repository does
// not hold. It skips the test where the file is absent.
func Published(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join("../../../../shared/models/data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the published data set is not at %s", path)
	}
	return path
}
