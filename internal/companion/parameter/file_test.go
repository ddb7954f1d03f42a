package parameter

import (
	"reflect"
	"strings"
	"testing"

	check "hpvmicro/internal/testkit/companiontest"
)

type sample struct {
	share [2]float64
	rates []float64
	steps float64
}

func (s *sample) fields() Set {
	return append(BySex(Field{Name: "share", Range: Share}, &s.share),
		Field{Name: "rates", Range: Range{Max: 10}, List: &s.rates}, Field{Name: "steps", Range: Range{Min: 1, Max: 9, Whole: true}, Value: &s.steps})
}

func TestSourcesOverrideInOrderAndRoundTrip(t *testing.T) {
	var got, again sample
	given, err := got.fields().Load(Sources{
		File:     check.File(t, "p.yaml", "share.male: 0.3\nshare: 80%\nrates: [1, 2]\nsteps: 2\ncountry: benin\n"),
		Settings: []string{"rates=[3, 0.00001]"}, Flags: map[string]string{"country": "india"},
	}, got.fields().Check, "country")
	check.OK(t, err)
	country, _ := given.Options["country"].Text()
	var text strings.Builder
	got.fields().WriteYAML(&text)
	_, err = again.fields().Load(Sources{File: check.File(t, "p.yaml", text.String())}, again.fields().Check)
	check.OK(t, err)
	if want := (sample{[2]float64{0.8, 0.3}, []float64{3, 1e-5}, 2}); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(again, want) || country != "india" {
		t.Errorf("got %v, then %v, in %s", got, again, country)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"steps: 1\nshar: 1":           `did you mean "share"`,
		"share: 80":                   "p.yaml:1: share: 80 is above 1; write 0.8 or 80%",
		"share: {girls: 1}":           `unknown key "girls"`,
		"share: [0.1, 0.2]":           "found a list",
		"rates: [1, 11]":              "11 is outside the range 0 to 10",
		"# nothing":                   "sets nothing",
		"rates:":                      "found nothing",
		"steps: 1.5":                  "not a whole number",
		"novel: 1\nformat_version: 2": "install a newer hpvmicro",
	} {
		_, err := new(sample).fields().Load(Sources{File: check.File(t, "p.yaml", text)}, func() error { return nil })
		check.Refused(t, err, want)
	}
}
