package calibration

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/store/arrowfile"
)

func (c *Calibration) roundPath(search, round int) string {
	return filepath.Join(c.dir, searchesFolder, fmt.Sprintf("search-%03d-round-%05d.arrow", search, round))
}

// keyColumns is the number of columns before an evaluation's numbers.
const keyColumns = 4

// columns declares the table of evaluations.
func (c *Calibration) columns() []arrowfile.Column {
	columns := []arrowfile.Column{
		{Name: "search", Type: arrowfile.Int32, Meaning: "the independent search, from 1"},
		{Name: "evaluation", Type: arrowfile.Int32, Meaning: "its number within the search, from 1"},
		{Name: "stage", Type: arrowfile.String, Meaning: "debut (refused without a run), explore (a small run), tune (a middling one), accept (a full one), or settle (a full one that need not meet the evidence)"},
		{Name: "accepted", Type: arrowfile.Int32, Meaning: "1 if the set was accepted"},
	}
	plain := strings.NewReplacer(", ", "_", " ", "_", "-", "_", "/", "_")
	c.eachNumber(c.newEvaluation(), func(_ *float64, unit, meaning string, name ...any) {
		columns = append(columns, arrowfile.Column{Name: plain.Replace(fmt.Sprint(name...)), Type: arrowfile.Float64, Unit: unit, Meaning: meaning})
	})
	return columns
}

// numbers lists where an evaluation keeps each column's number.
func (c *Calibration) numbers(e *evaluation) (numbers []*float64) {
	c.eachNumber(e, func(number *float64, _, _ string, _ ...any) { numbers = append(numbers, number) })
	return numbers
}

// eachNumber visits an evaluation's numbers in the order of their columns.
func (c *Calibration) eachNumber(e *evaluation, visit func(number *float64, unit, meaning string, name ...any)) {
	for i, p := range c.space.free {
		prefix := ""
		if owner := c.space.owner[i]; owner != everyone {
			prefix = c.members[owner].prefix
		}
		visit(&e.parameters[i], "", "a fitted parameter", prefix, p.Name)
	}
	const inRange = "the value of %s, whose range is %g to %g; cancers are expected, not counted"
	for i, row := range c.cohorts {
		visit(&e.cohorts[i], row.Unit, fmt.Sprintf(inRange, row.Label(), row.Lower, row.Upper), row.Label())
	}
	for _, m := range c.members {
		o := m.of(e)
		for i, t := range m.country.Targets {
			visit(&o.targets[i], "", fmt.Sprintf(inRange, "the target "+t.Label(), t.Lower, t.Upper), m.prefix, t.Label())
		}
		for i, group := range []string{"16", "18", "hrc", "hrnc", "low_risk"} {
			visit(&o.carriers[i], "percent", "people who carry a genotype, averaged over the group", m.prefix, "carriers_", group)
		}
		visit(&o.fewest, "percent", "people who carry the rarest genotype in its worst year", m.prefix, "fewest_carriers")
		visit(&o.multiple, "percent", "women of 15-64 with a high-risk genotype who have more than one", m.prefix, "multiple_infection")
		for i, check := range m.checks {
			visit(&o.checks[i], check.Unit, "out of sample: "+check.Label, m.prefix, "check_", i+1)
		}
		for i, b := range m.bounds {
			visit(&o.bounds[i], b.Unit, fmt.Sprintf(inRange, b.Label, b.Lower, b.Upper), m.prefix, b.Label)
		}
		for g := 0; g < len(o.types.cancers) && c.fitsBiology(); g++ {
			number := engine.GenotypeNumbers()[g]
			visit(&o.types.prevalence[g], "ratio", "the type's prevalence in women of 15-64, over HPV16's", m.prefix, "prevalence_", number)
			visit(&o.types.cancers[g], "ratio", "the type's cancers, over HPV16's", m.prefix, "cancers_", number)
			visit(&o.types.infections[g], "percent", "the type's share of women's new high-risk infections", m.prefix, "infections_", number)
			visit(&o.types.cin2[g], "percent", "the type's share of new CIN2, in the first country", m.prefix, "cin2_", number)
		}
	}
	if c.biology != nil && !c.fitsBiology() {
		visit(new(float64(e.slot%len(c.biology.Sets)+1)), "number", "the set of the shared biology", "biology_set")
	}
}

func (c *Calibration) writeEvaluations(path string, evaluations []*evaluation) error {
	metadata := map[string]string{"format_version": strconv.Itoa(FormatVersion), digestKey: c.digestOf(evaluations)}
	return arrowfile.WriteFile(path, c.columns(), metadata, func(w *arrowfile.Writer) error {
		for _, e := range evaluations {
			row := []any{e.search, e.number, e.stage, 0}
			if c.accepted(e) {
				row[3] = 1
			}
			for _, number := range c.numbers(e) {
				row = append(row, *number)
			}
			if err := w.Append(row...); err != nil {
				return err
			}
		}
		return nil
	})
}

// digestOf covers the evaluations' values, and the calibration that they are of.
func (c *Calibration) digestOf(evaluations []*evaluation) string {
	h := sha256.New()
	id := c.identity()
	fmt.Fprint(h, digest(id.ModelVersion, id.Settings, id.Inputs))
	var row []byte
	for _, e := range evaluations {
		row = fmt.Appendln(row[:0], e.search, e.number, e.stage)
		for _, number := range c.numbers(e) {
			row = binary.LittleEndian.AppendUint64(row, math.Float64bits(*number))
		}
		h.Write(row)
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}

// recall fills in the first evaluations of a round from the journal, and returns how many.
// The search is deterministic, so going through it again with these is how it resumes.
func (c *Calibration) recall(path string, batch []*evaluation) (recalled int, err error) {
	stored, err := c.readRound(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, arrowfile.ErrDamaged) || errors.Is(err, arrowfile.ErrUnsupported) {
		return 0, nil // the round is done again
	} else if err != nil {
		return 0, fmt.Errorf("cannot resume: %w", err)
	}
	for ; recalled < min(len(stored), len(batch)); recalled++ {
		if !slices.Equal(stored[recalled].parameters, batch[recalled].parameters) {
			return 0, fmt.Errorf("cannot resume from %s: it holds other sets than this program draws; delete it if it was damaged, or calibrate into a new folder", path)
		}
		stored[recalled].slot = batch[recalled].slot
		*batch[recalled] = *stored[recalled]
	}
	return recalled, nil
}

// readRound checks a round against its digest, unless it is from before digests.
func (c *Calibration) readRound(path string) (stored []*evaluation, err error) {
	metadata, err := arrowfile.Read(path, func(b arrowfile.Batch) error {
		if !slices.EqualFunc(b, c.columns(), func(v arrowfile.Vector, c arrowfile.Column) bool { return v.Name == c.Name && v.Type == c.Type }) {
			return arrowfile.ErrDamaged
		}
		for row := range b.Len() {
			e := c.newEvaluation()
			e.search, e.number, e.stage = int(b.Column("search").Int32s[row]), int(b.Column("evaluation").Int32s[row]), b.Column("stage").Strings[row]
			if slot := b.Column("biology_set"); slot != nil {
				e.slot = int(slot.Number(row)) - 1
			}
			for i, number := range c.numbers(e) {
				*number = b[keyColumns+i].Number(row)
			}
			stored = append(stored, e)
		}
		return nil
	})
	if written, ok := metadata[digestKey]; ok && written != c.digestOf(stored) {
		return nil, arrowfile.ErrDamaged
	}
	return stored, err
}
