package results

import (
	"encoding/json"
	"maps"
	"slices"

	"hpvmicro/calibration"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
)

// matchDigest reports whether the study has the values that its digest was made from. The digest
// is of the study as this program writes it, so the file's layout is of no account.
func (m *Manifest) matchDigest() bool {
	return jsonfile.Restore[calibration.Record](&m.Study.Country.Calibration, func() bool {
		digest, err := m.Study.Digest()
		return err == nil && digest == m.StudyDigest
	})
}

// ReadStudy reads a manifest to simulate its study anew. That study may have been edited, since new
// runs get a digest of their own. The warnings then say so.
func ReadStudy(path string) (m *Manifest, warnings []string, err error) {
	if m, err = readManifest(path); err != nil {
		return nil, nil, err
	}
	if err := checkEdits(path, m); err != nil {
		return nil, nil, usererr.New("%s was edited, and in its study %w", path, err)
	}
	if m.matchDigest() {
		return m, nil, nil
	}
	// The overrides only label the results, and must not say what is not simulated.
	for _, name := range slices.Sorted(maps.Keys(m.Study.Parameters)) {
		for i, set := range m.Study.ParameterSets {
			if value, ok := set[name]; !ok || value != m.Study.Parameters[name] {
				return nil, nil, usererr.New(`%s was edited: "parameters" has %s = %g, but set %d of "parameter_sets", which is what is simulated, does not; override parameters in a study file`,
					path, name, m.Study.Parameters[name], i+1)
			}
		}
	}
	return m, []string{"the study in " + path + ` was edited, so this is a new study and no repeat; its parameters are those in "parameter_sets" alone`}, nil
}

// checkEdits refuses a study that is not read as its text has it.
func checkEdits(path string, m *Manifest) error {
	text, err := textfile.Read(path, maxManifestBytes)
	if err != nil {
		return err
	}
	var given struct{ Study json.RawMessage }
	if err := json.Unmarshal([]byte(text), &given); err != nil {
		return err
	}
	return jsonfile.Misread(given.Study, m.Study)
}
