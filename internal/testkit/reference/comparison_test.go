package reference

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/engine"
)

// measure is one column of the output, summed over the recorded years and a group of rows.
type measure struct {
	scenario           int
	column, sex, group string
}

func (m measure) String() string {
	return fmt.Sprintf("scenario %d, %s, %s, %s", m.scenario, m.column, m.sex, m.group)
}

// totals are the measures of one run.
type totals map[measure]float64

// addYears takes every field of a Year's tables, so that a new column is compared too.
func (t totals) addYears(years []*engine.Year) {
	for _, y := range years {
		for _, c := range *y.Steps {
			column := "steps." + c.Pathway + "." + c.Step
			t[measure{y.Scenario, column, "women", "all"}] += float64(c.Entered)
			for result, n := range c.Left {
				t[measure{y.Scenario, column, "women", fmt.Sprint("result ", result)}] += float64(n)
			}
		}
		for sex, name := range [...]string{female: "women", male: "men"} {
			add := func(prefix string, cell any, groups ...string) {
				for field, value := range reflect.ValueOf(cell).Fields() {
					if value.IsZero() {
						continue
					}
					for _, group := range groups {
						t[measure{y.Scenario, prefix + field.Name, name, group}] += value.Convert(reflect.TypeFor[float64]()).Float()
					}
				}
			}
			for band := range engine.Bands {
				ages := ageGroup(entryAge + 5*band)
				for level, cell := range y.Population[sex][band] {
					add("", cell, "all", ages, fmt.Sprint("L", level))
				}
				for g, number := range engine.GenotypeNumbers() {
					add("genotypes.", y.Genotypes[sex][band][g], "all", ages, "HPV "+groupOf(number), fmt.Sprint("type ", number))
					if sex == female {
						add("", struct{ InvasionHazard float64 }{y.InvasionHazard[band][g]}, "all", ages)
						add("", struct{ Reappearances int64 }{y.Reappearances[band][g]}, "all", ages)
					}
				}
				for status, group := range []string{"without HIV", "untreated", "on ART"} {
					add("hiv.", y.HIV[sex][band][status], "all", group, group+", "+ages)
				}
				if sex == female {
					add("", struct{ Undiagnosed int64 }{y.Undiagnosed[band]}, "all", ages)
				}
			}
			for age, cell := range y.Programme[sex] {
				add("", cell, "all", ageGroup(age))
			}
		}
	}
}

func ageGroup(age int) string {
	bounds := []int{0, 10, 15, 20, 30, 45, 60, 75, 120}
	i := slices.IndexFunc(bounds, func(bound int) bool { return bound > age })
	return fmt.Sprintf("ages %d-%d", bounds[i-1], bounds[i]-1)
}

// sumOfYears adds up the cells of each scenario's years, which is quicker than naming each year's.
type sumOfYears []*engine.Year

func (s *sumOfYears) add(y *engine.Year) {
	if y.Scenario == len(*s) {
		*s = append(*s, &engine.Year{Scenario: y.Scenario, Steps: new([]engine.StepCounts)})
	}
	total := (*s)[y.Scenario]
	addInto(reflect.ValueOf(total).Elem(), reflect.ValueOf(y).Elem())
	if y.Steps != nil {
		*total.Steps = append(*total.Steps, *y.Steps...)
	}
}

// addInto adds the int64 and float64 values, which are the counts, and leaves the int keys alone.
func addInto(total, v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			addInto(total.Field(i), v.Field(i))
		}
	case reflect.Array:
		for i := range v.Len() {
			addInto(total.Index(i), v.Index(i))
		}
	case reflect.Int64:
		total.SetInt(total.Int() + v.Int())
	case reflect.Float64:
		total.SetFloat(total.Float() + v.Float())
	}
}

// simulator is the engine or the reference.
type simulator func(t testing.TB, c engine.Config, record func(*engine.Year)) error

func theEngine(t testing.TB, c engine.Config, record func(*engine.Year)) error {
	_, err := engine.Run(t.Context(), c, func(y *engine.Year) error { record(y); return nil })
	return err
}

func theReference(_ testing.TB, c engine.Config, record func(*engine.Year)) error {
	simulate(c, record)
	return nil
}

func replicates(t testing.TB, run simulator, c engine.Config, n int) []totals {
	t.Helper()
	runs := make([]totals, n)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range runs {
		group.Go(func() error {
			c := c
			c.Replicate = i + 1
			var years sumOfYears
			err := run(t, c, years.add)
			runs[i] = totals{}
			runs[i].addYears(years)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	return runs
}

// difference compares the means of one measure.
type difference struct {
	measure
	engine, reference, standardError float64
	// z is the normal deviate with the same tail probability as Student's t.
	z float64
}

func (d difference) String() string {
	return fmt.Sprintf("z = %+.1f: %v: engine %.6g, reference %.6g (%+.1f%%, standard error %.1f%%)",
		d.z, d.measure, d.engine, d.reference, 100*(d.engine/d.reference-1), 100*d.standardError/d.reference)
}

// leastCount is the mean below which a count in both programs is too skewed for a t test.
const leastCount = 10

// rounding is a relative difference that counts as none. Entries have no sampling error, and
// the engine rounds their number in a century to whole pairs.
const rounding = 0.0005

// compare returns the differences, largest first. If the programs simulate the same model
// their runs have the same variance, so the t test pools it.
func compare(engineRuns, referenceRuns []totals) []difference {
	measures := map[measure]bool{}
	for _, run := range slices.Concat(engineRuns, referenceRuns) {
		for m := range run {
			measures[m] = true
		}
	}
	moments := func(runs []totals, m measure) (n, mean, squares float64) {
		var values []float64
		for _, run := range runs {
			values = append(values, run[m])
		}
		mean, variance := stat.MeanVariance(values, nil)
		return float64(len(runs)), mean, variance * float64(len(runs)-1)
	}
	var differences []difference
	for m := range measures {
		n1, mean1, squares1 := moments(engineRuns, m)
		n2, mean2, squares2 := moments(referenceRuns, m)
		if max(mean1, mean2) < leastCount {
			continue
		}
		d := difference{m, mean1, mean2, math.Sqrt((squares1 + squares2) / (n1 + n2 - 2) * (1/n1 + 1/n2)), 0}
		if math.Abs(mean1-mean2) > rounding*mean2 {
			tail := distuv.StudentsT{Sigma: 1, Nu: n1 + n2 - 2}.CDF(-math.Abs(mean1-mean2) / d.standardError)
			d.z = math.Copysign(distuv.UnitNormal.Quantile(tail), mean1-mean2)
		}
		differences = append(differences, d)
	}
	slices.SortFunc(differences, func(a, b difference) int {
		return cmp.Or(cmp.Compare(math.Abs(b.z), math.Abs(a.z)), cmp.Compare(a.measure.String(), b.measure.String()))
	})
	return differences
}

// disagreements are the differences that chance would give, anywhere among them all,
// less than once in 200 comparisons (Bonferroni).
func disagreements(differences []difference) []difference {
	limit := -distuv.UnitNormal.Quantile(0.005 / 2 / float64(len(differences)))
	return slices.DeleteFunc(slices.Clone(differences), func(d difference) bool { return math.Abs(d.z) < limit })
}
