package results

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
)

// A larger study is made as an ordinary folder, hidden within the old one, which it leaves alone. Once it is whole, one rename makes it
// the folder that readers see. Its files then replace the old ones, whose every row they hold, and it is removed.
const (
	extensionPrefix = ".extension-"
	extendedFolder  = ".extended"
)

// homeOf returns the folder from which the results in dir are read.
func homeOf(dir string) string {
	absolute, _ := filepath.Abs(dir)
	for _, home := range []string{filepath.Join(dir, extendedFolder), filepath.Join(filepath.Dir(absolute), extendedFolder, filepath.Base(absolute))} {
		if IsRun(home) || IsGroup(home) {
			return home
		}
	}
	return dir
}

// Extension is a larger study on its way into the folder of an old one.
type Extension struct {
	// Dir is where its runs are made.
	Dir string
	// Old has a folder for each of its countries, or nil for one that is new.
	Old []*Folder

	into, was string // was is the digest of what it extends
}

// CheckExtension refuses some countries' studies unless they hold all that dir does, and changes nothing. It returns nil if they hold no more.
func CheckExtension(dir string, studies []*plan.Study) (*Extension, error) {
	if !IsRun(dir) && !IsGroup(dir) {
		return nil, usererr.New("%s holds no results to extend; run the study without --extend", dir)
	}
	if IsGroup(dir) != (len(studies) > 1) {
		return nil, usererr.New("%s cannot be extended to this study, since a folder of one country and one of several have other layouts; choose another folder", dir)
	}
	here, err := newGroup(dir, studies)
	if err != nil {
		return nil, err
	}
	e := &Extension{Dir: filepath.Join(dir, extensionPrefix+here.digest()[:12]), Old: make([]*Folder, len(studies)), into: dir}
	var there *Group
	if there, e.was, err = storedStudies(dir); err != nil || e.was == here.digest() {
		return nil, err
	}
	for _, m := range there.Members {
		i := slices.IndexFunc(here.Members, func(own Member) bool { return own.Code == m.Code || len(studies) == 1 })
		if i < 0 {
			return nil, usererr.New("%s cannot be extended to this study, which lacks %s; choose another folder", dir, m.Name)
		}
		if len(studies) == 1 {
			e.Old[i], err = Open(dir)
		} else if IsRun(there.Path(m)) {
			e.Old[i], err = there.Open(m)
		}
		if err == nil && e.Old[i] != nil {
			err = e.Old[i].checkGrowth(studies[i])
		}
		if err != nil {
			return nil, err
		}
	}
	for i, m := range here.Members {
		if e.Old[i] == nil {
			if free, err := atomicfile.Unclaimed(here.Path(m), ManifestFile); !free {
				return nil, errors.Join(err, usererr.New("%s is in the way of %s; move it away", here.Path(m), m.Name))
			}
		}
	}
	return e, nil
}

// storedStudies lists a folder's countries, even if it has only one.
func storedStudies(dir string) (g *Group, digest string, err error) {
	if IsGroup(dir) {
		g, err = OpenGroup(dir)
	} else if m, failure := ReadManifest(filepath.Join(homeOf(dir), ManifestFile)); failure != nil {
		err = failure
	} else {
		g, err = newGroup(dir, []*plan.Study{m.Study})
	}
	if err != nil {
		return nil, "", err
	}
	return g, g.digest(), nil
}

func (g *Group) digest() string { return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, g.Members))) }

func (f *Folder) checkGrowth(s *plan.Study) error {
	if err := f.checkWritable(); err != nil {
		return err
	}
	if reasons := s.Departures(f.Study); len(reasons) > 0 {
		return usererr.New("%s cannot be extended to this study (%s); only sets, replicates, scenarios and countries can be added", f.Dir, strings.Join(reasons, "; "))
	}
	return nil
}

// lends reports whether the folder's files are just those that a larger study needs. f may be nil.
func (f *Folder) lends(s *plan.Study) bool {
	return f != nil && len(f.Study.Scenarios) == len(s.Scenarios)
}

// BytesLent estimates what a larger study need not write. f may be nil.
func (f *Folder) BytesLent(s *plan.Study) int64 {
	if !f.lends(s) {
		return 0
	}
	return int64(len(f.Complete)) * RunBytes(s)
}

// Inherit makes an old folder's runs its own, if they have all its scenarios. Otherwise [Writer.Merge] will use them. old may be nil.
func (f *Folder) Inherit(old *Folder) error {
	if f.old = old; !old.lends(f.Study) {
		return nil
	}
	for _, record := range old.Complete {
		if f.IsComplete(record.Run) {
			continue
		}
		for _, table := range f.Tables() {
			if err := link(f.home, old.Path(table, record.Run), f.Path(table, record.Run)); err != nil {
				return err
			}
		}
		record.StudyDigest = f.manifest.StudyDigest
		if err := f.writeRecord(record); err != nil {
			return err
		}
	}
	return f.scan()
}

func link(home, source, path string) error {
	scratch, err := prepare(home, path)
	if err != nil {
		return err
	}
	return atomicfile.Link(scratch, source, path)
}

// Commit makes a whole extension the folder's study.
func (e *Extension) Commit() error {
	if _, now, err := storedStudies(e.into); err != nil || now != e.was {
		return errors.Join(err, fmt.Errorf("%s changed while it was being extended; run the same command again", e.into))
	}
	if err := os.Rename(e.Dir, filepath.Join(e.into, extendedFolder)); err != nil {
		return err
	}
	atomicfile.SyncFolder(e.into)
	return Settle(e.into)
}

// Settle moves in an extension that is whole, if dir has one. It can be stopped and begun again.
func Settle(dir string) error {
	home := filepath.Join(dir, extendedFolder)
	if !IsRun(home) && !IsGroup(home) {
		return nil
	}
	var files, manifests []string
	err := fs.WalkDir(os.DirFS(home), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == ".":
			return err
		case strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case entry.Name() == ManifestFile:
			manifests = slices.Insert(manifests, 0, path)
		case entry.Name() == GroupFile:
			manifests = append(manifests, path)
		case !entry.IsDir() && !strings.HasPrefix(entry.Name(), "."):
			files = append(files, path)
		}
		return nil
	})
	folders := map[string]bool{}
	for _, path := range append(files, manifests...) {
		if err == nil {
			folders[filepath.Dir(filepath.Join(dir, path))], err = true, link(home, filepath.Join(home, path), filepath.Join(dir, path))
		}
	}
	if err != nil {
		return err
	}
	for folder := range folders {
		atomicfile.SyncFolder(folder)
	}
	spent := filepath.Join(dir, extensionPrefix+"spent")
	if err := errors.Join(os.RemoveAll(spent), os.Rename(home, spent)); err != nil {
		return err
	}
	entries, _ := os.ReadDir(dir) // leftovers do no harm, so failures here are ignored
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), extensionPrefix) {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
	return nil
}

// checkWritable refuses a folder whose runs this program must not add to.
func (f *Folder) checkWritable() error {
	if f.manifest.ModelVersion != engine.ModelVersion {
		return usererr.New("%s holds runs of model version %d, and this program has version %d; choose another folder",
			f.Dir, f.manifest.ModelVersion, engine.ModelVersion)
	}
	if stray := f.stray(); stray != "" {
		return usererr.New("%s is unrelated to this study, and would be read as part of its table; move it away", stray)
	}
	return nil
}
