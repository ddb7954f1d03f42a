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

	"hpvmicro/internal/store/arrowfile"
)

func (c *Calibration) roundPath(search, round int) string {
	return filepath.Join(c.dir, searchesFolder, fmt.Sprintf("search-%03d-round-%05d.arrow", search, round))
}

// keyColumns is the number of columns before an evaluation's numbers.
const keyColumns = 4

// columns declares the table of evaluations. Its numbers are in the order of evaluation.numbers.
func (c *Calibration) columns() []arrowfile.Column {
	columns := []arrowfile.Column{
		{Name: "search", Type: arrowfile.Int32, Meaning: "the independent search, from 1"},
		{Name: "evaluation", Type: arrowfile.Int32, Meaning: "its number within the search, from 1"},
		{Name: "stage", Type: arrowfile.String, Meaning: "debut (refused without a run), explore (a small run), tune (a middling one) or accept (a full one)"},
		{Name: "accepted", Type: arrowfile.Int32, Meaning: "1 if the set was accepted"},
	}
	number := func(name, unit, meaning string) {
		columns = append(columns, arrowfile.Column{Name: name, Type: arrowfile.Float64, Unit: unit, Meaning: meaning})
	}
	for _, p := range c.space.free {
		number(p.Name, "", "a fitted parameter")
	}
	for _, t := range c.country.Targets {
		name := strings.NewReplacer(" ", "_", "-", "_", "/", "_").Replace(t.Label())
		number(name, "", fmt.Sprintf("the value of the target %s, whose range is %g to %g; cancers are expected, not counted", t.Label(), t.Lower, t.Upper))
	}
	for _, group := range []string{"16", "18", "hrc", "hrnc", "low_risk"} {
		number("carriers_"+group, "percent", "people who carry a genotype, averaged over the group")
	}
	number("fewest_carriers", "percent", "people who carry the rarest genotype in its worst year")
	number("multiple_infection", "percent", "women of 15-64 with a high-risk genotype who have more than one")
	for i, check := range c.checks {
		number("check_"+strconv.Itoa(i+1), check.Unit, "out of sample: "+check.Label)
	}
	return columns
}

// numbers lists where an evaluation keeps each column's number.
func (e *evaluation) numbers() (numbers []*float64) {
	point := func(values []float64) {
		for i := range values {
			numbers = append(numbers, &values[i])
		}
	}
	point(e.parameters)
	point(e.targets)
	point(e.carriers[:])
	numbers = append(numbers, &e.fewest, &e.multiple)
	point(e.checks)
	return numbers
}

func (c *Calibration) writeEvaluations(path string, evaluations []*evaluation) error {
	metadata := map[string]string{"format_version": strconv.Itoa(FormatVersion), digestKey: c.digestOf(evaluations)}
	return arrowfile.WriteFile(path, c.columns(), metadata, func(w *arrowfile.Writer) error {
		for _, e := range evaluations {
			row := []any{e.search, e.number, e.stage, 0}
			if c.accepted(e) {
				row[3] = 1
			}
			for _, number := range e.numbers() {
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
		for _, number := range e.numbers() {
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
			e := &evaluation{
				search: int(b.Column("search").Int32s[row]), number: int(b.Column("evaluation").Int32s[row]), stage: b.Column("stage").Strings[row],
				parameters: unknown(len(c.space.free)), targets: unknown(len(c.country.Targets)), checks: unknown(len(c.checks)),
			}
			for i, number := range e.numbers() {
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
