package study_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"hpvmicro/study"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// The quick start, made smaller: hpvmicro run examples/quick.yaml --sets 2 --agents 20000 --out DIR --report.
func Example() {
	dir, err := os.MkdirTemp("", "quick")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()

	s, err := study.Load("../examples/quick.yaml", study.Overrides{"sets": "2", "agents": "20000"})
	check(err)
	folder, err := s.Run(context.Background(), dir, study.Options{})
	check(err)
	summary, err := folder.Summary(context.Background(), study.View{})
	check(err)
	averted, err := summary.Outcome("girls", "cases_averted")
	check(err)
	report, err := summary.WriteReport()
	check(err)
	fmt.Println("vaccinating girls averts cancers:", averted.Low > 0, "- see", filepath.Base(report))
	// Output: vaccinating girls averts cancers: true - see report.html
}
