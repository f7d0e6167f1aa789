package local

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// vector is a sparse function on the vertices.
type vector struct {
	ids    []int32 // increasing
	values []int64 // nil if they are all 1
}

func (v *vector) value(i int) int64 {
	if v.values == nil {
		return 1
	}
	return v.values[i]
}

func (v *vector) at(id int32) int64 {
	if i := find(v.ids, id); i >= 0 {
		return v.value(i)
	}
	return 0
}

// sharedVector is a vector that stems from hubs alone. Its serial number stands
// for it in cache keys.
type sharedVector struct {
	vector
	serial uint64

	// Those ids whose offset from the first, shifted, is b start at buckets[b].
	buckets []int32
	shift   int
}

func share(v vector, serial uint64) *sharedVector {
	width := int(v.ids[len(v.ids)-1] - v.ids[0])
	s := &sharedVector{vector: v, serial: serial, shift: bits.Len(uint(width / (2 * len(v.ids))))}
	s.buckets = make([]int32, width>>s.shift+2)
	for _, id := range v.ids {
		s.buckets[(id-v.ids[0])>>s.shift+1]++
	}
	for b := 1; b < len(s.buckets); b++ {
		s.buckets[b] += s.buckets[b-1]
	}
	return s
}

func (s *sharedVector) at(id int32) int64 {
	b := int(id-s.ids[0]) >> s.shift
	if b < 0 || b >= len(s.buckets)-1 {
		return 0
	}
	from := s.buckets[b]
	if i := find(s.ids[from:s.buckets[b+1]], id); i >= 0 {
		return s.value(int(from) + i)
	}
	return 0
}

// part is a multiple of a shared vector.
type part struct {
	*sharedVector
	scale int64
}

// row is what a link becomes when all its arguments but one are fixed: the sum
// of a short vector of its own and a few long ones that many rows share. Sums
// over the shared parts are cached, which is why no loop runs over the pairs of
// a hub's neighbours. Values are modulo 2^64; see threshold for why that is exact.
type row struct {
	own    vector
	shared []part // largest first
}

// maxParts bounds the cost of a look-up. Further parts are copied into own.
const maxParts = 10

func (r *row) isEmpty() bool { return len(r.own.ids) == 0 && len(r.shared) == 0 }

func (r *row) at(id int32) int64 {
	value := r.own.at(id)
	for _, p := range r.shared {
		value += p.scale * p.at(id)
	}
	return value
}

// top returns the row's own vector, or else its last part.
func (r *row) top() (v *vector, scale int64) {
	if len(r.own.ids) > 0 {
		return &r.own, 1
	}
	last := r.shared[len(r.shared)-1]
	return &last.vector, last.scale
}

// rest returns all but the top.
func (r *row) rest() []part {
	if len(r.own.ids) > 0 {
		return r.shared
	}
	return r.shared[:len(r.shared)-1]
}

// slab hands out short slices from larger blocks, which the collector frees.
type slab[T any] struct {
	free  []T
	block int
}

func (s *slab[T]) make(length int) []T {
	if length > len(s.free) {
		s.block = min(2*s.block+64, 1<<12)
		s.free = make([]T, max(length, s.block))
	}
	taken := s.free[:length:length]
	s.free = s.free[length:]
	return taken
}

func (s *slab[T]) clone(list []T) []T { return append(s.make(len(list))[:0], list...) }

type rowScratch struct {
	ids    slab[int32]
	values slab[int64]
	dense  []int64 // all zero between uses
	recent []recentRow
}

// rowSum adds up multiples of rows.
type rowSum struct {
	ids    []int32
	values []int64
	parts  []part
}

func (s *rowSum) add(id int32, value int64) {
	s.ids, s.values = append(s.ids, id), append(s.values, value)
}

func (s *rowSum) addVector(v *vector, scale int64) {
	for i, id := range v.ids {
		s.add(id, scale*v.value(i))
	}
}

func (s *rowSum) addRow(r row, scale int64) {
	s.addVector(&r.own, scale)
	for _, p := range r.shared {
		s.parts = append(s.parts, part{p.sharedVector, scale * p.scale})
	}
}

// total returns the sum and empties it.
func (w *worker) total(s *rowSum) (r row) {
	slices.SortFunc(s.parts, largestFirst)
	for i := 0; i < len(s.parts); {
		p := s.parts[i]
		for i++; i < len(s.parts) && s.parts[i].sharedVector == p.sharedVector; i++ {
			p.scale += s.parts[i].scale
		}
		if len(r.shared) == maxParts {
			s.addVector(&p.vector, p.scale)
			w.keepShort(s)
		} else if p.scale != 0 {
			r.shared = append(r.shared, p)
		}
	}
	w.merge(s)
	r.own = vector{w.rows.ids.clone(s.ids), w.rows.values.clone(s.values)}
	*s = rowSum{s.ids[:0], s.values[:0], s.parts[:0]}
	return r
}

// keepShort stops a sum from growing much longer than the graph.
func (w *worker) keepShort(s *rowSum) {
	if len(s.ids) > 2*w.graph.Order() {
		w.merge(s)
	}
}

// merge sorts the entries of s, adds those of one vertex and drops zeros.
func (w *worker) merge(s *rowSum) {
	if w.rows.dense == nil {
		w.take(48 * w.graph.Order())
		w.rows.dense = make([]int64, w.graph.Order())
	}
	w.tick(2 + 2*len(s.ids))
	dense, touched := w.rows.dense, s.ids[:0]
	for i, id := range s.ids {
		if dense[id] == 0 {
			touched = append(touched, id)
		}
		dense[id] += s.values[i]
	}
	slices.Sort(touched)
	s.ids, s.values = s.ids[:0], s.values[:0]
	for _, id := range touched {
		if dense[id] != 0 {
			s.add(id, dense[id])
			dense[id] = 0
		}
	}
}

func appendInts(key []byte, values ...int64) []byte {
	for _, value := range values {
		key = binary.AppendVarint(key, value)
	}
	return key
}

func appendParts(key []byte, parts []part) []byte {
	key = binary.AppendUvarint(key, uint64(len(parts)))
	for _, p := range parts {
		key = binary.AppendVarint(binary.AppendUvarint(key, p.serial), p.scale)
	}
	return key
}
