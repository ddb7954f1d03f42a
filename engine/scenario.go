package engine

import "slices"

// Scenario is what is offered on top of today's screening.
//
// Offers go to birth cohorts. The cohort of Age a in Year y is the people who enter
// the model, at their tenth birthday, during the year y − (a − 9). Those of Age 9 get
// the offer as they enter, and older ones in the year's first week, in the order given.
type Scenario struct {
	Vaccination []VaccineOffer
	Screening   []ScreeningOffer
	// SmearCost is the US dollars of one smear in today's screening.
	SmearCost float64
	// OneVisit makes a woman's screens of one week a single visit: each test and loss has its own draw,
	// and she has one colposcopy and one treatment at most. Set it wherever offers can meet. Without it, as
	// in release 1, those screens share their draws, and each can lead to a treatment. An offer with a Course, or
	// with an Algorithm that is not a Pathway's, implies it.
	OneVisit bool
	// End, where not 0, is the last year that is simulated and recorded of a scenario other than the first.
	End int
	// CancerTreatment raises the share of cancers that are treated. Of two that reach a woman, the higher holds.
	CancerTreatment []CancerTreatment
	// Items are counted in [Year.Supplies]. A vaccine offer or a test names one by its place here, from 1, as SmearItem does for today's smears.
	Items     []Item
	SmearItem int
}

// CancerTreatment is the share of one year's diagnosed cancers that are treated. It never falls below the parameter cancer_treated.
type CancerTreatment struct {
	Year     int
	Coverage float64
	HIV      HIVGroup
}

// offers lists every kind of programme, in the order in which a week's offers are made.
func (s *Scenario) offers() []offer { return slices.Concat(listed(s.Vaccination), listed(s.Screening)) }

// VaccineOffer is one offer of a course to one cohort of one sex.
type VaccineOffer struct {
	Year, Age int
	Sex       int     // Female or Male
	Coverage  float64 // acceptance is a draw keyed by person, dose and Age
	Vaccine   *Vaccine
	// Everyone also offers the first dose to people who have had doses before.
	Everyone bool
	// LaterDoses follow for those who took the dose before, until a person has had
	// 1 + len(LaterDoses) doses in all.
	LaterDoses []LaterDose
	// DrawAge, where not 0, keys acceptance in place of Age. The offer then reaches the same people as
	// one made at that age, and further people only as far as its Coverage is higher.
	DrawAge int
	// HIV limits the first dose to a group. Later ones follow whatever the status is by then.
	HIV HIVGroup
	// NewSince, where not 0, leaves out those who were on ART that many years before, and so had an earlier offer.
	NewSince int
	// Item, where not 0, is that of its doses: see [Scenario.Items].
	Item int
}

// LaterDose is a second or third dose of a course.
type LaterDose struct {
	DelayWeeks int     // since the dose before; at least 1
	Coverage   float64 // share of those who took the dose before
}

// Vaccine is a product. Offers of one product should share one pointer.
type Vaccine struct {
	// Protection is by the number of doses that a person has had, from one.
	// The last element holds for any more. Doses of another product count for the
	// genotypes against which its full course does at least as much.
	Protection []Protection
	DoseCost   float64 // US dollars, with delivery
	// Therapeutic, where set, takes the place of Protection. The vaccine is then for women only. Its doses have
	// their own record and draws of acceptance, and do not make a woman vaccinated.
	Therapeutic *Therapeutic
}

// Therapeutic is what a vaccine does to the infections that a woman has.
type Therapeutic struct {
	// Clears is the share of infections that end: by the number of its doses that she has had, from one; by genotype, of which only
	// the high-risk ones count; and by the infection's grade of CIN, or 0 for none. The last element holds for any more doses.
	Clears [][Genotypes][4]float64
	// Immunity is the share of the cured who are then immune to that genotype for life.
	Immunity float64
	// LostWithHIV is the share of Clears that HIV takes away, treated or not.
	LostWithHIV float64
}

