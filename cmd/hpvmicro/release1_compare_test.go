package main

// What a later release may do to a stored file of release 1: add keys, columns and files, and reword prose.

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hpvmicro/internal/store/arrowfile"
)

// mayDiffer matches the places in JSON whose values were never promised. Their keys must remain.
var mayDiffer = regexp.MustCompile(`/(warnings|cautions|program|command|format_version|bytes)$`)

// wantSameFiles checks that each table and JSON file below the folder stored has all its values in the folder now.
func wantSameFiles(t *testing.T, stored, now string) {
	t.Helper()
	compared := 0
	must(t, fs.WalkDir(os.DirFS(stored), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		was, is := filepath.Join(stored, name), filepath.Join(now, name)
		if _, err := os.Stat(is); err != nil {
			return err
		}
		compared++
		switch path.Ext(name) {
		case ".json":
			wantSameJSON(t, textOf(t, was), textOf(t, is))
		case ".arrow":
			// Simulated counts repeat to the bit. The companions' and the search's arithmetic need not.
			exact := slices.Contains([]string{"population", "genotypes", "programme"}, path.Dir(name))
			wantSameColumns(t, is, arrowColumns(t, was), arrowColumns(t, is), exact)
		case ".csv":
			if name != "warnings.csv" {
				wantSameRows(t, was, is)
			}
		}
		return nil
	}))
	if compared == 0 {
		t.Errorf("%s is empty", stored)
	}
}

func alike(was, is any) bool {
	a, isNumber := was.(float64)
	b, bothNumbers := is.(float64)
	if !isNumber || !bothNumbers {
		return was == is
	}
	return a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-7*math.Abs(a)+1e-12
}

func wantSameJSON(t *testing.T, stored, now string) {
	t.Helper()
	var was, is any
	must(t, json.Unmarshal([]byte(stored), &was))
	must(t, json.Unmarshal([]byte(now), &is))
	differences := jsonDifferences("", was, is)
	for _, difference := range differences[:min(len(differences), 10)] {
		t.Error(difference)
	}
}

func jsonDifferences(place string, was, is any) (differences []string) {
	if mayDiffer.MatchString(place) {
		return nil
	}
	switch was := was.(type) {
	case map[string]any:
		object, _ := is.(map[string]any)
		for key := range was {
			if value, ok := object[key]; ok {
				differences = append(differences, jsonDifferences(place+"/"+key, was[key], value)...)
			} else {
				differences = append(differences, place+"/"+key+" is gone")
			}
		}
	case []any:
		list, _ := is.([]any)
		if len(list) != len(was) {
			return []string{fmt.Sprintf("%s had %d items, and has %d", place, len(was), len(list))}
		}
		for i := range was {
			differences = append(differences, jsonDifferences(fmt.Sprint(place, "/", i), was[i], list[i])...)
		}
	default:
		if !alike(was, is) {
			return []string{fmt.Sprintf("%s was %v, and is %v", place, was, is)}
		}
	}
	return differences
}

// arrowColumns returns a table's values by the name and type of their column.
func arrowColumns(t *testing.T, file string) map[string][]any {
	t.Helper()
	columns := map[string][]any{}
	_, err := arrowfile.Read(file, func(b arrowfile.Batch) error {
		for _, v := range b {
			name := fmt.Sprint(v.Name, " ", v.Type)
			for row := range v.Len() {
				columns[name] = append(columns[name], v.Value(row))
			}
		}
		return nil
	})
	must(t, err)
	return columns
}

func wantSameColumns(t *testing.T, file string, was, is map[string][]any, exact bool) {
	t.Helper()
	for name := range was {
		if is[name] == nil {
			t.Errorf("%s has lost the column %s", file, name)
		} else if !slices.EqualFunc(was[name], is[name], func(a, b any) bool { return a == b || !exact && alike(a, b) }) {
			t.Errorf("%s has other values in the column %s", file, name)
		}
	}
}

// wantSameRows compares CSV files. One with a column of measures may have gained rows for new measures.
func wantSameRows(t *testing.T, stored, now string) {
	t.Helper()
	var measures map[string]bool
	columns := func(file string) map[string][]any {
		reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(textOf(t, file), "\ufeff")))
		reader.Comment = '#'
		rows, err := reader.ReadAll()
		must(t, err)
		values, seen, measure := map[string][]any{}, map[string]bool{}, slices.Index(rows[0], "measure")
		for _, row := range rows[1:] {
			if measure >= 0 {
				if seen[row[measure]] = true; measures != nil && !measures[row[measure]] {
					continue
				}
			}
			for i, name := range rows[0] {
				var value any = row[i]
				if number, err := strconv.ParseFloat(row[i], 64); err == nil {
					value = number
				}
				values[name] = append(values[name], value)
			}
		}
		measures = seen
		return values
	}
	was := columns(stored)
	wantSameColumns(t, now, was, columns(now), false)
}
