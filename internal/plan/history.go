package plan

import (
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

const noPastInEdition1 = "edition 1 has no record of any country's vaccination; use a later one, or write the programme out as entries"

func (s *Study) readHistory(node *yamlfile.Node, spared bool) (err error) {
	if s.History, err = prevention.ParseHistory(node, s.Catalogue, s.Start); s.History == nil {
		return err
	}
	h := s.History
	own, err := s.ownEntries(prevention.Programmes{Vaccination: h.Entries}, node)
	if h.Entries = own.Vaccination; err != nil {
		return err
	}
	if h.Reported && s.Edition.Number() == 1 && s.Country.Doses == nil {
		return node.Errorf(noPastInEdition1)
	}
	if !s.HasHIV() && slices.ContainsFunc(h.Entries, func(v prevention.Vaccination) bool { return v.HIV != "" }) {
		p, err := s.withoutHIV(prevention.Programmes{Vaccination: h.Entries}, spared, node.Errorf("HIV is not simulated: %s", s.whyNoHIV()))
		if h.Entries = p.Vaccination; err != nil {
			return err
		}
	}
	if err := h.Check(s.Catalogue, s.Country); err != nil {
		return node.Errorf("%v", err)
	}
	if first := (&engine.Config{Start: s.Start, History: s.Setting().Past}).Settled(); first < s.Start-s.BurnIn {
		return node.Errorf("vaccination begins in %d, before the burn-in; give a burn_in of %d years or more", first, s.Start-first)
	}
	return nil
}

func (s *Study) historyWarnings() []string {
	setting := s.Setting()
	warnings := s.History.Warnings(setting)
	for _, scenario := range s.Scenarios {
		for _, warning := range scenario.Programmes.ContinueWarnings(setting) {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// LeavesOutPast reports whether the country vaccinated before the start, and the study has no history.
func (s *Study) LeavesOutPast() bool {
	c := s.Country
	return s.History == nil && (len(c.Doses) > 0 && c.Doses[0].Year < s.Start || c.Programme != nil && c.Programme.Reported > 0 && c.Programme.Since < s.Start)
}

// HistoryNote says in a line what the study takes of the country's vaccination before the start. It is empty where there is nothing to say.
func (s *Study) HistoryNote() string {
	p := s.Country.Programme
	switch {
	case s.History == nil && p != nil && p.Reported == 0:
		return s.Country.DescribeProgramme()
	case s.History == nil && p != nil:
		return fmt.Sprintf("%s has vaccinated since %d, and this study leaves out any doses before its start; history: reported includes them.", s.Country.Name, p.Since)
	case s.LeavesOutPast():
		return fmt.Sprintf("%s has vaccinated, and this study leaves out those doses; history: reported includes them.", s.Country.Name)
	case s.History == nil:
		return ""
	}
	text := ""
	for _, c := range s.Setting().PastCoverage() {
		text += map[bool]string{true: ", and "}[text != ""] + c.Describe()
	}
	if text == "" {
		return fmt.Sprintf("The history has no doses before %d.", s.Start)
	}
	return fmt.Sprintf("Before %d, the history %s. Those doses are in every scenario, and in no count or cost.", s.Start, text)
}
