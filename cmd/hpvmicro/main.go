// Command hpvmicro simulates HPV transmission, cervical cancer, vaccination and screening.
//
// Results go to standard output, and progress, warnings and errors to standard
// error. The exit status is 0 for success, 1 for a failure and 2 for bad input.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/pflag"

	"hpvmicro/internal/usererr"
)

const (
	exitFailure  = 1
	exitBadInput = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// The first signal lets the command tidy up. A second one ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute runs a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 1 && args[0] == "--version" {
		args = []string{"version"}
	}
	results := &checkedWriter{w: stdout}
	err := dispatch(ctx, "", commands(), args, results, stderr)
	if err == nil || errors.Is(err, pflag.ErrHelp) {
		err = results.err
	}
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(stderr, "hpvmicro: %v\n", err)
	if usererr.Is(err) {
		return exitBadInput
	}
	return exitFailure
}

// checkedWriter remembers a failed write, so that results lost to a full disk do not end in success.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	if c.err == nil {
		c.err = err
	}
	return n, err
}
