package configs

import "hpvmicro/engine"

// Standard is a standard population, on which rates of different populations can be compared.
type Standard struct {
	Name  string // as users type it
	Label string // as results print it
	// Weights are by five-year group from 0-4, and sum to 1. The last group is open.
	Weights []float64
}

// Standards returns the standard populations, with the default first.
func Standards() []Standard { return []Standard{WorldFemale2015(), Segi(), WHO()} }

// WorldFemale2015 is the world's women aged 0-99 in 2015 (UN World Population Prospects 2017).
// The threshold for elimination is on this standard.
func WorldFemale2015() Standard {
	return newStandard("world-female-2015", "world female 2015", []float64{
		325427784, 311261708, 295693328, 287186813, 291738430, 299654553, 272347803,
		247167052, 240166897, 226750110, 201602819, 171974961, 150561977, 113117810,
		82266397, 64483618, 42236884, 23476695, 9261319, 2154776,
	})
}

// Segi is the world standard of Segi (1960) as modified by Doll (1966), which GLOBOCAN uses.
func Segi() Standard {
	return newStandard("segi", "Segi world", []float64{
		12000, 10000, 9000, 9000, 8000, 8000, 6000,
		6000, 6000, 6000, 5000, 4000, 4000, 3000,
		2000, 1000, 500, 500,
	})
}

// WHO is the world standard for 2000-2025 of Ahmad et al. (2001).
func WHO() Standard {
	return newStandard("who", "WHO 2000-2025", []float64{
		88569, 86870, 85970, 84670, 82171, 79272, 76073,
		71475, 65877, 60379, 53681, 45484, 37187, 29590,
		22092, 15195, 9097, 4398, 1500, 400, 50,
	})
}

func newStandard(name, label string, counts []float64) Standard {
	total := 0.0
	for _, n := range counts {
		total += n
	}
	for i := range counts {
		counts[i] /= total
	}
	return Standard{Name: name, Label: label, Weights: counts}
}

// Rate returns the standardised rate per 100,000 from events and person-years by the engine's bands.
// Ages 0-9 keep their weight at a rate of 0, as does a group without person-years.
// The bands within the standard's last group are pooled.
func (s Standard) Rate(events, personYears [engine.Bands]float64) float64 {
	var groupEvents, groupTime [AgeGroups]float64
	for band := range engine.Bands {
		group := min(band+childGroups, len(s.Weights)-1)
		groupEvents[group] += events[band]
		groupTime[group] += personYears[band]
	}
	rate := 0.0
	for group, weight := range s.Weights {
		if groupTime[group] > 0 {
			rate += weight * groupEvents[group] / groupTime[group]
		}
	}
	return rate * 100_000
}

// Weight returns the share of the standard aged from ageMin to ageMax inclusive; ageMax may be [NoAge].
// It counts the groups that begin within those ages.
func (s Standard) Weight(ageMin, ageMax int) float64 {
	total := 0.0
	for group, weight := range s.Weights {
		if age := group * groupYears; age >= ageMin && (ageMax == NoAge || age <= ageMax) {
			total += weight
		}
	}
	return total
}
