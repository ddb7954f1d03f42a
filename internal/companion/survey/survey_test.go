package survey

import (
	"fmt"
	"testing"

	"hpvmicro/internal/input/table"
	check "hpvmicro/internal/testkit/companiontest"
)

func TestLayoutsReadAlike(t *testing.T) {
	for _, text := range []string{
		"age_from,age_to,positive,tested\n20,24,3,10\n25,25,4,20\n",
		"Our survey\n\nAge group;Seropositive;N\n25;4;20\n20–24 years;3;10\n30-34;0;0\n",
		"age_from,age_to,positive,tested\n2.0E+01,24.0,3,10\n25,25,4,20\n",
		"age,positive,total,tested\n20-24,3,12,10\n25,4,22,20\n",
		"ages,pos,neg\n20 to 24,3,7\n25,4,16\n",
		"sex,type,age,positive,tested\nF,HPV-16,20-24,3,10\nM,16,20-24,1,10\nwomen,16.0,25,4,20\nF,18,20-24,9,10\n",
	} {
		s, err := Read(check.File(t, "s.csv", text), Selection{Sex: table.Female, Type: "HPV16"})
		check.OK(t, err)
		got := ""
		for _, row := range s.Rows {
			got += fmt.Sprintln(row.Label(), row.Age, row.Positive, row.Tested)
		}
		if got != "20-24 22.5 3 10\n25 25.5 4 20\n" {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestAMissingAgeAtFirstSexGivesAWarning(t *testing.T) {
	cohorts, warnings, err := ReadCohorts(check.File(t, "f.csv", "ages,median\n15-19,\n20-24,17\n25-29,18\n"), "")
	if err != nil || len(cohorts) != 2 || len(warnings) != 1 {
		t.Error(cohorts, warnings, err)
	}
}

func TestBadTablesAreRefusedByName(t *testing.T) {
	const header = "age,positive,tested\n"
	for text, want := range map[string]string{
		header + "20,11,10\n":                          "s.csv:2: more positives than tested: 11 positive of 10",
		header + "20-25,1,10\n25-29,1,10\n":            "s.csv:3: overlapping age groups: 25-29 here and 20-25 on line 2",
		header + "20,1,10\n20,2,10\n":                  "age 20 is also on line 2",
		header + "20-24,1,10\n30.5,1,10\n":             "stands among age groups",
		header + "60+,1,10\n":                          "no upper end",
		header + "-3,1,10\n":                           "s.csv:2: age:",
		header + "20,-1,10\n":                          "not a number of people",
		header + "20,0.4,10\n":                         "s.csv:2: positive:",
		header + "20,,10\n":                            "s.csv:2: positive:",
		header + "20,0,0\n":                            "nobody was tested",
		header:                                         "no rows",
		"age,positive,n,total\n20,1,10,12\n":           `"total" and "n" could each be "tested"`,
		"age,positive\n20,1\n":                         "no column named tested",
		"age_from,positive,tested\n20,1,2\n":           "age_from and age_to",
		"age_from,age_to,positive,tested\n24,20,1,2\n": "ends before it begins",
		"sex," + header + "f,20,1,2\nm,20,1,2\n":       "choose one with --sex",
		"type," + header + "16,20,1,2\n18,20,1,2\n":    "choose one with --type",
	} {
		_, err := Read(check.File(t, "s.csv", text), Selection{})
		check.Refused(t, err, want)
	}
}
