package population

import "hpvmicro/configs"

// Demography is a life table and a population size, both held constant.
type Demography struct {
	Name      string             `json:"name"`
	Source    string             `json:"source"`
	Total     [2]float64         `json:"people"`      // people aged 14-84, by sex
	DeathRate [2][Groups]float64 `json:"death_rates"` // per year, by sex and age group

	Edition configs.Edition `json:"-"` // with which a country was loaded; 0 for France
}

// France is the default demography: the death rates of 2005-2010, and the
// population at the start of 2006, taken as 0.8 × 2005 + 0.2 × 2010. Age 14
// counts as a fifth of ages 10-14, and dies at the rate of ages 15-19.
func France() Demography {
	return Demography{
		Name:   "France, 2006",
		Source: "United Nations, World Population Prospects 2019 (CC BY 3.0 IGO)",
		Total:  [2]float64{25649772.36, 23988560.36},
		DeathRate: [2][Groups]float64{
			{0.000192, 0.000257, 0.000299, 0.000420, 0.000694, 0.001146, 0.001869, 0.002772, 0.003732, 0.005133, 0.007369, 0.011816, 0.021416, 0.043131},
			{0.000465, 0.000796, 0.000873, 0.001007, 0.001449, 0.002273, 0.003822, 0.006163, 0.008781, 0.011981, 0.016875, 0.025647, 0.042296, 0.074033},
		},
	}
}
