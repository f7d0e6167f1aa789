package telescope

import (
	"encoding/binary"
	"slices"
)

// An explorer lists what is left of an arrangement around some sites.
type explorer struct {
	*arrangement
	nodes  []int32 // nearest first
	number []int32 // one more than the position in nodes, or 0
	key    []byte
}

func newExplorer(a *arrangement) *explorer {
	return &explorer{arrangement: a, number: make([]int32, a.nodes)}
}

// left reports whether a node outlives the sites before first.
func (x *explorer) left(v, first int32) bool {
	if int(v) >= x.sites {
		v = x.linkRows.Neighbours(v)[0]
	}
	return v >= first
}

// explore finds the nodes within reach of the sites from and up to to, once the
// earlier sites are gone. The key spells out how they are joined, so sites with
// equal keys have equal ratios. It gives up if the key grows past most bytes.
func (x *explorer) explore(from, to int32, reach, most int) bool {
	for _, v := range x.nodes {
		x.number[v] = 0
	}
	x.nodes, x.key = x.nodes[:0], x.key[:0]
	for t := from; t < to; t++ {
		x.nodes = append(x.nodes, t)
		x.number[t] = int32(len(x.nodes))
	}
	ownHost := x.ownHost()
	for done := 0; reach > 0 && done < len(x.nodes); reach-- {
		for end := len(x.nodes); done < end; done++ {
			v := x.nodes[done]
			x.spell(x.linkRows.Neighbours(v), from)
			if ownHost {
				x.spell(x.hostOf(v), from)
			}
			if len(x.key) > most {
				return false
			}
		}
	}
	return true
}

func (x *explorer) spell(list []int32, first int32) {
	for _, v := range list {
		if !x.left(v, first) {
			continue
		}
		if x.number[v] == 0 {
			x.nodes = append(x.nodes, v)
			x.number[v] = int32(len(x.nodes))
		}
		x.key = binary.AppendUvarint(x.key, uint64(x.number[v]))
	}
	x.key = append(x.key, 0)
}

const (
	maxKey       = 1 << 16
	nsPerKeyByte = 3.0
	memoBytes    = 32 << 20 // for each thread
)

// looksRegular reports whether nearly all sites have one of two degrees, as those of a lattice do.
func (s *system) looksRegular() bool {
	const samples = 64
	var counts [samples]int
	for i := range int64(samples) {
		counts[s.degree(int32((i*int64(s.sites)/samples+i*i)%int64(s.sites)))%samples]++
	}
	slices.Sort(counts[:])
	return counts[samples-1]+counts[samples-2] >= samples*7/8
}

// sampleRepeats estimates what fraction of the sites from first on look unlike
// all others near them, and the nanoseconds that it takes to look at one.
func (x *explorer) sampleRepeats(first int32, reach int, m *meter) (fresh, cost float64) {
	const samples, rivals = 64, 12
	misses, bytes := 0.25, 0
	for i := range int64(samples) {
		t := first + int32((2*i+1)*int64(x.sites-int(first))/(2*samples))
		whole := x.explore(t, t+1, reach, maxKey)
		bytes += len(x.key)
		key := string(x.key)
		near := slices.DeleteFunc(slices.Clone(x.nodes[1:]), func(v int32) bool { return int(v) >= x.sites })
		near = append(near[:min(len(near), rivals)], max(t-1, first), min(t+1, int32(x.sites-1)))
		same := func(v int32) bool {
			return v != t && m.spend(len(key)) && x.explore(v, v+1, reach, len(key)) && string(x.key) == key
		}
		if !whole || !slices.ContainsFunc(near, same) {
			misses++
		}
	}
	return min(misses/samples, 1), nsPerKeyByte * float64(bytes) / samples
}

// A memo keeps the logs of ratios by the whole of their keys.
type memo struct {
	*explorer
	logs  map[string]siteLog
	bytes int
}

// A siteLog is the log of a ratio, in words if they suffice.
type siteLog struct {
	words series
	big   bigSeries
}

func (m *memo) store(log siteLog) {
	if m.bytes += len(m.key) + 8*len(log.words) + 96*len(log.big) + 128; m.bytes > memoBytes {
		clear(m.logs)
		m.bytes = 0
	}
	m.logs[string(m.key)] = siteLog{slices.Clone(log.words), log.big}
}
