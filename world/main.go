package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"

	"github.com/spf13/pflag"

	"hpvmicro/configs"
	"hpvmicro/internal/base/atomicfile"
)

func main() {
	work := pflag.String("work", "world-runs", "the folder that keeps the runs, so that a stopped command goes on")
	again := pflag.Bool("again", false, "fit countries whose sets are up to date too")
	pflag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	names := configs.Countries()
	if pflag.NArg() > 1 {
		names = pflag.Args()[1:]
	}
	err := errors.New("say build, fit, check or page")
	switch pflag.Arg(0) {
	case "build":
		err = readWorld().build("configs")
	case "check":
		err = check(ctx, names, "world/checks.csv", *work)
	case "page":
		var all []verdict
		w := readWorld()
		if all, err = w.verdicts(readChecks("world/checks.csv")); err == nil {
			for path, text := range w.reference(all) {
				err = errors.Join(err, atomicfile.WriteFile(path, []byte(text)))
			}
		}
	case "fit":
		err = fit(ctx, names, *again, "configs", *work)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "world:", err)
		os.Exit(1)
	}
}
