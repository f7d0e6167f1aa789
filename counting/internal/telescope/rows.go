package telescope

import "slices"

// A rowWriter fills in the rows of a range of sites.
type rowWriter struct {
	*table
	meter
	dense   []uint64 // the set being built
	touched []uint32 // its words
	extra   []row    // the writer's part of spill
	long    []*row   // those that go on in extra
}

func (w *rowWriter) write(from, to int32) {
	var buffer []int32
	var shared []uint64
	w.dense, w.touched, w.extra, w.long = make([]uint64, w.bits/64+1), w.touched[:0], w.extra[:0], w.long[:0]
	for site := from; site < to && w.err == nil; site++ {
		w.include(site)
		if w.shape != points {
			w.include(w.common(site)...)
		}
		if w.commons != nil {
			w.emit(&w.commons[site-w.window.from])
		}
		shared = shared[:0]
		for _, word := range w.touched {
			shared = append(shared, w.dense[word])
		}
		for i, bit := range w.seats(site) {
			if choice := w.choice(site, i); bit != 0 && w.firstSite(site, choice) == site {
				if w.shape == points {
					w.include(w.common(site)...)
				}
				w.include(w.block(site, choice, &buffer)...)
				w.emit(&w.conflicts[bit])
				w.rewind(shared)
			}
		}
		w.rewind(nil)
		if len(w.extra) > 1<<20+maxSpill*int(site-from)*(1+w.candidates/w.sites) || len(w.extra) > 1<<24 {
			w.err = errTooManySteps
		}
	}
}

func (w *rowWriter) include(sites ...int32) {
	dense, touched := w.dense, w.touched
	for _, site := range sites {
		if !w.window.has(site) {
			continue
		}
		for _, bit := range w.seats(site) {
			word := uint32(bit) / 64
			if dense[word] == 0 && word != 0 {
				touched = append(touched, word)
			}
			dense[word] |= 1 << (uint32(bit) % 64)
		}
	}
	w.touched = touched
	w.spend(len(sites))
}

// rewind takes the set back to when its words had the given values.
func (w *rowWriter) rewind(values []uint64) {
	for i, word := range w.touched {
		if w.dense[word] = 0; i < len(values) {
			w.dense[word] = values[i]
		}
	}
	w.touched = w.touched[:len(values)]
}

func (w *rowWriter) emit(r *row) {
	if w.fill(r, w.touched); len(w.touched) > maxSetWords {
		w.err = errTooManySteps
	}
	if len(w.touched) <= rowWords {
		return
	}
	r.more = int32(len(w.extra))
	for from := rowWords; from < len(w.touched); from += rowWords {
		if len(w.extra) == cap(w.extra) {
			// The list, its copy in spill, and long grow together.
			w.extra = slices.Grow(w.extra, 1)
			w.reserve(int64(cap(w.extra)-len(w.extra))*(2*rowBytes+8), "the table of conflicts")
		}
		w.extra = append(w.extra, row{})
		w.fill(&w.extra[len(w.extra)-1], w.touched[from:])
	}
	r.last = int32(len(w.extra))
	w.long = append(w.long, r)
}

func (w *rowWriter) fill(r *row, words []uint32) {
	for i, word := range words[:min(len(words), rowWords)] {
		r.word[i], r.mask[i] = word, w.dense[word]
	}
}
