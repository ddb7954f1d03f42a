GO ?= go
GOLANGCI_LINT ?= golangci-lint
PYTHON ?= $(or $(HPVMICRO_PYTHON),python3)
R ?= R
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: build test race lint bench release clean

# The program, as ./hpvmicro.
build:
	$(GO) build -buildvcs=auto ./cmd/hpvmicro

# Needs Go alone. Tests that use Python or Chromium are skipped where those are absent.
test:
	$(GO) test -timeout 30m ./...

# The Python package and its wheel. PYTHON needs the packages in .ci/requirements.txt.
.PHONY: test-python test-r
test-python:
	$(PYTHON) -m pytest -q

# The R package, through R CMD check. R needs the packages in r/DESCRIPTION.
test-r:
	GO='$(GO)' R='$(R)' .ci/check-r

# The tests that it skips are long, and start no goroutines that the others do not. make test runs them.
race:
	$(GO) test -race -short ./engine -run 'Workers|RunStops'
	$(GO) test -race -short ./internal/compute/machine ./study -skip '^(TestPrecision|Example)'

lint:
	$(GOLANGCI_LINT) run ./...

# The engine against the plain reference simulator.
bench:
	$(GO) test ./internal/testkit/reference -run '^$$' -bench .

# An archive and a wheel for each of PLATFORMS, and their checksums, in dist/. PYTHON= leaves out the wheels.
release:
	GO='$(GO)' PYTHON='$(PYTHON)' .ci/release $(PLATFORMS)

clean:
	rm -rf hpvmicro hpvmicro.exe dist

# Starts a private Slurm on loopback, runs studies through it, and stops it.
.PHONY: test-slurm
test-slurm:
	internal/compute/slurm/testdata/with-cluster $(GO) test ./cmd/hpvmicro -count=1 -run '^TestSlurm'

# Runs the examples for every country into example-runs/, and renews the CSV files in examples/ and the tables of docs/findings.md.
.PHONY: examples
examples:
	$(GO) run ./examples/tables --out example-runs
	$(GO) run ./examples/tables --out example-runs --published --sets 20

# Build every country from world/tables/; fit those whose inputs have changed; and try them on a fresh seed, for docs/reference/countries.md.
# The last two keep their work in world-runs/, and go on where they stopped. WORLD_FLAGS=--again fits them all.
.PHONY: countries fit-countries check-countries
countries:
	$(GO) run ./world build

fit-countries: countries
	$(GO) run -buildvcs=auto ./world fit $(WORLD_FLAGS)
	$(GO) run ./world build

check-countries:
	$(GO) run ./world check
	$(GO) run ./world page

# The built program against HPVsim, and at other sizes. Each takes flags: BENCH_FLAGS=--help.
.PHONY: bench-peer bench-scale
bench-peer: build
	python3 bench/peer.py $(BENCH_FLAGS)

bench-scale: build
	python3 bench/scale.py $(BENCH_FLAGS)

# Whether the estimates and their stated errors are right, and whether a fit's intervals hold a known truth. The second keeps its work in spread-runs/.
.PHONY: check-accuracy check-spread
check-accuracy: build
	python3 bench/accuracy.py $(BENCH_FLAGS)

check-spread: build
	python3 bench/spread.py $(BENCH_FLAGS)

# The search of hpvmicro optimise against eight grids that are run in full, which it keeps in search-runs/.
.PHONY: check-search
check-search:
	$(GO) test ./internal/analysis/search -timeout 1h -v -run WholeGrids -grids '$(CURDIR)/search-runs'

# Rewrites docs/reference/ from the code. renew rewrites the frozen digests too: a commit that moves one says why.
.PHONY: reference renew
reference:
	$(GO) test ./engine ./internal/store/results ./internal/analysis ./cmd/hpvmicro -run '^Test(Parameters|Columns|Measures|Commands)Reference$$' -renew
	$(GO) run ./world page

renew:
	$(GO) test ./engine -run TestFrozenSeeds -renew
	$(MAKE) reference
