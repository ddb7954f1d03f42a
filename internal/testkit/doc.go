// Package testkit holds no code. The folders below it have what tests share, and this is the map of the tests. All are seeded, so a result changes
// only when the code does. go test -short leaves out the slow comparisons.
//
// # What is checked, against what, and where
//
//   - Every column of the output: a second, plain simulator (internal/testkit/reference).
//   - Random draws, the event queue: their distributions; a map by week (events/*_theory_test.go).
//   - Ages, CIN, cancer stages: the life table, also after 500 years; matrix exponentials (agents/*_theory_test.go).
//   - First sex, partner choice, partnership rates: the debut curve, Ω, ζ (partnerships/*_theory_test.go).
//   - Transmission, with and without a leaky vaccine: 1 − (1−p)ⁿ (engine/transmission_theory_test.go).
//   - Reappearance, infection from outside, time in CIN3, cancer care, misses that repeat: their distributions (engine/disease_theory_test.go).
//   - An algorithm's branches, losses and waits; therapeutic vaccines; cancer treatment: their probabilities; the comparator's cases and person-years
//     (engine/pathway_theory_test.go).
//   - Random algorithms: all who enter a step leave it, and were sent there (the same).
//   - A programme at zero coverage or efficacy; a management written as steps: the comparator, and the management, to the bit
//     (internal/plan/prevention/algorithm_test.go).
//   - HIV's incidence, ART and survival; the same epidemic in every scenario: its series, and Spectrum's means; the comparator (engine/hiv_test.go).
//   - cohort, and the cancers that a calibration expects: simulated cohorts and counts (agents/*_theory_test.go, calibration).
//   - The estimates, with HIV, screening, therapy and cancer treatment: the counts, under rates that give most women a lesion
//     (engine/estimate_test.go).
//   - A kept burn-in, whole or damaged; replicates added for a precision: the run without it; one unbroken run (the same, and
//     study/precision_test.go).
//   - Stratified draws; the sampler of sets: their shares; a region whose density is known (agents/levels_test.go, calibration/sampler_test.go).
//   - Each batched form: its plain rule (see below).
//   - The whole state every week, also under random and extreme parameters: invariants; a count of heads (engine/invariants_theory_test.go).
//   - Random pairs of programmes: more coverage gives nobody less; a split entry changes no value (internal/plan/prevention/property_test.go).
//   - The coverage that the summary gives each cohort: simulated doses and screens (internal/plan/prevention/coverage_test.go).
//   - How far the network runs ahead changes nothing: going week by week (engine/journal_test.go).
//   - The estimate of memory: the heap of a run (engine/memory_test.go).
//   - The same seed gives the same values: stored digests, renewed by make renew (engine/frozen_test.go).
//
// theorytest.Match takes counts, and their probabilities as a function of one rate. Every count must lie within five standard errors. The same counts
// must fail with that rate 10% higher and 10% lower, so a sample too small to prove anything fails too.
//
// Every built-in country is loaded, compared with what the tables give, and must have sets that were fitted to its inputs. The slower tests run a
// seeded sample of them. HPVMICRO_SAMPLE=7 go test ./calibration draws another. make check-countries runs them all.
//
// # Longer searches
//
// Property tests try the same random cases on every run. For more, over parameters, programmes or batched forms:
//
//	go test ./engine -run AnyValid -rapid.seed 0 -rapid.checks 2000
//	go test ./internal/plan/prevention -run 'Adding|Splitting' -rapid.seed 0 -rapid.checks 3000
//	go test ./engine ./engine/internal/batch ./agents -run Batched -rapid.seed 0 -rapid.checks 1500
//
// The batched form must give the plain rule's states, events and counts to the bit. The tables of agents/onset.go are rounded, so they must give the
// plain rule's answer for the draw, or for one within a millionth of it. Under the last command, 31 of 30 million draws needed the allowance.
//
// The recovery test simulates targets from a known set of edition 1, and gives them ranges of ±12% (±4 points for types in cancers). Sets fitted to
// them must predict six outputs that were held back, within 15%. It frees six parameters; go test ./calibration -run Recovery -full-recovery frees
// all 78, and takes 10 CPU-minutes. Its largest error was 7%, in the prevalence of HPV 16 and 18 at 25-34.
//
// # The guard of release 1
//
//	go test ./cmd/hpvmicro -run Release1
//
// cmd/hpvmicro/testdata/release1 holds what the program at commit e49ecac wrote, with the inputs and the script that made it. Those files are never
// renewed, and neither is configs/edition1: a test holds the digests of both. With each of them, today's build must do this:
//
//   - Results for all five countries: finished, unfinished, and with every study key: verify, finish, summarise, report and export them, with the
//     same values.
//   - A country, a validation, and calibrations, finished and not: load and report them, and find the same sets (on amd64).
//   - The four companions' output: give the same values.
//   - The command behind each folder: go on in that folder, and give its values anew with --edition 1.
//   - Each command's help page: have every flag.
//   - The six public packages, as apidiff describes them: have no incompatible change.
//   - A Go program that uses all six: compile in a module of its own, and print the same.
//
// Simulated values must match to the bit, and computed ones to seven figures. New keys, columns and files are allowed, and prose may change.
//
// # Benchmarks
//
// docs/data/benchmarks.csv has their results. They run on Linux and macOS, and those in Python take flags, as in make bench-scale BENCH_FLAGS=--help.
//
//   - make bench: the engine, with output on, against the reference simulator. It needs Go.
//   - make bench-peer: the built program against HPVsim 2.3.0 and 3.2.1, in speed and in the cost of a precise answer. It needs Python; installs
//     HPVsim in ~/.cache/hpvmicro-bench.
//   - make bench-scale: time and memory against agents, workers, scenarios, screening, HIV, years and runs; the cost of a precise answer against
//     release 1. It needs Python, two idle cores, and git's history.
//   - make check-accuracy: estimates against counts, and stated errors against true ones. It needs Python.
//   - make check-search: the search against grids run in full. It needs Go.
//   - make check-spread: whether fitted intervals hold a known truth. It needs Python.
package testkit
