package main

import (
	"context"
	"fmt"
	"io"

	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/serve"
	"hpvmicro/study"
)

const usualPort = 8618

func serveCommand(ctx context.Context, args []string, stdout, _ io.Writer) error {
	flags := newFlags("serve [flags]",
		"Serve a page on this computer alone, on which you pick a country, build scenarios and watch them run.\n"+
			"It prints the address, and goes on until Ctrl-C. It keeps no results: download what you need.")
	port := flags.Int("port", usualPort, "listen on port `N`, or with 0 on any; without this flag, any serves if the usual one is taken")
	workers := flags.workers()
	flags.after("workers", func() error { return machine.CheckWorkers(*workers) })
	if err := flags.parse(args, stdout, 0, 0); err != nil {
		return err
	}
	listener, err := serve.Listen(*port)
	if err != nil && !flags.Changed("port") {
		listener, err = serve.Listen(0)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(stdout, "Open http://%s/ in your browser. Ctrl-C stops it.\n", listener.Addr())
	return serve.Serve(ctx, listener, study.Options{Workers: *workers, Cache: cacheFolder("", true)})
}
