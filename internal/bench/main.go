// Command bench measures focount as a whole process, beside the peers that are
// installed: clingo, SQLite and a model counter. It makes its own inputs, fails
// if any two answers differ, and prints Markdown tables.
//
//	go run ./internal/bench [-focount BINARY] [-limit 60s] [peers] [cores] [growth]
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

type bench struct {
	focount   string
	directory string
	limit     time.Duration
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	var b bench
	flag.StringVar(&b.focount, "focount", "", "the binary to measure; by default it is built from this checkout")
	flag.DurationVar(&b.limit, "limit", time.Minute, "when to give up on one run")
	flag.Parse()
	if b.directory, err = os.MkdirTemp("", "focount-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.directory)) }()
	if b.focount == "" {
		b.focount = filepath.Join(b.directory, "focount.exe")
		if output, err := exec.Command("go", "build", "-o", b.focount, "github.com/focount/focount/cmd/focount").CombinedOutput(); err != nil {
			return fmt.Errorf("building focount: %w\n%s", err, output)
		}
	}
	tables := map[string]func() error{"peers": b.peers, "cores": b.cores, "growth": b.growth}
	wanted := flag.Args()
	if len(wanted) == 0 {
		wanted = []string{"peers", "cores", "growth"}
	}
	fmt.Printf("%s/%s, %d cores, %s\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	for _, name := range wanted {
		if tables[name] == nil {
			return fmt.Errorf("no table %q: there are peers, cores and growth", name)
		}
		if err := tables[name](); err != nil {
			return err
		}
	}
	return nil
}
