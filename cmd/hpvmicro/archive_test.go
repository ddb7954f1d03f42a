package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"hpvmicro/internal/testkit/testenv"
)

func TestTheArchiveHasItsLicencesAndStartsWithTheProgram(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs bash")
	}
	testenv.Program(t, "bash")
	dir := t.TempDir()
	// A release's build shares nothing with the tests', and would take minutes.
	withoutBuild := filepath.Join(dir, "go")
	must(t, os.WriteFile(withoutBuild, []byte("#!/bin/sh\n[ $1 = build ] || exec go \"$@\"\n"), 0o755))
	release := exec.Command("sh", "-ec", `../../.ci/release "$0"; cd "$DIST"; tar -xzf *.tar.gz; mv hpvmicro-*/ unpacked`, runtime.GOOS+"/"+runtime.GOARCH)
	release.Env = append(os.Environ(), "GO="+withoutBuild, "DIST="+dir, "PYTHON=") // python/tests has the wheel
	if out, err := release.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	readme := textOf(t, filepath.Join(dir, "unpacked", "README.md"))
	_, first, _ := strings.Cut(readme, "```sh\n")
	if !strings.HasPrefix(first, "./hpvmicro run examples/quick.yaml ") || strings.Contains(readme, "go run") || !strings.Contains(first, "## Documentation") {
		t.Errorf("the README is\n%s", readme)
	}
	linked, err := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}{{end}}{{end}}", ".").Output()
	must(t, err)
	// One package has a licence apart from its module's.
	for _, folder := range append(strings.Fields(string(linked)), "go", "github.com/klauspost/compress@*/zstd/internal/xxhash") {
		if found, _ := filepath.Glob(filepath.Join(dir, "unpacked", "licences", folder, "LICENSE*")); len(found) == 0 {
			t.Errorf("the archive has no licence for %s", folder)
		}
	}
}
