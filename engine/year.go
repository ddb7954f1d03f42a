package engine

import "hpvmicro/agents"

// The dimensions of a [Year].
const (
	Sexes     = agents.Sexes
	Bands     = agents.Bands // five-year age bands: 10-14, ..., 95-99, 100+
	Levels    = agents.Levels
	Genotypes = agents.Genotypes
	// Ages bounds the single years of age that index [Year.Programme].
	Ages = agents.MaxAge + 1
)

// The sexes, as indices.
const (
	Female = int(agents.Female)
	Male   = int(agents.Male)
)

// GenotypeNumbers returns the HPV type at each genotype index.
func GenotypeNumbers() [Genotypes]int { return agents.GenotypeNumbers() }

// Year holds one scenario's counts of simulated people for one recorded year.
// Stocks are counted at mid-year. Flows are summed over the year, at the age when they happened.
type Year struct {
	Scenario int // index into Config.Scenarios
	Year     int

	Population [Sexes][Bands][Levels]PopulationCounts
	Genotypes  [Sexes][Bands][Genotypes]GenotypeCounts
	// Programme is by the cohort's age as [Scenario] defines it, from 9.
	// It includes today's screening.
	Programme [Sexes][Ages]ProgrammeCounts

	// MultipleHighRisk is the women with two or more high-risk genotypes at mid-year, by band.
	MultipleHighRisk [Bands]int64

	// InvasionHazard sums, over women without cancer at mid-year, the yearly rate at which
	// their CIN3 invades, by band and genotype. Its mean is that of the year's new
	// cancers, with less noise.
	InvasionHazard [Bands][Genotypes]float64

	// Reappearances are women's cleared infections that came back, by band and genotype. They are not among the new infections.
	Reappearances [Bands][Genotypes]int64
	// Undiagnosed is the women with a cancer that is not yet diagnosed at mid-year, by band.
	Undiagnosed [Bands]int64

	// HIV is by status, and is all 0 where HIV is not simulated.
	HIV [Sexes][Bands][HIVStatuses]HIVCounts

	// Steps has the cells that are not all 0, for the algorithms that have a name. It is nil where none has.
	// It is a pointer so that a Year stays comparable, and each year has its own.
	Steps *[]StepCounts
	// Supplies likewise has those of the scenario's items.
	Supplies *[]SupplyCounts

	// Expected holds the cancers that the run's infections lead to on average, by band and HIV status, and ExpectedInvasions the
	// new cancers by genotype. They have the means of the counts, with far less noise, and can be below 0. They need [Config.Estimate].
	Expected          [Bands][HIVStatuses]ExpectedCancers
	ExpectedInvasions [Bands][Genotypes]float64
}

// ExpectedCancers is one cell of the table of estimates. Its stages are those at diagnosis: local, regional and distant.
type ExpectedCancers struct {
	Cases, Deaths               float64
	CasesByStage, DeathsByStage [agents.Stages]float64
	// Treated is part of Cases, and FurtherTreated the part of that which only a programme treats.
	Treated        float64
	FurtherTreated [agents.Stages]float64
}

// HIVCounts is one cell of the HIV table. Each column sums over the statuses to that of the population table.
type HIVCounts struct {
	Alive, HPVHighRisk, CIN2, CIN3 int64 // stocks
	PersonYears                    float64
	CancerCases, CancerDeaths      int64
	PersonYearsGained              float64
}

// PopulationCounts is one cell of the population table.
type PopulationCounts struct {
	// Stocks.
	Alive, EverHadSex, InStablePartnership, InSexWork int64
	HPVHighRisk, HPV1618, CIN1, CIN2, CIN3            int64
	Vaccinated                                        int64

	// Flows.
	PersonYears                                              float64
	Entries, OtherDeaths                                     int64
	StablePartnerships, CasualPartnerships, PaidPartnerships int64
	CancerCases, CancerDeaths, WartCases                     int64

	// HPVHighRiskMultiple is a stock: those with two or more high-risk genotypes.
	HPVHighRiskMultiple int64
	// These are CancerCases by the stage at diagnosis.
	CancerCasesLocal, CancerCasesRegional, CancerCasesDistant int64
	// These are CancerDeaths by the stage at diagnosis.
	CancerDeathsLocal, CancerDeathsRegional, CancerDeathsDistant int64
	// CancerCasesTreated is the part of CancerCases that are treated, by today's care or by a programme.
	CancerCasesTreated int64
	// PersonYearsGained is the part of PersonYears that women live only because a programme treated their cancer.
	PersonYearsGained float64
}

// GenotypeCounts is one cell of the genotype table.
type GenotypeCounts struct {
	Infected, Immune        int64 // stocks
	Infections, CancerCases int64 // flows
	// VaccinatedInfections is the part of Infections in people who have had a dose.
	VaccinatedInfections int64
}

// ProgrammeCounts is one cell of the programme table. All are flows.
type ProgrammeCounts struct {
	FirstDoses, Doses                 int64
	Screens, Colposcopies, Treatments int64 // Screens counts repeat smears, but no triage tests
	TriageTests                       int64
	// VaccineCost and TestCost are the US dollars of the doses, and of the screens and triage tests.
	VaccineCost, TestCost float64

	Visits int64 // for screening and all that follows it
	// Ablations and Excisions add up to Treatments, and TreatmentsWithoutCIN2 are those of women with no CIN2 or worse.
	Ablations, Excisions, TreatmentsWithoutCIN2 int64
	// TherapeuticDoses and their cost are no part of Doses and VaccineCost.
	TherapeuticDoses int64
	TherapeuticCost  float64
	// These are the cancers that a programme treats and today's care would not, by stage. They go by the woman's own age.
	CancersTreatedLocal, CancersTreatedRegional, CancersTreatedDistant int64
}
