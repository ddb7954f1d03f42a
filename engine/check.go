package engine

import (
	"cmp"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/internal/base/usererr"
)

// agentsPerShard sets the number of logical shards, which is a power of two up to mostShards.
const (
	agentsPerShard = 50_000
	mostShards     = 64
)

// Shards returns the number of logical shards, which is the most workers that can share the
// run. It follows from Agents alone.
func (c Config) Shards() int {
	shards := 1
	for shards < mostShards && 2*shards*agentsPerShard <= c.Agents {
		shards *= 2
	}
	return shards
}

// MemoryBytes returns a generous estimate of the run's peak memory.
func (c Config) MemoryBytes() int64 {
	const (
		fixed, perShard, perLayer            = 4 << 20, 256 << 10, 1 << 20
		networkPerPlace                      = 48 // bytes for each ID, with the journal and the mid-year lists
		originsPerPlace                      = 40 // of the cancers, in a survey
		therapyPerPlace                      = 12 // in a scenario with therapeutic vaccines
		estimatorPerLayer, estimatorPerPlace = 3 << 20, 12
	)
	layerPerPlace := int64(48)
	if c.Parameters["reappearance_share"] > 0 { // each waits in the wheel for decades
		layerPerPlace += 24
	}
	demography := agents.Demography{Mortality: c.Mortality}
	if c.HIV != nil { // more infections, and the week of each person's next change
		layerPerPlace += 12
	}
	places, layers := int64(demography.Places(c.Agents)), int64(max(len(c.Scenarios), 1))
	bytes := fixed + places*networkPerPlace + layers*(perLayer+places*layerPerPlace+int64(c.Shards())*perShard)
	for i := range c.Scenarios {
		if c.Scenarios[i].hasTherapy() {
			bytes += places * therapyPerPlace
		}
	}
	if c.Estimate {
		bytes += (layers+1)*estimatorPerLayer + layers*places*estimatorPerPlace
	}
	if c.Survey {
		bytes += places * originsPerPlace
	}
	return bytes
}

func (c Config) burnIn() int {
	if c.BurnIn == 0 {
		return DefaultBurnIn
	}
	return c.BurnIn
}

// Validate returns an error that names the first thing wrong with c.
func (c Config) Validate() error {
	_, err := c.model()
	return err
}

func (c *Config) model() (*model, error) {
	switch {
	case c.Agents < MinAgents || c.Agents > MaxAgents:
		return nil, usererr.New("agents: %d is outside %d to %d", c.Agents, MinAgents, MaxAgents)
	case c.End < c.Start:
		return nil, usererr.New("the end, %d, is before the start, %d", c.End, c.Start)
	case uint(c.End-c.Start) >= MaxYears:
		return nil, usererr.New("%d to %d is more than the limit of %d recorded years", c.Start, c.End, MaxYears)
	case c.BurnIn < 0 || c.BurnIn > MaxYears:
		return nil, usererr.New("burn-in: %d years is outside 1 to %d", c.BurnIn, MaxYears)
	}
	for _, rates := range c.Mortality {
		if !allWithin(rates[:], 0, 52) || rates == [Bands]float64{} {
			return nil, usererr.New("mortality: death rates must be from 0 to 52 a year, and not all 0")
		}
	}
	if mixing := c.AgeMixing; mixing != nil {
		for band := range Bands {
			if !allWithin(mixing.Stable[band][:], 0, 1e100) || !allWithin(mixing.Casual[band][:], 0, 1e100) {
				return nil, usererr.New("age mixing: the row of women aged %d has a weight that is negative or not a number", agents.EntryAge+5*band)
			}
		}
	}
	m, err := newModel(c)
	if err != nil {
		return nil, err
	}
	if m.demography.Places(c.Agents) >= int(agents.Nobody) {
		return nil, usererr.New("lives are too short under this mortality to simulate %d agents; check its unit, or use fewer agents", c.Agents)
	}
	if problem := c.historyProblem(); problem != "" {
		return nil, usererr.New("history: %s", problem)
	}
	for i := range c.Scenarios {
		if problem := cmp.Or(c.Scenarios[i].problem(c.Start, c.HIV != nil), c.Scenarios[i].itemProblem(c.Start, c.End, i == 0)); problem != "" {
			return nil, usererr.New("scenario %d: %s", i+1, problem)
		}
	}
	return m, nil
}

func allWithin(values []float64, low, high float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(v >= low && v <= high) })
}
