package agents

import (
	"testing"

	"pgregory.net/rapid"

	"hpvmicro/events"
	"hpvmicro/internal/testkit/theorytest"
)

// Begin's tables are rounded. So it gives what the plain rule gives for the draw itself, or for one right beside it.
func TestBatchedOnsetIsThePlainRule(t *testing.T) {
	var draws, beside int
	theorytest.Check(t, 40, func(t *rapid.T) {
		rate := rapid.SampledFrom([]float64{0, 0.03, 0.2, 0.7, 1.3, 3, 52})
		factor := rapid.SampledFrom([]float64{0.3, 0.8, 1, 1.5})
		b := briskBiology()
		for _, field := range []*float64{&b.Clearance15[Female], &b.Clearance65[Female], &b.Clearance15[Male], &b.Clearance65[Male], &b.ToCIN1.HPV16} {
			*field = rate.Draw(t, "rate")
		}
		b.StageClearance, b.StageProgression, b.Immunity = factor.Draw(t, "stages"), factor.Draw(t, "stages"), min(rate.Draw(t, "immunity"), 1)
		history, stream := NewNaturalHistory(&b), events.NewKey(rapid.Int64().Draw(t, "seed"), 1, 1).Stream(events.Course, 0)

		onsets := make([]Onset, 20_000)
		for i := range onsets {
			who := stream.Draw(uint32(i), 1)
			onsets[i] = Onset{Draw: stream.Draw(uint32(i), 0), Age: entryAge + events.Week(who.Index(int(cycle))), Sex: Sex(i % 2), Genotype: Genotype(who.Other().Index(Genotypes))}
		}
		history.Begin(onsets)
		for _, o := range onsets {
			gives := func(d events.Draw) bool {
				wait, step := history.FromInfected(o.Sex, o.Genotype, o.Age, 0, d)
				return wait == o.Wait && step == o.Step
			}
			if draws++; gives(o.Draw) {
				continue
			}
			const nudge = 1 << 12 // a millionth, in either half of a draw
			if beside++; !gives(o.Draw+nudge<<32) && !gives(o.Draw-nudge<<32) && !gives(o.Draw+nudge) && !gives(o.Draw-nudge) {
				t.Fatalf("the plain rule does not give %+v", o)
			}
		}
	})
	if t.Logf("%d of %d draws were rounded to the other side of a boundary", beside, draws); beside*10_000 > draws {
		t.Error("that is more than 1 in 10,000")
	}
}
