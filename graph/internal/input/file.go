package input

import (
	"context"
	"io"
	"sync/atomic"
	"unsafe"

	"github.com/focount/focount/graph/internal/parallel"
	"github.com/focount/focount/internal/text"
)

type randomAccess interface {
	io.ReaderAt
	io.Seeker
}

// wholeFile reads a large file on every core, from where the reading began. It
// declines unless the file needs neither decompressing nor decoding.
func (t *Text) wholeFile(ctx context.Context) (content string, ok bool) {
	const pieceSize = 256 << 10
	file, seekable := t.source.r.(randomAccess)
	if !seekable || t.source.size < 4*pieceSize || t.source.size > t.most {
		return "", false
	}
	here, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return "", false
	}
	start := here - t.source.read
	data := make([]byte, t.source.size-min(start, t.source.size))
	var declined atomic.Bool
	parallel.For(ctx, (len(data)+pieceSize-1)/pieceSize, func(i int) {
		if declined.Load() {
			return
		}
		piece := data[i*pieceSize : min((i+1)*pieceSize, len(data))]
		if n, _ := file.ReadAt(piece, start+int64(i)*pieceSize); n < len(piece) || !text.IsClean(piece) {
			declined.Store(true)
		}
	})
	if declined.Load() || ctx.Err() != nil {
		return "", false
	}
	// The size may be out of date, or may not count from where the reading began.
	if n, _ := file.ReadAt(make([]byte, 1), start+int64(len(data))); n > 0 {
		return "", false
	}
	return unsafe.String(unsafe.SliceData(data), len(data)), true // nothing else refers to data
}
