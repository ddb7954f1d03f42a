package agents

import "hpvmicro/events"

// NeverHasSex reports whether a woman is one of those who never do.
func (c *Cohorts) NeverHasSex(woman ID) bool {
	return c.LifeDraw(events.ActivityLevel, woman, 1).Below(c.neverSex)
}

// Level draws a person's activity level. Their Traits have it sooner.
func (c *Cohorts) Level(id ID) Level {
	if SexOf(id) == Female && c.NeverHasSex(id) {
		return L2
	}
	if c.even != nil {
		level, _ := c.deal(id)
		return level
	}
	return Level(c.LifeDraw(events.ActivityLevel, id, 0).Choose(c.levels[SexOf(id)][:]))
}

// dealing gives out the levels of one sex by systematic sampling: L3 at even gaps among all entrants, L2 among the rest, and so on.
// Each person's chances are the shares, and no birth cohort has more than its share by luck.
type dealing [Levels]struct{ share, first events.Chance }

func newDealing(shares [Levels]float64, draws events.Stream, sex Sex) (d dealing) {
	left := shares[L0]
	for level := L1; level <= L3; level++ {
		if left += shares[level]; left > 0 {
			d[level].share, d[level].first = events.ChanceOf(shares[level]/left), events.Chance(draws.Draw(ID(sex), uint32(level))>>32)
		}
	}
	return d
}

// deal returns a person's level, and how many of that sex and level entered earlier.
func (c *Cohorts) deal(id ID) (Level, uint32) {
	rank := events.Chance(c.Entered(id)/cycle)*events.Chance(c.first[cycle]/2) + events.Chance(id/2)
	for level := L3; level > L0; level-- {
		d := c.even[SexOf(id)][level]
		place := rank*d.share + d.first
		if (place+d.share)>>32 > place>>32 {
			return level, uint32(place >> 32)
		}
		rank -= place >> 32
	}
	return L0, uint32(rank)
}

// RankInLevel counts those of a person's sex and level who entered earlier. It needs [Demography.Stratified].
func (c *Cohorts) RankInLevel(id ID) uint32 {
	_, rank := c.deal(id)
	return rank
}

// EvenDraw is a draw for life that is spread evenly over those of a person's sex and level. It needs [Demography.Stratified].
// Draws that act together should differ in which, from 0 to below [events.EvenDraws].
func (c *Cohorts) EvenDraw(purpose events.Purpose, rank, index uint32, which int) events.Draw {
	return c.key.Stream(purpose, 0).Draw(Nobody-ID(which), index).Even(rank, which)
}

// Stratified reports whether the population is.
func (c *Cohorts) Stratified() bool { return c.even != nil }
