package analysis

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"hpvmicro/engine"
	"hpvmicro/internal/plan/prevention"
)

const (
	// redraws is how often the scenarios' costs and DALYs are drawn again from their noise.
	redraws = 2000
	// beyondCounting multiplies the variance that a run's events explain, so that a verdict allows for what the noiseRule misses.
	beyondCounting = 2
	// countingFreedom is the weight of that rule against the variance between replicates, in degrees of freedom.
	countingFreedom = 4
)

// runVarianceOf blends the variance from counting with the replicates' sum of squares.
// A few replicates alone would often agree by luck, and many outweigh the counts.
func runVarianceOf(counted, squares, freedom float64) float64 {
	return (countingFreedom*beyondCounting*counted + squares) / (countingFreedom + freedom)
}

// replicateSquares is the sum of squares of a value about each set's mean, with its degrees of freedom.
func replicateSquares(sets []*setTallies, value func(run []totals) float64) (squares, freedom float64) {
	var values []float64
	for _, set := range sets {
		if len(set.runs) < 2 {
			continue
		}
		values = values[:0]
		for _, run := range set.runs {
			values = append(values, value(run))
		}
		squares += stat.Variance(values, nil) * float64(len(values)-1)
		freedom += float64(len(values) - 1)
	}
	return squares, freedom
}

// events holds a scenario's year as the variances that its counts add to a discounted total.
// Scenarios share most of their events, so the variance of a difference is the distance between two of these.
type events struct {
	cases, deaths byAge // of cancers and of DALYs
	mix           mix
	warts         [engine.Sexes]float64
	programmes    [engine.Sexes + 3]float64 // of the cost of each sex's doses, of screening, of therapeutic doses, and of further cancers treated
}

func (a *accounts) eventsOf(y *engine.Year, s, comparator *scenarioYear) (e events) {
	women, discount := &s.counts[engine.Female], s.discount*s.discount
	e.mix = s.mix
	for band, w := range comparator.weights[engine.Female] {
		lost := a.dalysPerDeath(band)
		e.cases[band] = discount * w * w * women.cases[band]
		e.deaths[band] = s.healthDiscount * s.healthDiscount * w * w * women.deaths[band] * lost * lost
	}
	var doses [engine.Sexes]float64
	var screens, therapeutic, treated float64
	for _, n := range &women.furtherTreated {
		treated += floats.Sum(n[:])
	}
	for sex := range engine.Sexes {
		e.warts[sex] = discount * comparator.weights[sex].variance(&s.counts[sex].warts)
		for age := range y.Programme[sex] {
			p := &y.Programme[sex][age]
			doses[sex] += float64(p.Doses)
			screens += float64(p.Screens)
			therapeutic += float64(p.TherapeuticDoses)
		}
	}
	perDose, perScreen := quotient(s.tally[vaccinationCost]-s.tally[therapeuticCost], floats.Sum(doses[:])), quotient(s.tally[screeningCost], screens)
	for sex, n := range doses {
		e.programmes[sex] = perDose * perDose * n
	}
	e.programmes[engine.Sexes] = perScreen * perScreen * screens
	e.programmes[engine.Sexes+1] = quotient(s.tally[therapeuticCost]*s.tally[therapeuticCost], therapeutic)
	e.programmes[engine.Sexes+2] = math.Abs(quotient(s.tally[furtherCareCost]*s.tally[furtherCareCost], treated)) * overWindow(a.study.Years(), a.rule.fresh, s.noise.ofCases)
	return e
}

// pairNoise holds the variances, from counting, of the differences between any two scenarios.
type pairNoise struct {
	cost, dalys []float64 // by [pair]
	// oneDeath is the variance that one death at 50 adds to the DALYs, as a mean over the years.
	oneDeath float64
}

// pair indexes two scenarios, the later one first.
func pair(i, j int) int { return i*(i-1)/2 + j }

func newPairNoise(scenarios int) pairNoise {
	return pairNoise{cost: make([]float64, pair(scenarios, 0)), dalys: make([]float64, pair(scenarios, 0))}
}

func (p *pairNoise) add(other pairNoise) {
	floats.Add(p.cost, other.cost)
	floats.Add(p.dalys, other.dalys)
	p.oneDeath += other.oneDeath
}

// pairDrift is the lasting noise of a difference between two scenarios.
type pairDrift struct{ cases, deaths drift }

