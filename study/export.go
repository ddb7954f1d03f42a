package study

import (
	"context"

	"hpvmicro/internal/present/export"
)

// Export says what to write from a folder, and where.
type Export struct {
	Dir       string
	Format    string   // csv, xlsx or arrow
	Tables    []string // some of [ExportTables]; nil for all that the folder has
	Overwrite bool
}

// ExportTables returns the names of what can be exported.
func ExportTables() []string { return export.Tables() }

// Export writes the outcomes and tables as a view has them, and returns the files' paths. Of the options it uses Progress and Warn.
func (f *Folder) Export(ctx context.Context, to Export, view View, o Options) (paths []string, err error) {
	options, err := view.options()
	if err != nil {
		return nil, err
	}
	job, err := export.New(f.dir(), export.Options{Dir: to.Dir, Format: to.Format, Tables: to.Tables, Overwrite: to.Overwrite, View: options})
	if err != nil {
		return nil, err
	}
	options.KeepSets = job.HasSets()
	summary, err := f.summarise(ctx, options)
	if err != nil {
		return nil, err
	}
	o.warn(summary.Warnings()...)
	o.warn(job.Warnings...)
	return job.Paths(), job.Write(ctx, summary.outcomes, o.begin(Progress{Task: "exporting", Total: job.Steps()}))
}