// Protection is what a number of doses gives. Arrays follow [GenotypeNumbers].
type Protection struct {
	// Take is the share who respond. One draw per person serves every genotype and dose.
	Take [Genotypes]float64
	// Degree is the cut in a responder's risk per act.
	Degree [Genotypes]float64
	// Years is the mean duration since the last dose; 0 means lifelong.
	Years float64
	// YearsSD above 0 draws each person's duration from a normal distribution, cut off at 0.
	YearsSD float64
	// Exponential draws each person's duration from an exponential distribution instead.
	Exponential bool
	// LostWithHIV is the share of responders who have no protection once they have HIV, treated or not.
	LostWithHIV float64
	// YearsWithHIV, where not 0, is the longest that protection lasts with HIV: from the last dose, or from getting HIV if that is later.
	YearsWithHIV float64
}

// ScreeningOffer is one round of screening for the women of one cohort.
type ScreeningOffer struct {
	Year, Age int
	Coverage  float64 // share of all women
	// Independent draws attendance afresh for this Age. Otherwise one draw holds for life.
	Independent bool
	Pathway     *Pathway
	// Draw, where not 0, names the draw of attendance, in place of the one that Independent chooses.
	Draw int
	// Except lists women who are left out.
	Except *Attenders
	// HIV and NewSince are as in a [VaccineOffer].
	HIV      HIVGroup
	NewSince int
	// Algorithm, where set, takes the place of Pathway.
	Algorithm *Algorithm
	// Vaccinated limits the offer by a woman's prophylactic doses before she comes.
	Vaccinated VaccineGroup
	// Course, where set, is offered to those who attend. Its Coverage is a share of them, and its Year, Sex, HIV and NewSince are not read.
	Course *VaccineOffer
}

// VaccineGroup says whom a round of screening is for.
type VaccineGroup uint8

// The groups.
const (
	AnyVaccineStatus VaccineGroup = iota
	OnlyVaccinated
	OnlyUnvaccinated
)

// Attenders is a list of groups of women. Each holds those who would attend an offer with that
// draw and coverage. Draw 0 is the one that holds for life, and an independent offer's is its Age.
type Attenders struct {
	Draw     int // below 8192
	Coverage float64
	Next     *Attenders
}

// Pathway is a test and what follows a positive result: a short way to write the commonest kinds of [Algorithm].
type Pathway struct {
	Test       *Test
	Triage     *Test   // nil for none; only women positive on both go on
	Loss       float64 // share of women positive on Test who get nothing more
	Management Management
	// Treatment is nil for that of today's screening, which the parameters give.
	Treatment *Treatment
}

// Treatment is a way to treat precancer.
type Treatment struct {
	Failure   float64 // probability that it changes nothing
	Clearance float64 // probability that, where it removes the lesions, it removes the infections too
	Immunity  float64 // probability that she is then immune to those genotypes for life
	Excises   bool    // it counts as an excision, and otherwise as an ablation
}

// Management is what happens to a woman who screens positive.
type Management int

// The ways to manage a positive result. Under each, a cancer that is found is diagnosed.
const (
	// Treat treats her at once.
	Treat Management = iota
	// Colposcopy treats her if colposcopy finds CIN2 or worse.
	Colposcopy
	// CytologyGuideline reads a smear by the published table, ignoring Test.Positive
	// and Triage: low-grade results are repeated after a year, and others go to colposcopy.
	CytologyGuideline
)

// Test is a screening test.
type Test struct {
	Name string  // keys the draws of its results
	Cost float64 // US dollars
	Item int     // or 0: see [Scenario.Items]
	// Positive is the probability of a positive result by the woman's worst state:
	// no infection, infection only, CIN1, CIN2, CIN3, cancer.
	Positive [6]float64
	// Detects lists the genotypes that the test looks for. A woman who carries none of
	// them counts as having no infection. Empty means that the test looks at the
	// cervix, and all high-risk genotypes count.
	Detects []int
	// Consistency is the share of women in whom the test reads a lesion or a cancer alike every time, so that its
	// misses repeat. It leaves Positive true of a first test.
	Consistency float64
}
