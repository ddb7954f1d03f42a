package partnerships

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// listing is a man in a pool. Its top bit says that he has not had sex, so that
// choosing him needs no look at his own record.
type listing uint32

const virgin listing = 1 << 31

func (l listing) man() agents.ID { return agents.ID(l &^ virgin) }

// cell lists the single men of one level and age band, and then the married ones.
type cell [2][]listing

// pools holds the men who can be chosen. Only the serial step writes to them.
type pools struct {
	cells [agents.Levels][menBands]cell
	place []uint32 // each man's position in his list, by ID/2
}

// list returns where a man belongs, or nil if nobody can choose him.
func (p *pools) list(traits agents.Traits, band agents.Band) *[]listing {
	if band >= menBands {
		return nil
	}
	c := &p.cells[traits.Level()][band]
	switch {
	case !traits.Has(agents.Married):
		return &c[0]
	case traits.Level() == agents.L0:
		return nil
	}
	return &c[1]
}

func (p *pools) add(man agents.ID, traits agents.Traits, band agents.Band) {
	if list := p.list(traits, band); list != nil {
		entry := listing(man)
		if !traits.Has(agents.HadSex) {
			entry |= virgin
		}
		p.place[man/2] = uint32(len(*list))
		*list = append(*list, entry)
	}
}

func (p *pools) remove(man agents.ID, traits agents.Traits, band agents.Band) {
	if list := p.list(traits, band); list != nil {
		place, last := p.place[man/2], (*list)[len(*list)-1]
		(*list)[place], p.place[last.man()/2] = last, place
		*list = (*list)[:len(*list)-1]
	}
}

// eligible returns the summed weight of a cell's men, where a married man weighs `married`.
func (c *cell) eligible(married float64) float64 {
	return float64(len(c[0])) + float64(married*float64(len(c[1])))
}

// pick draws one man from a cell that has some weight.
func (c *cell) pick(married float64, d events.Draw) listing {
	list := c[0]
	if d.Other().Uniform()*c.eligible(married) >= float64(len(list)) {
		list = c[1]
	}
	return list[d.Index(len(list))]
}

// match is a chosen man, with his cell.
type match struct {
	listing
	level agents.Level
	band  agents.Band
}

// marriedWeight is the eligibility of a married man of a level; a single man's is 1.
// ok is false where nobody of the level is eligible.
func (n *Network) marriedWeight(kind Kind, level agents.Level) (weight float64, ok bool) {
	switch {
	case kind == Stable:
		return 0, level != agents.L2
	case kind == Paid:
		return 1, true
	case level == agents.L1:
		return n.behaviour.MarriedMenWeight, true
	}
	return 0, true
}

// choose draws a cell in proportion to Ω among the cells that have somebody eligible,
// and a man from it. It reports false if no cell has. contact tells apart a woman's choices in one week.
func (n *Network) choose(woman agents.ID, contact uint32, kind Kind, levels, bands *choice) (match, bool) {
	level, band, ok := n.chooseCell(woman, contact, kind, levels, bands)
	if !ok {
		return match{}, false
	}
	return match{n.chooseInCell(woman, contact, kind, level, band), agents.Level(level), agents.Band(band)}, true
}

// chooseInCell draws evenly, but for unpaid partners under 20. A boy's weight is men_teen_growth^(his whole age), since first
// sex is far commoner at 19 than at 15. Source: ours.
func (n *Network) chooseInCell(woman agents.ID, contact uint32, kind Kind, level, band int) listing {
	c, draws := &n.pools.cells[level][band], n.people.Stream(events.PartnerInCell)
	married, _ := n.marriedWeight(kind, agents.Level(level))
	man := c.pick(married, draws.Draw(woman, contact))
	if n.behaviour.MenTeenGrowth <= 1 || band >= len(n.behaviour.MenYoung) || kind == Paid {
		return man
	}
	// He is kept with his weight over that of the band's oldest. A cell of only the youngest ends the tries.
	const tries, contacts = 32, 256
	for try := uint32(1); try < tries; try++ {
		younger := agents.EntryAge + 5*band + 4 - n.people.Age(man.man()).Years()
		if n.people.Stream(events.BoysAge).Draw(woman, try).Uniform()*n.teenOdds[younger] < 1 {
			break
		}
		man = c.pick(married, draws.Draw(woman, contact+try*contacts))
	}
	return man
}

func (n *Network) chooseCell(woman agents.ID, contact uint32, kind Kind, levels, bands *choice) (level, band int, ok bool) {
	// A few blind draws mostly succeed. Listing the cells gives the same distribution.
	const tries = 3
	draws := n.people.Stream(events.PartnerCell)
	for try := range uint32(tries) {
		d := draws.Draw(woman, contact*(tries+1)+try)
		level, band = levels.Choose(d), bands.Choose(d.Other())
		married, ok := n.marriedWeight(kind, agents.Level(level))
		if ok && n.pools.cells[level][band].hasAnyone(married) && levels.weights[level]*bands.weights[band] > 0 {
			return level, band, true
		}
	}
	var weights [agents.Levels * menBands]float64
	var cells [len(weights)]uint8
	listed := 0
	for level, levelWeight := range levels.weights {
		married, ok := n.marriedWeight(kind, agents.Level(level))
		for band, bandWeight := range bands.weights {
			if ok && bandWeight > 0 && n.pools.cells[level][band].hasAnyone(married) {
				weights[listed], cells[listed] = levelWeight*bandWeight, uint8(level*menBands+band)
				listed++
			}
		}
	}
	i := draws.Draw(woman, contact*(tries+1)+tries).Choose(weights[:listed])
	if i < 0 {
		return 0, 0, false
	}
	return int(cells[i] / menBands), int(cells[i] % menBands), true
}

func (c *cell) hasAnyone(married float64) bool { return len(c[0]) > 0 || married > 0 && len(c[1]) > 0 }

// any draws one of a cell's men, married or single, if it has any.
func (c *cell) any(d events.Draw) (listing, bool) {
	single := len(c[0])
	total := single + len(c[1])
	if total == 0 {
		return 0, false
	}
	i := d.Index(total)
	married := (single - 1 - i) >> 63 // all ones or none
	return c[married&1][i-single&married], true
}
