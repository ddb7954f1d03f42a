package configs

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hpvmicro/engine"
)

// FormatVersion is the version of a country's folder in edition 1.
const FormatVersion = 1

// NewestFormatVersion is that of later editions. It adds the region and HIV, and its priors are on top of the shared biology.
const NewestFormatVersion = 2

// Country holds everything that the model knows of one country. It survives a round trip through JSON.
type Country struct {
	Name string `json:"name"`
	ISO  string `json:"iso3,omitempty"` // ISO 3166-1 alpha-3

	// Region is one of the biology's, and decides the mix of genotypes.
	Region string `json:"region,omitempty"`
	// HIV is nil where the country has no series. See [Country.HasHIV].
	HIV *HIV `json:"hiv,omitempty"`

	// Doses are its past vaccination, by year, and Programme is nil where it has none. A study takes them only if it asks.
	Doses     []PastDoses `json:"past_doses,omitempty"`
	Programme *Programme  `json:"programme,omitempty"`

	// Like names the country from which the inputs listed in Borrowed came.
	Like     string   `json:"like,omitempty"`
	Borrowed []string `json:"borrowed,omitempty"`
	// StandIns say, by the name of an input that the country lacks, what takes its place. See [Country.Grade].
	StandIns map[string]string `json:"stand_ins,omitempty"`
	// Newest centres the targets on cancer, and the mean of the sets, on the newest observations and not on the median of them all.
	Newest bool `json:"centre_on_newest,omitempty"`

	// Mortality is deaths per person-year, by sex and age band.
	Mortality [engine.Sexes][engine.Bands]float64 `json:"mortality"`
	// Population is the real population, in order of year. See [Country.People].
	Population []PopulationYear `json:"population"`
	// Parameters replace the engine's defaults, and are replaced in turn by those of a set.
	Parameters map[string]float64 `json:"parameters"`
	AgeMixing  *engine.AgeMixing  `json:"age_mixing,omitempty"`
	Costs      Costs              `json:"costs"`
	// Sources say where inputs came from, by the name of the parameter, the cost or the file without its extension.
	Sources map[string]string `json:"sources,omitempty"`

	Targets []Target `json:"targets"`
	// Observations are the data behind the targets. Checks take no part in the fit.
	Observations []Observation `json:"observations,omitempty"`
	Checks       []Observation `json:"checks,omitempty"`

	// Priors are the [DefaultPriors], with the country's own in their place.
	Priors []Prior `json:"priors,omitempty"`
	// Sets are the parameter sets, in order. A country without any has one that is empty.
	Sets []map[string]float64 `json:"sets"`
	// Calibrated says that Sets were fitted to this country, as Calibration records.
	Calibrated  bool            `json:"calibrated"`
	Calibration json.RawMessage `json:"calibration,omitempty"`

	// Edition is the one with which the country was loaded. It is no part of the country's data, and is not stored with them.
	Edition Edition `json:"-"`
	// Biology, where set, replaces the edition's: see [Country.SharedBiology]. It is not stored either.
	Biology *Biology `json:"-"`

	shadowed   string // a folder that has the name of this built-in country
	ofRelease1 bool   // its folder has format version 1
	ownBiology string // a parameter of the natural history for which such a folder has its own prior
}

// Costs are in US dollars.
type Costs struct {
	DeliveryPerDose float64 `json:"delivery_per_dose"` // without the vaccine itself
	CancerEpisode   float64 `json:"cancer_episode"`    // the care of one cancer
	// GDPPerHead is 0 where it is not known.
	GDPPerHead float64 `json:"gdp_per_head,omitempty"`
}

// FitsRelease1 reports whether the country has nothing that release 1 would pass over.
func (c *Country) FitsRelease1() bool {
	return c.HIV == nil && c.Doses == nil && c.Programme == nil && c.StandIns == nil && !c.Newest && c.Costs.GDPPerHead == 0
}

// InputDigest identifies the inputs on which a fit depends: mortality, fixed parameters, age
// mixing, HIV and the targets' ranges.
// A calibration stores it under the key "input_digest".
func (c *Country) InputDigest() string {
	h := sha256.New()
	fmt.Fprintln(h, c.Mortality)
	for _, name := range slices.Sorted(maps.Keys(c.Parameters)) {
		fmt.Fprintln(h, name, c.Parameters[name])
	}
	if c.AgeMixing != nil {
		fmt.Fprintln(h, c.AgeMixing.Stable, c.AgeMixing.Casual)
	}
	if c.HasHIV() {
		fmt.Fprintln(h, *c.HIV)
	}
	targets := make([]string, len(c.Targets))
	for i, t := range c.Targets {
		targets[i] = fmt.Sprintln(t.Measure, t.Group, t.AgeMin, t.AgeMax, t.Lower, t.Central, t.Upper)
	}
	slices.Sort(targets) // sorting the rows in a spreadsheet changes no fit
	fmt.Fprintln(h, targets)
	return fmt.Sprintf("%x", h.Sum(nil))
}

// fitRecord is what a country needs of its calibration.json.
type fitRecord struct {
	InputDigest string `json:"input_digest"`
	Missed      []Miss `json:"missed_targets"`
}

func (c *Country) fitRecord() (record fitRecord) {
	_ = json.Unmarshal(c.Calibration, &record) // a record that is typed by hand need have neither
	return record
}

// IsFitted reports whether the sets were fitted to the inputs as they now are.
func (c *Country) IsFitted() bool {
	digest := c.fitRecord().InputDigest
	return c.Calibrated && (digest == "" || digest == c.InputDigest())
}

// Missed returns the targets that the fit could not meet.
func (c *Country) Missed() []Miss { return c.fitRecord().Missed }

// Warnings returns the labels that every result for this country must carry.
func (c *Country) Warnings() []string {
	var warnings []string
	switch {
	case !c.Calibrated && c.Like != "":
		warnings = append(warnings, fmt.Sprintf("%s is not calibrated: its parameter sets are those of %s, so results do not describe it; run hpvmicro calibrate", c.Name, c.Like))
	case !c.Calibrated:
		warnings = append(warnings, fmt.Sprintf("%s is not calibrated: its parameters were not fitted to its data; run hpvmicro calibrate", c.Name))
	case !c.IsFitted():
		warnings = append(warnings, fmt.Sprintf("%s is not calibrated to its present inputs: mortality, targets, HIV, age mixing or fixed parameters changed after the fit; run hpvmicro calibrate again", c.Name))
	case len(c.Missed()) > 0:
		warnings = append(warnings, fmt.Sprintf("%s could not be fitted to every target: %s", c.Name, describeMisses(c.Missed(), len(c.Sets))))
	}
	if len(c.Borrowed) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s uses inputs borrowed from %s: %s", c.Name, c.Like, strings.Join(c.Borrowed, ", ")))
	}
	if c.shadowed != "" {
		warnings = append(warnings, fmt.Sprintf("this is the built-in %s; for the folder of that name, write ./%s", c.Name, c.shadowed))
	}
	return warnings
}
