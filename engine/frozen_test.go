package engine

import (
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"weak"

	"hpvmicro/internal/testkit/testenv"
)

var renew = flag.Bool("renew", false, "rewrite the frozen digests and the generated reference page")

// frozenConfig has made-up death rates and default parameters, so that no change to a country's data moves it.
func frozenConfig(agents int) Config {
	c := Config{Agents: agents, Start: 2025, End: 2034, BurnIn: 30, Seed: 7, Set: 2, Replicate: 3, Parameters: map[string]float64{"screening_ever": 0.3, "invasion": 0.2}}
	for band := range Bands {
		c.Mortality[Female][band] = float64(2+band*band*band/16) / 1000
		c.Mortality[Male][band] = float64(3+band*band*band/14) / 1000
	}
	return c
}

func frozenScenarios() []Scenario {
	leaky := Protection{Years: 3, YearsSD: 1}
	full := Protection{}
	for g := range 7 {
		leaky.Take[g], leaky.Degree[g], full.Take[g], full.Degree[g] = 0.9, 0.7, 1, 1
	}
	vaccine := &Vaccine{Protection: []Protection{leaky, full}, DoseCost: 7}
	hpv := &Test{Name: "hpv", Cost: 5, Positive: [6]float64{0.01, 0.9, 0.9, 0.9, 0.9, 1}, Detects: []int{16, 18, 31}}
	via := &Test{Name: "via", Cost: 1, Positive: [6]float64{0.1, 0.1, 0.5, 0.7, 0.7, 1}}
	var both Scenario
	for year := 2026; year <= 2034; year++ {
		for _, age := range []int{9, 20} {
			both.Vaccination = append(both.Vaccination, VaccineOffer{Year: year, Age: age, Sex: year % 2, Coverage: 0.8, Vaccine: vaccine, LaterDoses: []LaterDose{{26, 0.5}}})
		}
		for m := range 3 {
			both.Screening = append(both.Screening, ScreeningOffer{Year: year, Age: 30 + m, Coverage: 0.7, Pathway: &Pathway{Test: hpv, Triage: via, Loss: 0.1, Management: Management(m)}})
		}
	}
	return []Scenario{{SmearCost: 2}, both}
}

// printAsRelease1 is fmt.Fprint without the fields that were appended later, so that a new count moves no frozen digest.
func printAsRelease1(w io.Writer, v reflect.Value) {
	brackets, n, part := "[]", 0, v.Index
	switch v.Kind() {
	case reflect.Array:
		n = v.Len()
	case reflect.Struct:
		brackets, n, part = "{}", map[string]int{"Year": 7, "PopulationCounts": 19, "GenotypeCounts": 5, "ProgrammeCounts": 8}[v.Type().Name()], v.Field
	default:
		fmt.Fprint(w, v)
		return
	}
	for i := range n {
		fmt.Fprint(w, []string{brackets[:1], " "}[min(i, 1)])
		printAsRelease1(w, part(i))
	}
	fmt.Fprint(w, brackets[1:])
}

func digestOfRun(t *testing.T, c Config) string {
	t.Helper()
	h := sha256.New()
	outcome, err := Run(context.Background(), c, func(y *Year) error {
		printAsRelease1(h, reflect.ValueOf(y).Elem())
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	fmt.Fprint(h, outcome.LostGenotypes, outcome.Demand, outcome.UnmetDemand, outcome.PersonYears, outcome.FirstSex)
	return fmt.Sprintf("%x", h.Sum(nil)[:16])
}

func TestFrozenSeeds(t *testing.T) {
	plain, programmes, sharded := frozenConfig(5_000), frozenConfig(20_000), frozenConfig(200_000)
	programmes.Scenarios, sharded.Scenarios = frozenScenarios(), frozenScenarios()
	sharded.BurnIn = 5
	text := fmt.Sprintf("model version %d\nplain %s\nprogrammes %s\nsharded %s\n",
		ModelVersion, digestOfRun(t, plain), digestOfRun(t, programmes), digestOfRun(t, sharded))
	testenv.MatchFile(t, "testdata/frozen.txt", text, *renew, "Results have moved. If that is meant, raise ModelVersion, run `make renew`, and say why in the commit.")
}

func TestWorkersChangeNothingAndSeedsDo(t *testing.T) {
	c := frozenConfig(400_000)
	c.BurnIn, c.End, c.Scenarios = 2, 2027, frozenScenarios()
	if c.Shards() != 8 {
		t.Fatalf("%d shards, and the test needs 8", c.Shards())
	}
	workers := []int{2, 3, 8}
	if testing.Short() { // under the race detector, an idle worker's spinning is very slow
		c.Agents, c.BurnIn, c.End, workers = 100_000, 1, 2026, workers[:1]
	}
	want := digestOfRun(t, c)
	for _, c.Workers = range workers {
		if got := digestOfRun(t, c); got != want {
			t.Errorf("%d workers give %s, and one gives %s", c.Workers, got, want)
		}
	}

	seen := map[string]bool{}
	for _, key := range [][3]int{{1, 1, 1}, {2, 1, 1}, {1, 2, 1}, {1, 1, 2}} {
		c := frozenConfig(2_000)
		c.Seed, c.Set, c.Replicate = int64(key[0]), key[1], key[2]
		seen[digestOfRun(t, c)] = true
	}
	if len(seen) != 4 {
		t.Errorf("four keys gave %d different runs", len(seen))
	}
}

func TestSurveyChangesNothing(t *testing.T) {
	c := frozenConfig(5_000)
	want := digestOfRun(t, c)
	if c.Survey = true; digestOfRun(t, c) != want {
		t.Error("asking for the survey changed the run")
	}
}

func TestAnOutcomeDoesNotKeepItsSimulation(t *testing.T) {
	c := frozenConfig(MinAgents)
	c.Survey = true
	s, err := newSimulation(c)
	if err != nil {
		t.Fatal(err)
	}
	people := weak.Make(s.people)
	outcome, err := s.run(context.Background(), func(*Year) error { return nil })
	runtime.GC()
	if err != nil || people.Value() != nil || outcome.Survey.InSexWork.Count == 0 {
		t.Errorf("the population is still in memory, or the survey is empty: %v", err)
	}
}

func TestRunStopsWhenAsked(t *testing.T) {
	c := frozenConfig(100_000)
	c.Workers, c.BurnIn = 2, 1
	ctx, cancel := context.WithCancel(context.Background())
	c.Progress = cancel
	if _, err := Run(ctx, c, func(*Year) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation: %v", err)
	}
	c.Progress = nil
	if _, err := Run(context.Background(), c, func(*Year) error { return os.ErrClosed }); !errors.Is(err, os.ErrClosed) {
		t.Errorf("after a failure to record: %v", err)
	}
}

// A fused multiply-add rounds once where other processors round twice, so a single one
// would make results depend on the machine.
func TestNoFusedArithmeticOnARM(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the model for another architecture")
	}
	build := exec.Command("go", "build", "-gcflags=-S", "./...", "../events", "../agents", "../partnerships")
	build.Env = append(os.Environ(), "GOARCH=arm64", "GOOS=linux", "CGO_ENABLED=0")
	listing, err := build.CombinedOutput()
	if err != nil || !strings.Contains(string(listing), "FMULD") {
		t.Fatalf("no assembly listing: %v", err)
	}
	for _, fused := range regexp.MustCompile(`\(\S+\)\s+FN?M(ADD|SUB)[DS]`).FindAllString(string(listing), -1) {
		t.Errorf("wrap the product in float64(): %s", fused)
	}
}
