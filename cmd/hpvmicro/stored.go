package main

import (
	"encoding/json"
	"io"
	"path/filepath"

	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// listing is what export --json prints. With it a reader of the stored tables need know nothing of a folder's layout,
// and takes no file of a run that is unfinished.
type listing struct {
	FormatVersion int                       `json:"format_version"`
	Written       []string                  `json:"written"`
	Several       bool                      `json:"several_countries"`
	Stored        map[string][]countryFiles `json:"stored"` // by table
}

// countryFiles are a table's files for one country's complete runs, from the results' folder.
type countryFiles struct {
	Country string   `json:"country"`
	Files   []string `json:"files"`
}

func listStored(dir string) (*listing, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	l := &listing{FormatVersion: 1, Several: results.IsGroup(dir), Stored: map[string][]countryFiles{}}
	folders, err := results.OpenEach(dir)
	if err != nil {
		return nil, err
	}
	for _, folder := range folders {
		for _, table := range folder.Tables() {
			own := countryFiles{Country: plan.Code(folder.Study.Country)}
			for _, run := range folder.Runs() {
				path, err := filepath.Rel(dir, folder.Path(table, run))
				if err != nil {
					return nil, err
				}
				own.Files = append(own.Files, filepath.ToSlash(path))
			}
			if own.Files != nil {
				l.Stored[table] = append(l.Stored[table], own)
			}
		}
	}
	return l, nil
}

func (l *listing) write(w io.Writer, written []string) error {
	l.Written = written
	return json.NewEncoder(w).Encode(l)
}