// addYear takes one year's events, by scenario.
func (a *accounts) addYear(p *pairNoise, drifts []pairDrift, year []events, comparator *scenarioYear) {
	square := func(x float64) float64 { return x * x }
	costs, disability := &a.study.Catalogue.Costs, &a.study.Catalogue.Disability
	now, asHealth := comparator.year, quotient(comparator.healthDiscount, comparator.discount) // cancers and warts come discounted as costs
	dearestCancer, perWart := max(costs.Care(0).At(now), costs.Care(1).At(now), costs.Care(2).At(now)), costs.Warts.At(now)
	ofCase, ofWarts := asHealth*prevention.YearsWithDisability(disability.OfCase()...), asHealth*prevention.YearsWithDisability(disability.Warts)
	for i := range year {
		for j := range i {
			x, y := &year[i], &year[j]
			noise, d := a.rule.between(x.mix, y.mix), &drifts[pair(i, j)]
			cases, warts := d.cases.add(floats.Distance(x.cases[:], y.cases[:], 1), a.rule.fresh, noise.ofCases), floats.Distance(x.warts[:], y.warts[:], 1)
			deaths := d.deaths.add(floats.Distance(x.deaths[:], y.deaths[:], 1), a.rule.fresh, noise.ofDeaths)
			p.cost[pair(i, j)] += floats.Distance(x.programmes[:], y.programmes[:], 1) + cases*square(dearestCancer) + warts*square(perWart)
			p.dalys[pair(i, j)] += deaths + cases*square(ofCase) + warts*square(ofWarts)
		}
	}
	band := bandOf(50)
	p.oneDeath += overWindow(WindowYears, a.rule.fresh, a.rule.lasting) * square(comparator.weights[engine.Female][band]*a.dalysPerDeath(band)*comparator.healthDiscount) / float64(a.study.Years())
}

// differenceVariances gives the variance of the difference between any two scenarios' means of cost or dalys.
func differenceVariances(sets []*setTallies, q quantity) *mat.SymDense {
	n := len(sets[0].years)
	noise, runs, perRun := newPairNoise(n), 0.0, 0.0
	// Two scenarios with the same course have had the same infections and treatments.
	courses := make([][2]float64, n)
	for _, set := range sets {
		noise.add(set.noise)
		runs += float64(len(set.runs))
		perRun += 1 / float64(len(set.runs)*len(sets)*len(sets))
		for i := range courses {
			t := set.mean(i, allYears)
			courses[i][0] += t[highRiskPrevalence+women] + t[infectionsInMen]
			courses[i][1] += t[treatments] + t[furtherTreated]
		}
	}
	variances := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			counted := noise.cost[pair(i, j)]
			if q == dalys {
				// Where their courses differ, it is luck if no death does.
				if counted = noise.dalys[pair(i, j)]; courses[i] != courses[j] {
					counted += noise.oneDeath / runs
				}
			}
			squares, freedom := replicateSquares(sets, func(run []totals) float64 { return run[i].tallies[allYears][q] - run[j].tallies[allYears][q] })
			variances.SetSym(i, j, perRun*runVarianceOf(counted/runs, squares, freedom))
		}
	}
	return variances
}

// errorsOf turns independent normal draws, a row for each scenario, into errors whose differences have the given variances.
func errorsOf(variances *mat.SymDense, normal *mat.Dense) *mat.Dense {
	n := variances.SymmetricDim()
	covariance := mat.NewSymDense(n, nil) // of the differences from the comparator
	for i := range n {
		for j := range i + 1 {
			covariance.SetSym(i, j, (variances.At(0, i)+variances.At(0, j)-variances.At(i, j))/2)
		}
	}
	var eigen mat.EigenSym
	var vectors, scaled, errors mat.Dense
	if math.IsNaN(finiteOrNaN(mat.Sum(covariance))) || !eigen.Factorize(covariance, true) {
		errors.Scale(math.MaxFloat32, normal) // noise beyond measure settles nothing
		return &errors
	}
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	scaled.Apply(func(_, k int, x float64) float64 { return x * math.Sqrt(max(values[k], 0)) }, &vectors)
	errors.Product(&scaled, vectors.T(), normal)
	// Rounding must not part two scenarios that have the very same events.
	for i := range n {
		for j := range i {
			if variances.At(i, j) == 0 {
				errors.SetRow(i, errors.RawRowView(j))
			}
		}
	}
	return &errors
}

// redraw gives what the options might have come to with other seeds. It always gives the same.
func redraw(options []option, sets []*setTallies) [][]option {
	random := rand.New(rand.NewPCG(1, 1))
	normal := mat.NewDense(len(options), redraws, nil)
	normal.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, normal)
	// Both take the same draws, as a chance cancer costs money and health together.
	costs, lost := errorsOf(differenceVariances(sets, cost), normal), errorsOf(differenceVariances(sets, dalys), normal)
	worlds := make([][]option, redraws)
	for w := range worlds {
		for i, o := range options {
			worlds[w] = append(worlds[w], option{o.name, o.cost + costs.At(i, w), o.effect - lost.At(i, w)})
		}
	}
	return worlds
}
