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
	"runtime"
	"strings"
	"syscall"
	"time"

	"hpvmicro/study"

	"github.com/spf13/pflag"
)

const (
	exitFailure  = 1
	exitBadInput = 2
)

// grace is how long a command has to tidy up after a signal.
const grace = 15 * time.Second

func main() {
	signal.Ignore(syscall.SIGPIPE) // a reader that has seen enough, such as head, must not stop the work
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // under nohup it must stay ignored
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() {
		stop() // a second signal ends the process at once
		time.Sleep(grace)
		fmt.Fprintln(os.Stderr, "hpvmicro: interrupted")
		os.Exit(exitFailure)
	})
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
	message := err.Error()
	if errors.Is(err, context.Canceled) {
		message = strings.Replace(message, context.Canceled.Error(), "interrupted", 1)
	}
	fmt.Fprintln(stderr, "hpvmicro:", message)
	if study.IsBadInput(err) {
		return exitBadInput
	}
	return exitFailure
}

// checkedWriter keeps a failed write from the command, which still has its files to write. It
// remembers the failure, so that results lost to a full disk do not end in success.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (int, error) {
	if _, err := c.w.Write(p); c.err == nil && !isClosedPipe(err) {
		c.err = err
	}
	return len(p), nil
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // on Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
