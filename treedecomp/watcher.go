package treedecomp

import (
	"context"

	"github.com/focount/focount/internal/limit"
)

// maxEntries bounds the total size of the bags that this package builds: 2 GiB.
const maxEntries = 1 << 29

// watcher looks at a context now and then, and at the size of a growing decomposition.
type watcher struct {
	ctx           context.Context
	work, entries int
}

func (w *watcher) tick(work int) error {
	if w.work += work + 1; w.work < 1<<15 {
		return nil
	}
	w.work = 0
	return w.ctx.Err()
}

func (w *watcher) hold(entries int) error {
	if w.entries += entries; w.entries > maxEntries {
		return limit.Errorf("the graph is too wide: the bags of its decomposition would list over %d vertices", maxEntries)
	}
	return w.tick(entries)
}
