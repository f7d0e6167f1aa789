package stream

import (
	"context"
	"errors"
	"io"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// Graphs are weighed by their vertices and edges.
const (
	// A graph this heavy is worked on alone, and lighter ones share the weight.
	aloneWeight = 100_000
	// Tiny graphs travel in batches, since waking a goroutine takes as long as counting one.
	tinyWeight  = 100
	batchWeight = 2000
	readAhead   = 256
)

// Turn is what a worker is told about its graph.
type Turn struct {
	Item
	Threads int
	// Leading reports whether all the earlier graphs are done.
	Leading func() bool
}

type batch[T any] struct {
	items   []Item
	number  int64
	weight  int64
	results []T
	err     error // of the item after the results, or of reading after all the items
	done    chan struct{}
}

type pipeline[T any] struct {
	threads int
	work    func(context.Context, Turn) (T, error)
	room    *semaphore.Weighted
	emitted atomic.Int64 // batches
}

// Map calls work on every item that next returns, on several goroutines, and
// emit on the results, in order. It ends at the first error in that order.
func Map[T any](ctx context.Context, threads int, next func(context.Context) (Item, error),
	work func(context.Context, Turn) (T, error), emit func(Item, T) error,
) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p := &pipeline[T]{threads: threads, work: work, room: semaphore.NewWeighted(aloneWeight)}
	ordered, waiting := make(chan *batch[T], 8*threads), make(chan *batch[T], 8*threads)
	go p.dispatch(ctx, read(ctx, next), ordered, waiting)
	for range threads {
		go func() {
			for b := range waiting {
				p.process(ctx, b)
			}
		}()
	}
	for b := range ordered {
		<-b.done
		for i, result := range b.results {
			if err := emit(b.items[i], result); err != nil {
				return err
			}
		}
		if errors.Is(b.err, io.EOF) {
			return nil
		} else if b.err != nil {
			return b.err
		}
		p.emitted.Add(1)
		p.room.Release(b.weight)
	}
	return ctx.Err()
}

type arrival struct {
	Item
	err error
	// taken, if not nil, is closed when the graph has found room, and the next one may be read.
	taken chan struct{}
}

func weight(item Item) int64 {
	return min(int64(item.Graph.Order()+item.Graph.Size())+1, aloneWeight)
}

func read(ctx context.Context, next func(context.Context) (Item, error)) <-chan arrival {
	arrivals := make(chan arrival, readAhead)
	go func() {
		defer close(arrivals)
		for {
			var a arrival
			if a.Item, a.err = next(ctx); a.err == nil && weight(a.Item) > batchWeight {
				a.taken = make(chan struct{})
			}
			select {
			case arrivals <- a:
			case <-ctx.Done():
				return
			}
			if a.err != nil {
				return
			}
			if a.taken != nil {
				select {
				case <-a.taken:
				case <-ctx.Done():
				}
			}
		}
	}()
	return arrivals
}

// dispatch batches what has arrived, and never waits for more while it holds a graph.
func (p *pipeline[T]) dispatch(ctx context.Context, arrivals <-chan arrival, ordered, waiting chan<- *batch[T]) {
	defer close(ordered)
	defer close(waiting)
	var number int64
	for a := range arrivals {
		b := &batch[T]{number: number, done: make(chan struct{})}
		number++
		for b.err = a.err; a.err == nil; b.err = a.err {
			b.items, b.weight = append(b.items, a.Item), min(b.weight+weight(a.Item), aloneWeight)
			if weight(a.Item) > tinyWeight || b.weight >= batchWeight || len(arrivals) == 0 {
				break
			}
			a = <-arrivals
		}
		if p.room.Acquire(ctx, b.weight) != nil {
			return
		}
		if a.taken != nil {
			close(a.taken)
		}
		select {
		case ordered <- b:
			waiting <- b
		case <-ctx.Done():
			return
		}
	}
}

func (p *pipeline[T]) process(ctx context.Context, b *batch[T]) {
	defer close(b.done)
	turn := Turn{Leading: func() bool { return p.emitted.Load() == b.number }}
	for i, item := range b.items {
		turn.Item, turn.Threads = item, p.threads
		if weight(item) <= tinyWeight && (i > 0 || b.number > 0) {
			turn.Threads = 1
		}
		result, err := p.work(ctx, turn)
		if err != nil {
			b.err = err
			return
		}
		b.results = append(b.results, result)
	}
}
