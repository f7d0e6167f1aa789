package local

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/focount/focount/graph"
)

// abort carries an error up the deep recursions of this package, as a panic
// that catch always stops.
type abort struct{ error }

func catch(run func()) (err error) {
	defer func() {
		switch thrown := recover().(type) {
		case nil:
		case abort:
			err = thrown.error
		default:
			panic(thrown)
		}
	}()
	run()
	return nil
}

func must(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// worker is the state of one thread.
type worker struct {
	*session
	graph  *graph.Graph
	labels [][]bool
	stop   context.Context

	steps, nextLook int
	sample

	walking *walker
	balls   ballScratch
	rows    rowScratch
	cache   cache
	frames  []*frame // by atom
}

func (s *session) newWorker() *worker {
	return &worker{session: s, graph: s.Graph, labels: s.Labels, stop: s.ctx}
}

// stepTime is roughly the nanoseconds that one step takes.
const stepTime = 20

// tick counts steps of work, and now and then looks for a reason to stop.
func (w *worker) tick(steps int) {
	if w.steps += steps; w.steps > w.nextLook {
		w.look()
	}
}

func (w *worker) look() {
	w.nextLook = w.steps + 1<<14
	must(w.stop.Err())
	if w.probing && w.steps > w.stepLimit {
		must(errSampleTooLong)
	}
}

// find returns the place of a value in an increasing list, or -1.
func find(list []int32, value int32) int {
	from, to := 0, len(list)
	for to-from > 8 {
		if middle := (from + to) / 2; list[middle] <= value {
			from = middle
		} else {
			to = middle
		}
	}
	for i, member := range list[from:to] {
		if member == value {
			return from + i
		}
	}
	return -1
}

func (w *worker) adjacent(u, v int32) bool {
	list := w.graph.Neighbours(u)
	if len(list) > 16 && w.graph.Degree(v) < len(list) {
		list, v = w.graph.Neighbours(v), u
	}
	return find(list, v) >= 0
}

// minParallelWork is the least work, in nanoseconds, worth starting threads for.
const minParallelWork = 2e5

// each calls visit on all the anchors, in blocks, and returns the sum of the
// results. work is what that is expected to cost.
func (s *session) each(anchors []int32, work float64, visit func(w *worker, anchor int32) num) num {
	threads := s.threads
	if work < minParallelWork {
		threads = 1
	}
	for len(s.workers) < threads {
		s.workers = append(s.workers, s.newWorker())
	}
	block := min(1+len(anchors)/(64*threads), 1024)
	var taken atomic.Int64
	run := func(w *worker) (total num) {
		for {
			to := int(taken.Add(int64(block)))
			from := to - block
			if from >= len(anchors) {
				return total
			}
			to = min(to, len(anchors))
			for _, anchor := range anchors[from:to] {
				w.tick(1)
				total = total.plus(visit(w, anchor))
			}
			s.meter.advance(work * float64(to-from) / float64(len(anchors)))
		}
	}
	if threads == 1 {
		s.workers[0].stop = s.ctx
		return run(s.workers[0])
	}
	return s.together(s.workers[:threads], run)
}

func (s *session) together(workers []*worker, run func(w *worker) num) (total num) {
	stop, cancel := context.WithCancel(s.ctx)
	defer cancel()
	var (
		group sync.WaitGroup
		mutex sync.Mutex
		first error
	)
	for _, w := range workers {
		w.stop = stop
		group.Go(func() {
			var share num
			err := catch(func() { share = run(w) })
			mutex.Lock()
			defer mutex.Unlock()
			if total = total.plus(share); err != nil && first == nil {
				first = err
				cancel()
			}
		})
	}
	group.Wait()
	must(first)
	return total
}

// meter turns work done into reports of progress. A nil meter reports nothing.
type meter struct {
	report      func(done float64)
	mutex       sync.Mutex
	done, total float64
}

// expect says how much work is left.
func (m *meter) expect(work float64) {
	if m != nil {
		m.total = m.done + work
	}
}

func (m *meter) advance(work float64) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += work
	m.report(min(m.done/max(m.total, 1), 1))
}
