package calibration

import (
	"context"
	"math"
)

const (
	waves = 3 // of exploration, of which the first is a plain Latin hypercube
	// warmWaves replace them where the search starts from another country's sets.
	warmWaves = 2
	// A candidate is given up after so many runs of each stage.
	mostTunings, mostTrials = 6, 3
)

// search is one independent search. It has its own random numbers, emulator and share of the
// sets and the budget, and works in rounds whose runs may go in any order.
type search struct {
	*Calibration
	index          int // from 1
	wanted, budget int
	random         stream

	rounds      int
	evaluations []*evaluation
	found       []*evaluation
}

// part returns the i-th of n shares of a total, from 1.
func part(total, i, n int) int { return (total + n - i) / n }

func (c *Calibration) newSearch(index int) *search {
	s := &c.settings
	return &search{
		Calibration: c, index: index, random: newStream(s.Seed, index),
		wanted: part(s.Sets, index, s.Searches), budget: part(s.Budget, index, s.Searches),
	}
}

func (s *search) finished() bool { return len(s.found) >= s.wanted || len(s.evaluations) >= s.budget }

func (s *search) run(ctx context.Context) error {
	if s.settings.Method == LatinHypercube {
		return s.sample(ctx)
	}
	guide, err := s.explore(ctx)
	if err != nil || s.finished() {
		return err
	}
	return s.refine(ctx, guide)
}

// round evaluates points, as many as the budget allows, or recalls them from the journal.
func (s *search) round(ctx context.Context, points []point, stage func(i int) string) ([]*evaluation, error) {
	batch := make([]*evaluation, min(len(points), s.budget-len(s.evaluations)))
	if len(batch) == 0 {
		return nil, nil
	}
	for i := range batch {
		batch[i] = &evaluation{search: s.index, number: len(s.evaluations) + i + 1, stage: stage(i), parameters: s.space.values(points[i])}
	}
	s.rounds++
	recalled, err := s.recall(s.roundPath(s.index, s.rounds), batch)
	if err != nil {
		return nil, err
	}
	for _, e := range batch[:recalled] {
		s.tracker.note(e)
	}
	err = s.pool.Each(ctx, len(batch)-recalled, func(ctx context.Context, i, _ int, _ func()) error {
		err := s.evaluate(ctx, batch[recalled+i])
		if err == nil {
			s.tracker.note(batch[recalled+i])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if recalled < len(batch) {
		if err := s.writeEvaluations(s.roundPath(s.index, s.rounds), batch); err != nil {
			return nil, err
		}
	}
	s.evaluations = append(s.evaluations, batch...)
	for _, e := range batch {
		if s.accepted(e) && len(s.found) < s.wanted {
			s.found = append(s.found, e)
		}
	}
	return batch, nil
}

func all(stage string) func(int) string { return func(int) string { return stage } }

// sample is the published method: draw from the priors, and keep what fits.
func (s *search) sample(ctx context.Context) error {
	const draws = 100
	for !s.finished() {
		points := s.random.latinHypercube(draws, len(s.space.free))
		batch, err := s.round(ctx, points, all(stageTune))
		if err != nil {
			return err
		}
		var promising []point
		for i, e := range batch {
			if e.stage != stageDebut && s.isNear(observe(s.responses, e)) {
				promising = append(promising, points[i])
			}
		}
		if _, err := s.round(ctx, promising, all(stageAccept)); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) isNear(y []float64) bool {
	for j, r := range s.responses {
		if !r.near.holds(y[j]) {
			return false
		}
	}
	return true
}

// explore learns the emulator in waves. Each wave after the first takes fresh draws from the
// priors, steers them with the emulator so far, and scatters them, so that the next
// regression is local to the sets that fit and still sees every direction.
func (s *search) explore(ctx context.Context) (guide *emulator, err error) {
	dimensions, count := len(s.space.free), waves
	if len(s.warm) > 0 {
		count = warmWaves
	}
	var samples []sample
	for wave := 0; wave < count && !s.finished(); wave++ {
		points := s.random.latinHypercube(dimensions+dimensions/2+15, dimensions)
		for i, z := range points {
			switch {
			case wave > 0:
				points[i] = s.random.jitter(guide.steer(z, nil, drawAims(s.responses, s.random)), 0.3)
			case len(s.warm) > 0:
				points[i] = s.random.jitter(s.space.locate(s.warm[i%len(s.warm)], z), 0.6)
			}
		}
		batch, err := s.round(ctx, points, all(stageExplore))
		if err != nil {
			return nil, err
		}
		for i := range samples {
			samples[i].weight *= 0.7
		}
		for i, e := range batch {
			y := observe(s.responses, e)
			samples = append(samples, sample{points[i], y, s.closeness(y)})
		}
		guide = fitEmulator(s.space, s.responses, samples)
	}
	return guide, nil
}

// closeness weighs a run by how near it came to the aims, since the model is linear only locally.
func (s *search) closeness(y []float64) float64 {
	squares := 0.0
	for j, r := range s.responses {
		excess := r.aim.excess(y[j])
		if math.IsNaN(excess) {
			excess = 3
		}
		squares += excess * excess
	}
	return 1 / (1 + squares/float64(len(y))/(0.4*0.4))
}

// candidate is a draw from the priors on its way to acceptance.
type candidate struct {
	z               point
	aims            []interval
	stage           string
	tunings, trials int
}

// refine gives each set still wanted a candidate of its own. After every run the candidate
// moves as little as the emulator says will mend its misses, so sets stay as far apart as their draws were.
func (s *search) refine(ctx context.Context, guide *emulator) error {
	var candidates []*candidate
	for !s.finished() {
		for _, z := range s.random.latinHypercube(s.wanted-len(s.found)-len(candidates), len(s.space.free)) {
			aims := drawAims(s.responses, s.random)
			candidates = append(candidates, &candidate{z: guide.steer(z, nil, aims), aims: aims, stage: stageTune})
		}
		points := make([]point, len(candidates))
		for i, c := range candidates {
			points[i] = c.z
		}
		batch, err := s.round(ctx, points, func(i int) string { return candidates[i].stage })
		if err != nil {
			return err
		}
		var left []*candidate
		for i, e := range batch {
			if c := candidates[i]; !s.accepted(e) && s.advance(c, e, guide) {
				left = append(left, c)
			}
		}
		candidates = left
	}
	return nil
}

// advance moves a candidate that was not accepted, and reports whether it is worth another run.
func (s *search) advance(c *candidate, e *evaluation, guide *emulator) bool {
	y := observe(s.responses, e)
	c.z = guide.steer(c.z, y, c.aims)
	if c.stage == stageAccept {
		c.trials++
		return c.trials < mostTrials
	}
	c.tunings++
	if s.isNear(y) {
		c.stage = stageAccept
	}
	return c.stage == stageAccept || c.tunings < mostTunings
}
