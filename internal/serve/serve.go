// Package serve is the local page, on which a study is built in a form and watched as it runs.
//
// It lies above package study, as the commands do. A form becomes the text of a study file, and that text is what is run, so the
// file gives the same numbers on the command line. Nothing in a request is ever a path, a key of that file, or markup.
package serve

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/study"
)

const (
	mostRequestBytes = 64 << 10
	mostAnalyses     = 2 // at once
)

// Listen takes a port on the loopback address. With 0 it takes any that is free.
func Listen(port int) (net.Listener, error) {
	if port < 0 || port > 65535 {
		return nil, usererr.New("--port: %d is outside the range 0 to 65535", port)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return nil, fmt.Errorf("cannot use port %d: %w; choose another with --port, or any with --port 0", port, errors.Unwrap(err))
	}
	return listener, nil
}

// Serve answers until ctx ends, and then removes the runs that it made. Of the options it uses Workers and Cache.
func Serve(ctx context.Context, listener net.Listener, options study.Options) error {
	s, err := newServer(ctx, options)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	web := &http.Server{
		Handler: s.handler(), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: mostRequestBytes,
	}
	defer context.AfterFunc(ctx, func() { _ = web.Close() })() // Serve's own error is the one to report
	if err = web.Serve(listener); errors.Is(err, http.ErrServerClosed) {
		err = nil
	}
	return errors.Join(err, s.close())
}

type server struct {
	runner   *runner
	analyses *semaphore.Weighted
}

func newServer(ctx context.Context, options study.Options) (*server, error) {
	root, err := os.MkdirTemp("", "hpvmicro-serve-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a folder for the runs: %w", err)
	}
	return &server{&runner{ctx: ctx, root: root, options: study.Options{Workers: options.Workers, Cache: options.Cache}}, semaphore.NewWeighted(mostAnalyses)}, nil
}

func (s *server) close() error {
	s.runner.stop()
	_ = s.analyses.Acquire(context.Background(), mostAnalyses) // waits for those that still write, and cannot fail
	return os.RemoveAll(s.runner.root)
}

func (s *server) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", endpoint(index))
	mux.HandleFunc("GET /app.js", asset("text/javascript", script))
	mux.HandleFunc("GET /app.css", asset("text/css", style))
	mux.Handle("GET /country", endpoint(country))
	mux.Handle("POST /run", withDraft(s.run))
	mux.Handle("POST /"+studyName, withDraft(studyFile))
	mux.Handle("POST /report.html", withDraft(s.report))
	mux.Handle("POST /results.xlsx", withDraft(s.workbook))
	return guard(mux)
}

// guard keeps out other sites' pages. One whose name was made to lead here still has that name in Host, and any other has it in Origin.
// The port is free, so that a tunnel from another machine works.
func guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
		switch origin := r.Header.Get("Origin"); {
		case !slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, host):
			http.Error(w, "hpvmicro answers only at 127.0.0.1 or localhost", http.StatusForbidden)
		case origin != "" && !strings.EqualFold(origin, "http://"+r.Host):
			http.Error(w, "hpvmicro answers only its own page", http.StatusForbidden)
		case r.ContentLength > mostRequestBytes:
			refuse(w, &http.MaxBytesError{Limit: mostRequestBytes})
		default:
			r.Body = http.MaxBytesReader(w, r.Body, mostRequestBytes)
			next.ServeHTTP(w, r)
		}
	})
}

// endpoint returns an error only before it has written anything.
type endpoint func(http.ResponseWriter, *http.Request) error

func (e endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := e(w, r); err != nil {
		refuse(w, err)
	}
}

func refuse(w http.ResponseWriter, err error) {
	status, answer := http.StatusInternalServerError, &fault{Message: err.Error()}
	if f, ok := errors.AsType[*fault](err); ok {
		status, answer = http.StatusBadRequest, f
	} else if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		status, answer.Message = http.StatusRequestEntityTooLarge, fmt.Sprintf("The request is above the limit of %d bytes.", large.Limit)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(answer) // a page that has gone needs no answer
}

// withDraft reads the request's form, and passes it on if it makes a sound study.
func withDraft(next func(http.ResponseWriter, *http.Request, *draft) error) endpoint {
	return func(w http.ResponseWriter, r *http.Request) error {
		// No other site can send this type without asking first, and it is never told yes.
		if media, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); media != "application/json" {
			return &fault{Message: "The request must be JSON."}
		}
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return err
		}
		var f form
		if err := json.Unmarshal(body, &f); err != nil {
			return &fault{Message: "The request is not the page's form: " + err.Error()}
		}
		d, err := newDraft(f)
		if err != nil {
			return err
		}
		return next(w, r, d)
	}
}
