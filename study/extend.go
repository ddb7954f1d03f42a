package study

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"hpvmicro/internal/present/report"
	"hpvmicro/internal/store/results"
)

// Extend makes dir the folder of this study, which must be the one there with more sets, replicates, scenarios or countries.
// It simulates only what is new, and gives the values that [Study.Run] would. Until it is done, dir has its old results.
func (s *Study) Extend(ctx context.Context, dir string, o Options) (*Folder, error) {
	studies, err := s.into(dir)
	if err != nil {
		return nil, err
	}
	if o.Slice != "" && o.Slice != "1/1" {
		return nil, errNoSlices
	}
	if err := results.Settle(dir); err != nil {
		return nil, err
	}
	extension, err := results.CheckExtension(dir, studies)
	if err != nil {
		return nil, err
	}
	if extension == nil {
		return s.Run(ctx, dir, o)
	}
	if _, err := s.run(ctx, extension.Dir, studies, extension.Old, o); IsBadInput(err) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%w\n%s still has its old results", err, dir)
	}
	if err := extension.Commit(); err != nil {
		return nil, err
	}
	if _, err := os.Stat(filepath.Join(dir, report.FileName)); err == nil {
		o.warn(report.FileName + " is of the study before it was extended, until --report or hpvmicro report writes it again")
	}
	return Open(dir)
}
