package stream

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
)

// items yields that many graphs of mixed weights, and then the error.
func items(count int, last error) func(context.Context) (Item, error) {
	graphs := []*graph.Graph{graphtest.Path(300), graphtest.Path(3000), graphtest.Path(aloneWeight), graphtest.Path(4)}
	rng, index := rand.New(rand.NewPCG(1, 1)), -1
	return func(context.Context) (Item, error) {
		if index++; index >= count {
			return Item{}, last
		}
		return Item{Graph: graphs[min(rng.IntN(100), 3)], Index: index}, nil
	}
}

func TestResultsAndErrorsComeInOrder(t *testing.T) {
	broken := errors.New("broken")
	for _, threads := range []int{1, 2, 7} {
		for _, c := range []struct {
			last, want      error
			failFrom, count int
		}{{io.EOF, nil, 5000, 5000}, {broken, broken, 5000, 5000}, {io.EOF, broken, 1234, 1234}, {io.EOF, broken, 0, 0}} {
			emitted := 0
			err := Map(t.Context(), threads, items(5000, c.last), func(_ context.Context, turn Turn) (int, error) {
				if runtime.Gosched(); turn.Index >= c.failFrom {
					return 0, broken
				}
				return turn.Index, nil
			}, func(item Item, result int) error {
				require.Equal(t, []int{emitted, emitted}, []int{item.Index, result})
				emitted++
				return nil
			})
			assert.Equal(t, c.want, err)
			assert.Equal(t, c.count, emitted)
		}
	}
}

// A program may send one graph, and wait for its count before it sends the next.
func TestAnAnswerDoesNotWaitForTheNextGraph(t *testing.T) {
	answered, next := make(chan bool, 1), items(50, io.EOF)
	answered <- true
	assert.NoError(t, Map(t.Context(), 2, func(ctx context.Context) (Item, error) {
		<-answered
		return next(ctx)
	}, func(context.Context, Turn) (bool, error) { return true, nil }, func(_ Item, done bool) error {
		answered <- done
		return nil
	}))
}

func TestAnAnswerDoesNotWaitForALargerGraph(t *testing.T) {
	const period = 500
	tiny, large, index := graphtest.Path(2), graphtest.Path(200), -1
	var caughtUp [10]chan bool
	for i := range caughtUp {
		caughtUp[i] = make(chan bool, 1)
	}
	assert.NoError(t, Map(t.Context(), 2, func(context.Context) (Item, error) {
		switch index++; {
		case index == 10*period:
			return Item{}, io.EOF
		case index%period == period-1:
			return Item{Graph: large, Index: index}, nil
		}
		return Item{Graph: tiny, Index: index}, nil
	}, func(_ context.Context, turn Turn) (bool, error) {
		return turn.Graph == large && <-caughtUp[turn.Index/period], nil
	}, func(item Item, _ bool) error {
		if item.Index%period == period-2 {
			caughtUp[item.Index/period] <- true
		}
		return nil
	}))
}
