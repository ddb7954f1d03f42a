package results

import (
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
)

// Baseline is what repeated runs are compared with: a folder, or a manifest alone.
type Baseline struct {
	Study *plan.Study

	manifest *Manifest
	listed   map[plan.Run]Record // in the manifest
	folder   *Folder             // nil for a manifest alone
}

// OpenBaseline reads a folder or a manifest.
func OpenBaseline(path string) (*Baseline, error) {
	b := &Baseline{listed: map[plan.Run]Record{}}
	var err error
	if IsManifest(path) {
		b.manifest, err = ReadManifest(path)
	} else if b.folder, err = Open(path); err == nil {
		b.manifest = b.folder.manifest
	}
	if err != nil {
		return nil, err
	}
	b.Study = b.manifest.planned()
	for _, record := range b.manifest.Runs {
		b.listed[record.Run] = record
	}
	if len(b.Recorded()) == 0 {
		return nil, usererr.New("%s has no finished runs to verify; run the study first", path)
	}
	return b, nil
}

// records returns a run's own record and the manifest's copy, as far as they exist.
func (b *Baseline) records(run plan.Run) []Record {
	var records []Record
	if b.folder != nil {
		if record, ok := b.folder.records[run]; ok {
			records = append(records, record)
		}
	}
	if record, ok := b.listed[run]; ok {
		records = append(records, record)
	}
	return records
}

// Recorded returns the runs that were finished, even where their files have since been harmed.
func (b *Baseline) Recorded() []plan.Run {
	return slices.DeleteFunc(b.Study.Runs(), func(run plan.Run) bool { return len(b.records(run)) == 0 })
}

// Unrecorded returns those of runs that were never finished.
func (b *Baseline) Unrecorded(runs []plan.Run) []plan.Run {
	return slices.DeleteFunc(slices.Clone(runs), func(run plan.Run) bool { return len(b.records(run)) > 0 })
}

// Choose returns the recorded runs whose numbers are in a list such as "1,4-6", or with "" all of them.
func (b *Baseline) Choose(list string) ([]plan.Run, error) {
	if list == "" {
		return b.Recorded(), nil
	}
	runs, err := b.Study.Choose(list)
	if absent := b.Unrecorded(runs); len(absent) > 0 {
		return nil, usererr.New("--runs: nothing is stored yet for %s", b.Study.Describe(absent))
	}
	return runs, err
}

// Warnings says what a comparison will leave out, what might explain a difference, and which stored values are known to be wrong.
func (b *Baseline) Warnings() []string {
	warnings := b.Study.Corrections()
	if absent := b.Unrecorded(b.Study.Runs()); len(absent) > 0 {
		warnings = append(warnings, "the ensemble is unfinished, and its missing runs cannot be verified: "+b.Study.Describe(absent))
	}
	if b.manifest.ModelVersion != engine.ModelVersion {
		warnings = append(warnings, fmt.Sprintf("the runs are of model version %d, and this program has version %d, so differences are to be expected",
			b.manifest.ModelVersion, engine.ModelVersion))
	}
	return warnings
}
