package parameter

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

// fileVersion is the version of the parameter file that this program reads and writes.
const (
	fileVersion = 1
	versionKey  = "format_version"
)

// Sources are where a user's values come from. Later ones override earlier ones.
type Sources struct {
	File     string            // YAML; "" for none
	Settings []string          // NAME=VALUE, from --set
	Flags    map[string]string // the text of each option given as a flag, by its key in the file
	Edition  configs.Edition   // of a built-in country, where none of the above names one
}

// Given records what the sources held.
type Given struct {
	// Options are the values that are not numeric parameters; an absent one is nil.
	Options yamlfile.Fields
	where   map[string]string
}

// Load sets the fields from the sources, which may also hold the named options. It ends with validate.
func (s Set) Load(sources Sources, validate func() error, options ...string) (Given, error) {
	given := Given{Options: yamlfile.Fields{}, where: map[string]string{}}
	if sources.File != "" {
		if err := s.loadFile(sources.File, options, given); err != nil {
			return given, err
		}
	}
	for _, setting := range sources.Settings {
		name, value, ok := strings.Cut(setting, "=")
		if !ok {
			return given, usererr.New("--set %s: write NAME=VALUE", setting)
		}
		fields, err := s.Find(strings.TrimSpace(name))
		if err != nil {
			return given, usererr.New("--set: %v", err)
		}
		whole := yamlfile.FromText("--set "+name, value)
		if err := fields.assign(whole, List(whole), given); err != nil {
			return given, err
		}
	}
	for key, text := range sources.Flags {
		given.Options[key] = yamlfile.FromText("--"+strings.ReplaceAll(key, "_", "-"), text)
	}
	return given, given.Locate(validate())
}

func (s Set) loadFile(path string, options []string, given Given) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".tsv", ".xlsx":
		return usererr.New("%s: this is a table, where a YAML file of parameters was expected; see --help for how to give a survey", path)
	}
	root, err := yamlfile.Load(path)
	if err != nil {
		return err
	}
	if root.Kind == yamlfile.Empty {
		return usererr.New("%s: the file sets nothing; for the defaults, leave it out", path)
	}
	pairs, err := root.Pairs()
	if err = cmp.Or(err, root.CheckVersion(versionKey, fileVersion)); err != nil {
		return err
	}
	allowed := slices.Concat(s.Names(), options, []string{versionKey})
	for _, pair := range pairs {
		if _, err := s.Find(pair.Name); err == nil && strings.Contains(pair.Name, ".") {
			allowed = append(allowed, pair.Name)
		}
	}
	values, err := root.Fields(allowed...)
	if err != nil {
		return err
	}
	// In sorted order, name.female follows name and so overrides it.
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if fields, err := s.Find(name); err != nil {
			given.Options[name] = values[name]
		} else if err := fields.assignNode(values[name], given); err != nil {
			return err
		}
	}
	return nil
}

// assignNode also takes {female: …, male: …} for a parameter that has both.
func (s Set) assignNode(n *yamlfile.Node, given Given) error {
	if n.Kind != yamlfile.Mapping || len(s) != 2 {
		return s.assign(n, n.Items(), given)
	}
	sexes := []string{"female", "male"}
	values, err := n.Fields(sexes...)
	for i, sex := range sexes {
		if value := values[sex]; value != nil && err == nil {
			err = s[i:i+1].assign(value, value.Items(), given)
		}
	}
	return err
}

func (s Set) assign(whole *yamlfile.Node, items []*yamlfile.Node, given Given) error {
	for _, f := range s {
		if f.List == nil || len(items) == 0 {
			items = []*yamlfile.Node{whole}
		}
		values := make([]float64, len(items))
		for i, item := range items {
			var err error
			if values[i], err = f.Read(item); err != nil {
				return err
			}
		}
		if f.List != nil {
			*f.List = values
		} else {
			*f.Value = values[0]
		}
		if given.where[f.Name] = ""; whole.Line > 0 {
			given.where[f.Name] = whole.Where()
		}
	}
	return nil
}

// List returns the items of a YAML list, or of a flag's text that is separated by commas.
func List(n *yamlfile.Node) []*yamlfile.Node {
	if n == nil || n.Line > 0 {
		return n.Items()
	}
	text, _ := n.Text() // a flag is always a scalar
	var items []*yamlfile.Node
	for item := range strings.SplitSeq(strings.Trim(text, "[]"), ",") {
		items = append(items, yamlfile.FromText(n.File, item))
	}
	return items
}

// Path reads an option that names a file or folder. One in a YAML file is relative to that file.
func Path(n *yamlfile.Node) (string, error) {
	path, err := n.Text()
	switch {
	case err != nil:
		return "", err
	case path == "":
		return "", n.Errorf("the name is empty")
	case n.Line > 0 && !filepath.IsAbs(path):
		path = filepath.Join(filepath.Dir(n.File), path)
	}
	return path, nil
}

// Locate puts the file and line before an error that begins with a parameter's name.
func (g Given) Locate(err error) error {
	if err == nil {
		return nil
	}
	name, _, _ := strings.Cut(err.Error(), ":")
	if where := g.where[name]; where != "" {
		return usererr.New("%s: %w", where, err)
	}
	return err
}

// WriteYAML writes the present values as a parameter file, with their meanings.
func (s Set) WriteYAML(w io.Writer) {
	fmt.Fprintf(w, "%s: %d\n", versionKey, fileVersion)
	for _, name := range s.Names() {
		fields, _ := s.Find(name) // the names are the set's own
		fmt.Fprintf(w, "\n# %s. Default: %s.\n%s: %s\n", fields[0].Meaning, fields[0].Source, name, fields.Text("%v"))
	}
}

// Text is the value of one parameter, for both sexes if it has them, as a YAML file would give it.
func (s Set) Text(format string) string {
	if first, last := s[0].text(format), s[len(s)-1].text(format); first != last {
		return fmt.Sprintf("{female: %s, male: %s}", first, last)
	}
	return s[0].text(format)
}
