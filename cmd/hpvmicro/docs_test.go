package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestTheSourceFilesThatDocsNameExist(t *testing.T) {
	t.Chdir("../..")
	pages, _ := filepath.Glob("docs/*.md")
	source, named := regexp.MustCompile("`((?:agents|calibration|cmd|configs|engine|events|internal|partnerships|study)/[^` ]+)`"), 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		must(t, err)
		for _, match := range source.FindAllSubmatch(text, -1) {
			named++
			if found, _ := filepath.Glob(string(match[1])); len(found) == 0 {
				t.Errorf("%s names %s", page, match[1])
			}
		}
	}
	if named == 0 {
		t.Error("no page names a source file")
	}
}
