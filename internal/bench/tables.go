package main

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
)

func printHeader(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat(" --- |", len(columns)))
}

// job is a command of focount on a graph.
type job struct {
	command string
	input
}

func (b *bench) count(j job, options ...string) (measurement, error) {
	file, err := b.writePACE(j.make())
	if err != nil {
		return measurement{}, err
	}
	return b.measure(b.focount, append(append(strings.Fields(j.command), options...), file)...)
}

func (b *bench) peers() error {
	printHeader("command", "graph, vertices", "focount", "peer", "its time", "ratio")
	for _, c := range []struct {
		job
		peer
	}{
		{job{"count", input{"grid", 36}}, clingo},
		{job{"enumerate --count --threads 1", input{"cubic", 42}}, clingo},
		{job{"count", input{"grid", 100}}, modelCounter},
		{job{"count -q triangles", input{"mesh", 250_000}}, sqlite(trianglesSQL)},
		{job{"count -q induced-paths -k 4", input{"mesh", 90_000}}, sqlite(inducedPathsSQL)},
		{job{"count -q induced-paths -k 4", input{"hubs", 100_000}}, sqlite(inducedPathsSQL)},
	} {
		ours, err := b.count(c.job)
		if err != nil {
			return err
		}
		fmt.Printf("| `%s` | %s | %s | ", c.command, c.input, ours)
		command := c.find()
		if command == nil {
			fmt.Printf("%s | not installed | |\n", c.commands[0][0])
			continue
		}
		theirs, err := b.race(c.peer, command, c.make(), ours)
		if err != nil {
			return err
		}
		fmt.Printf("%s | %s | %s |\n", command[0], theirs, theirs.over(ours))
	}
	return nil
}

func (b *bench) cores() error {
	threads := strconv.Itoa(runtime.NumCPU())
	printHeader("command", "graph, vertices", "1 thread", threads+" threads", "speed-up")
	for _, j := range []job{
		{"count", input{"grid", 19 * 19}},
		{"count", input{"cubic", 100}},
		{"count --by-size -k 10", input{"tree", 1_000_000}},
		{"count --by-size -k 5", input{"mesh", 100_000}},
		{"count -q cycles -k 6", input{"mesh", 100_000}},
		{"enumerate --count", input{"tree", 66}},
	} {
		alone, err := b.count(j, "--threads", "1")
		if err != nil {
			return err
		}
		together, err := b.count(j, "--threads", threads)
		if err != nil {
			return err
		}
		if !alone.timedOut && !together.timedOut && alone.output != together.output {
			return fmt.Errorf("%s on %s: the count depends on the threads", j.command, j.input)
		}
		fmt.Printf("| `%s` | %s | %s | %s | %s |\n", j.command, j.input, alone, together, alone.over(together))
	}
	return nil
}

func (b *bench) growth() error {
	printHeader("command", "graph", "10^5 vertices", "10^6 vertices", "time ratio", "memory ratio")
	for _, command := range []string{"count --by-size -k 4", "count -q triangles"} {
		for _, family := range []string{"mesh", "hubs", "cubic", "5-tree"} {
			small, err := b.count(job{command, input{family, 100_000}})
			if err != nil {
				return err
			}
			large, err := b.count(job{command, input{family, 1_000_000}})
			if err != nil {
				return err
			}
			fmt.Printf("| `%s` | %s | %s | %s | %s | %.1f |\n", command, family, small, large, large.over(small), float64(large.peak)/float64(max(small.peak, 1)))
		}
	}
	return nil
}
