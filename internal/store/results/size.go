package results

import (
	"math"
	"os"
	"path/filepath"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/plan"
)

// RunBytes estimates the disk that one run takes. Larger counts pack less well, so each table grows with the logarithm of the agents.
func RunBytes(s *plan.Study) int64 {
	const perFile = 8 << 10
	// Bytes for a year of a scenario at 100,000 agents, and what ten times as many add.
	sizes := map[string][2]float64{
		Population: {2700, 800}, Genotypes: {5400, 1900}, HIV: {1400, 350}, Ages: {1400, 450}, Programme: {450, 200}, Pathways: {250, 100}, Estimates: {700, 80}, Supplies: {60, 20},
	}
	if s.HasHIV() {
		sizes[Estimates] = [2]float64{1400, 250}
	}
	bytes := 0.0
	for _, table := range Tables() {
		if size := sizes[table]; WhyNo(table, s) == "" {
			bytes += perFile + float64(s.Years()*len(s.Scenarios))*max(size[0]+size[1]*math.Log10(float64(s.Agents)/1e5), size[0]/3)
		}
	}
	return int64(bytes)
}

// BytesToCome estimates what a study has still to write into dir. It goes by the number of records there, which is quick.
func BytesToCome(dir string, s *plan.Study) int64 {
	records, _ := os.ReadDir(filepath.Join(dir, recordFolder)) // absent until the first run
	return int64(max(s.Sets*s.Replicates-len(records), 0)) * RunBytes(s)
}

// CheckRoom refuses to begin writing more than the disk of dir has free.
func CheckRoom(dir string, bytes int64, condensed bool) error {
	free := machine.FreeDisk(dir)
	if bytes <= free {
		return nil
	}
	remedy := "use fewer countries, sets, replicates, scenarios or years, or another disk"
	if !condensed {
		remedy = "keep: outcomes takes about a third as much, or " + remedy
	}
	return usererr.New("the study needs about %s on the disk of %s, which has %s free; %s", number.Bytes(bytes), dir, number.Bytes(free), remedy)
}
