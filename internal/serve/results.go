package serve

import (
	"context"
	"encoding/json"
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"hpvmicro/study"
)

// update is one line of the answer to /run. The last has Finished or an error.
type update struct {
	Done     int    `json:"done"`
	All      int    `json:"all"`
	HTML     string `json:"html,omitempty"` // absent where it has not changed
	Finished bool   `json:"finished,omitempty"`
	Error    string `json:"error,omitempty"`
}

// run sends the results so far, again and again, until the study is done or the page hangs up.
func (s *server) run(w http.ResponseWriter, r *http.Request, d *draft) error {
	j, leave := s.runner.watch(d.simulation(), d.unpriced)
	defer leave()
	w.Header().Set("Content-Type", "application/x-ndjson")
	send := func(u update) {
		_ = json.NewEncoder(w).Encode(u) // if the page has gone, the request's context ends
		_ = http.NewResponseController(w).Flush()
	}
	for shown := 0; ; {
		stored, began := s.runner.next(j), time.Now()
		u, err := s.look(r.Context(), j, d, shown)
		if err != nil {
			u.Error = err.Error()
		}
		if send(u); u.Finished || err != nil {
			return nil
		}
		shown = u.Done
		// Summaries take the processors from the simulation, so they get a third of the time at most.
		rest := time.After(2 * time.Since(began))
		if !await(r.Context(), j, stored) || !await(r.Context(), j, rest) {
			return nil
		}
	}
}

// await returns when there is news or the job has ended, and is false if the request has.
func await[T any](ctx context.Context, j *job, news <-chan T) bool {
	select {
	case <-news:
	case <-j.ended:
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// look summarises the job's runs, if they are more than were shown.
func (s *server) look(ctx context.Context, j *job, d *draft, shown int) (u update, err error) {
	select {
	case <-j.ended:
		if u.Finished = j.err == nil; !u.Finished {
			return u, j.err
		}
	default:
	}
	folder, err := study.Open(j.dir)
	if err != nil && !u.Finished { // it is not begun yet
		return u, nil
	} else if err != nil {
		return update{}, err
	}
	if u.Done, u.All, _ = folder.Runs(); u.Done == shown {
		return u, nil
	}
	var html strings.Builder
	err = s.analyse(ctx, d, func(view study.View, _ string) error {
		summary, err := folder.Summary(ctx, view)
		if err != nil {
			return err
		}
		return summary.WriteOverview(&html)
	})
	u.HTML, u.Finished = html.String(), u.Finished && err == nil
	return u, err
}

// analyse calls do with the draft's prices, and a folder that lasts as long as the call.
func (s *server) analyse(ctx context.Context, d *draft, do func(view study.View, scratch string) error) error {
	if err := s.analyses.Acquire(ctx, 1); err != nil {
		return err
	}
	defer s.analyses.Release(1)
	scratch, err := os.MkdirTemp(s.runner.root, "view-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // what is left goes with the root
	var view study.View
	if prices := d.economics(); prices != nil {
		view.Economics = filepath.Join(scratch, "prices.yaml")
		if err := os.WriteFile(view.Economics, prices, 0o600); err != nil {
			return err
		}
	}
	return do(view, scratch)
}

// attach makes the answer a download, named after the country.
func attach(w http.ResponseWriter, d *draft, name, mediaType string) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": d.country.ID + "-" + name}))
}

func studyFile(w http.ResponseWriter, _ *http.Request, d *draft) error {
	attach(w, d, studyName, "application/yaml")
	_, _ = w.Write(d.file()) // a page that has gone needs no answer
	return nil
}

func (s *server) report(w http.ResponseWriter, r *http.Request, d *draft) error {
	return s.download(w, r, d, "report.html", "text/html; charset=utf-8", func(_ *study.Folder, view study.View, path string) error {
		_, err := study.WriteReportAs(r.Context(), s.runner.folder(d.simulation()), path, view)
		return err
	})
}

func (s *server) workbook(w http.ResponseWriter, r *http.Request, d *draft) error {
	return s.download(w, r, d, "results.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", func(folder *study.Folder, view study.View, path string) error {
		_, err := folder.Export(r.Context(), study.Export{Dir: filepath.Dir(path), Format: "xlsx", Tables: []string{"summary", "series", "warnings"}}, view, study.Options{})
		return err
	})
}

// download sends what write makes of a finished study. A part of one would not have the numbers that its study file gives.
func (s *server) download(w http.ResponseWriter, r *http.Request, d *draft, name, mediaType string, write func(folder *study.Folder, view study.View, path string) error) error {
	unfinished := &fault{Message: "This study has not finished, or its runs have made way for later ones. Run it again."}
	folder, err := study.Open(s.runner.folder(d.simulation()))
	if err != nil {
		return unfinished
	}
	if done, all, _ := folder.Runs(); done < all {
		return unfinished
	}
	var content []byte
	err = s.analyse(r.Context(), d, func(view study.View, scratch string) (err error) {
		path := filepath.Join(scratch, name)
		if err = write(folder, view, path); err == nil {
			content, err = os.ReadFile(path)
		}
		return err
	})
	if err == nil {
		attach(w, d, name, mediaType)
		_, _ = w.Write(content) // a page that has gone needs no answer
	}
	return err
}
