package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkRun is the study of bench/scale.py in one process, for the sake of -cpuprofile.
func BenchmarkRun(b *testing.B) {
	for _, size := range []struct {
		name                  string
		agents                int
		coverages, algorithms []int
	}{{"one", 100_000, nil, nil}, {"four", 100_000, []int{50, 70, 90}, nil}, {"screening", 100_000, nil, []int{2, 4, 7}}, {"million", 1_000_000, nil, nil}} {
		study := fmt.Appendf(nil, "country: nigeria\nend: 2124\nsets: 1\nagents: %d\nscenarios:\n  - name: none\n", size.agents)
		for _, coverage := range size.coverages {
			study = fmt.Appendf(study, "  - {name: girls-%d, vaccination: [{vaccine: nonavalent, sex: female, ages: 9, doses: 2, from: 2025, coverage: %[1]d%%}]}\n", coverage)
		}
		for _, number := range size.algorithms {
			study = fmt.Appendf(study, "  - {name: who-%d, screening: [{algorithm: who-%[1]d, ages: 30-49, every: 5, coverage: 70%%}]}\n", number)
		}
		b.Run(size.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "study.yaml")
			if err := os.WriteFile(path, study, 0o600); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				var stderr bytes.Buffer
				if execute(b.Context(), []string{"run", path, "--out", b.TempDir(), "--workers=1", "--quiet"}, io.Discard, &stderr) != 0 {
					b.Fatal(&stderr)
				}
			}
		})
	}
}

// BenchmarkAgain gives the time that stored runs take to analyse with other prices, and to extend, as shares of a new run whose burn-ins are cached.
func BenchmarkAgain(b *testing.B) {
	const quick = "../../examples/quick.yaml"
	cache, prices := b.TempDir(), filepath.Join(b.TempDir(), "prices.yaml")
	if err := os.WriteFile(prices, []byte("{vaccines: {nonavalent: {price: {2025: 4.5, 2030: 2-4}}}, costs: {delivery: 1-3, wastage: 5%}}"), 0o600); err != nil {
		b.Fatal(err)
	}
	seconds := func(args ...string) float64 {
		var stderr bytes.Buffer
		start := time.Now()
		if execute(b.Context(), args, io.Discard, &stderr) != 0 {
			b.Fatal(&stderr)
		}
		return time.Since(start).Seconds()
	}
	seconds("run", quick, "--out", b.TempDir(), "--cache", cache, "--sets=12")
	run, others := 0.0, map[string]float64{}
	for b.Loop() {
		dir := b.TempDir()
		run += seconds("run", quick, "--out", dir, "--cache", cache)
		others["summary"] += seconds("summary", dir, "--economics", prices)
		others["report"] += seconds("report", dir, "--economics", prices)
		others["export"] += seconds("export", dir, "--economics", prices, "--out", b.TempDir(), "--tables=summary,by_set")
		others["two-more-sets"] += seconds("run", quick, "--out", dir, "--cache", cache, "--sets=12", "--extend")
	}
	for name, took := range others {
		b.ReportMetric(took/run, name+"/run")
	}
}
