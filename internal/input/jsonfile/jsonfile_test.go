package jsonfile

import "testing"

func TestWholeNumbersInAnySpelling(t *testing.T) {
	type values struct {
		Agents, Sets int
		Seed         int64
		Share        float64
		Name         string
	}
	var got values
	err := Unmarshal(`{"Agents": 1e+05, "Name": "a \"1.0\" 2.0", "Sets": 2.0, "Seed": -9007199254740993, "Share": 0.25}`, &got)
	if want := (values{100_000, 2, -9007199254740993, 0.25, `a "1.0" 2.0`}); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	if err := Unmarshal(`{"Sets": 2.5}`, &got); err == nil {
		t.Error("2.5 passes for a whole number")
	}
}
