package main

import (
	"fmt"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

func TestRelease1ExportedNamesRemain(t *testing.T) {
	root, err := filepath.Abs("../..")
	must(t, err)
	enterRelease1(t)
	now, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedTypes},
		"./agents", "./calibration", "./configs", "./engine", "./events", "./partnerships")
	must(t, err)
	if packages.PrintErrors(now) > 0 || len(now) != 6 {
		t.Fatal("cannot load the six public packages")
	}
	for _, p := range now {
		// This is the form in which `apidiff -w` stores a package.
		path, description, _ := strings.Cut(textOf(t, "api/"+p.Name), "\n")
		was, err := gcexportdata.Read(strings.NewReader(description), token.NewFileSet(), map[string]*types.Package{}, path)
		must(t, err)
		if path != p.PkgPath {
			t.Errorf("%s is now imported as %s", path, p.PkgPath)
		}
		for _, change := range apidiff.Changes(was, p.Types).Changes {
			if !change.Compatible {
				t.Errorf("%s: %s", path, change.Message)
			}
		}
	}
}

// The program is built as a user's is: in a module of its own, which can import nothing internal.
func TestRelease1ProgramPrintsTheSame(t *testing.T) {
	root, err := filepath.Abs("../..")
	must(t, err)
	requirements, sums := textOf(t, root+"/go.mod"), textOf(t, root+"/go.sum")
	enterRelease1(t)
	module := strings.Replace(requirements, "module hpvmicro", "module example.org/program", 1) +
		fmt.Sprintf("\nrequire hpvmicro v0.0.0\n\nreplace hpvmicro => %q\n", root)
	must(t, os.WriteFile("inputs/program/go.mod", []byte(module), 0o666))
	must(t, os.WriteFile("inputs/program/go.sum", []byte(sums), 0o666))
	var stderr strings.Builder
	program := exec.Command("go", "run", ".", "../..")
	program.Dir, program.Stderr, program.Env = "inputs/program", &stderr, append(os.Environ(), "GOWORK=off")
	if got, err := program.Output(); err != nil || string(got) != textOf(t, "program.txt") {
		t.Errorf("%v\n%s\nIt printed\n%s\nand with release 1\n%s", err, &stderr, got, textOf(t, "program.txt"))
	}
}
