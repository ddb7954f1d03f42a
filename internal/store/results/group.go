package results

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
	"hpvmicro/internal/plan"
)

const (
	// GroupFile lists the countries of a study that has several.
	GroupFile          = "countries.json"
	groupFormatVersion = 1
)

// Group is the folder of a study of several countries. Each has an ordinary folder within it.
type Group struct {
	Dir           string   `json:"-"`
	FormatVersion int      `json:"format_version"`
	Edition       int      `json:"edition"`
	RunsEach      int      `json:"runs_each"` // before any that a precision adds
	Members       []Member `json:"countries"`

	home string // see [homeOf]
}

// Member is one country of a [Group].
type Member struct {
	Code        string `json:"code"` // see [plan.Code]
	Name        string `json:"name"`
	StudyDigest string `json:"study_digest"`
}

// IsGroup reports whether dir holds a study of several countries.
func IsGroup(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, GroupFile))
	return err == nil && !IsRun(dir)
}

var memberCode = regexp.MustCompile(`^[A-Z][A-Z0-9-]*$`)

// OpenGroup reads the list of a folder's countries, and changes nothing.
func OpenGroup(dir string) (*Group, error) {
	g := &Group{Dir: dir, home: homeOf(dir)}
	path := filepath.Join(g.home, GroupFile)
	text, err := textfile.Read(path, maxManifestBytes)
	if err != nil {
		return nil, err
	}
	err = jsonfile.Unmarshal(text, g)
	if g.FormatVersion > groupFormatVersion {
		return nil, usererr.New("%s has format version %d, and this program reads up to %d; install a newer hpvmicro", path, g.FormatVersion, groupFormatVersion)
	}
	sound := err == nil && len(g.Members) > 0
	for i, m := range g.Members {
		sound = sound && memberCode.MatchString(m.Code) && (i == 0 || g.Members[i-1].Code < m.Code)
	}
	if !sound {
		return nil, usererr.New("%s is damaged; restore it, or give one country's folder within %s", path, dir)
	}
	return g, nil
}

// Path returns a country's folder.
func (g *Group) Path(m Member) string { return filepath.Join(g.home, strings.ToLower(m.Code)) }

// Open reads a country's folder, and refuses one that holds another study.
func (g *Group) Open(m Member) (*Folder, error) {
	if !IsRun(g.Path(m)) {
		return nil, usererr.New("it has not been begun in %s", g.Path(m))
	}
	f, err := Open(g.Path(m))
	if err == nil && f.manifest.StudyDigest != m.StudyDigest {
		return nil, usererr.New("%s holds another study than %s lists", f.Dir, GroupFile)
	}
	return f, err
}

// OpenEach reads the folder of a study, or those of its countries that can be read. A summary names the others.
func OpenEach(dir string) (folders []*Folder, err error) {
	if !IsGroup(dir) {
		folder, err := Open(dir)
		return []*Folder{folder}, err
	}
	g, err := OpenGroup(dir)
	if err != nil {
		return nil, err
	}
	for _, m := range g.Members {
		if folder, err := g.Open(m); err == nil {
			folders = append(folders, folder)
		}
	}
	return folders, nil
}

// Runs counts the finished runs and all the study's, and names the countries that lack any.
func (g *Group) Runs() (done, all int, missing string) {
	const mostNamed = 10
	var names []string
	for _, m := range g.Members {
		own, lacking := 0, g.RunsEach
		if f, err := g.Open(m); err == nil {
			own, lacking = len(f.Complete), len(f.Missing)
		}
		if done, all = done+own, all+own+lacking; lacking > 0 {
			names = append(names, m.Name)
		}
	}
	if more := len(names) - mostNamed; more > 1 {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more countries", more))
	}
	return done, all, strings.Join(names, ", ")
}

func newGroup(dir string, studies []*plan.Study) (*Group, error) {
	g := &Group{Dir: dir, home: dir, FormatVersion: groupFormatVersion, Edition: studies[0].Edition.Number(), RunsEach: studies[0].Sets * studies[0].Replicates}
	for _, s := range studies {
		digest, err := s.Digest()
		if err != nil {
			return nil, err
		}
		g.Members = append(g.Members, Member{plan.Code(s.Country), s.Country.Name, digest})
	}
	return g, nil
}

// CheckGroup refuses a dir that some countries' studies cannot be written to, and changes nothing.
func CheckGroup(dir string, studies []*plan.Study) (*Group, error) {
	if IsRun(dir) {
		return nil, usererr.New("%s holds a different study (of one country); choose another folder", dir)
	}
	here, err := newGroup(dir, studies)
	if err != nil {
		return nil, err
	}
	if free, err := atomicfile.Unclaimed(dir, GroupFile); free || err != nil {
		return here, err
	}
	there, err := OpenGroup(dir)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(here.Members, there.Members, func(a, b Member) bool { return a.Code == b.Code }) {
		return nil, usererr.New("%s holds a different study (its %d countries are not these %d); choose another folder", dir, len(there.Members), len(here.Members))
	}
	for i, m := range there.Members {
		if m != here.Members[i] {
			how, remedy := "in "+m.Name, ""
			if f, err := there.Open(m); err == nil {
				how, remedy = fmt.Sprintf("%s, %s", how, strings.Join(studies[i].Differences(f.manifest.Study), "; ")), orExtend(studies[i], f)
			}
			return nil, usererr.New("%s holds a different study (%s); choose another folder%s", dir, how, remedy)
		}
	}
	return there, nil
}

// Claim starts the folder of a group from [CheckGroup], if it is new or empty.
func (g *Group) Claim(studies []*plan.Study) error {
	if err := atomicfile.Claim(g.Dir, GroupFile, func(w io.Writer) error { return writeJSON(w, g) }); err != nil {
		return err
	}
	if there, err := OpenGroup(g.Dir); err == nil && slices.Equal(there.Members, g.Members) {
		return nil
	}
	_, err := CheckGroup(g.Dir, studies) // another process was first, with another study
	return err
}
