package local

import "slices"

// cache keeps one worker's results about hubs. It may be emptied at any time.
type cache struct {
	key             []byte // scratch space
	rows            map[string]row
	sums            map[string]num
	serial          uint64
	bytes, reserved int
}

// The first byte of a key.
const (
	keyBall byte = iota
	keyOutside
	keyComponent
	keyEdges
	keyTerm
	keyThreshold
)

const entryBytes = 160

// makeRoom accounts for one more entry, and empties the cache if it is too large.
func (w *worker) makeRoom(bytes int) {
	c := &w.cache
	c.bytes += bytes
	full := c.bytes > 1<<27+128*w.bulk()
	if !full && c.bytes > c.reserved {
		more := c.bytes - c.reserved + c.reserved/4
		err := w.tryTake(more)
		if full = err != nil; !full {
			c.reserved += more
		} else if c.reserved < 64*w.bulk() {
			must(err) // so small a cache would make the time quadratic
		}
	}
	if full || c.rows == nil {
		c.rows, c.sums, c.bytes = map[string]row{}, map[string]num{}, bytes
	}
}

// sharedRow returns the row with that key, and computes it if need be. What is
// long in it becomes a shared part. users guesses how many will ask for it.
func (w *worker) sharedRow(key []byte, users int, compute func() row) row {
	w.cache.key = key
	w.tick(6)
	if r, found := w.cache.rows[string(key)]; found {
		return r
	}
	name := string(key)
	defer w.amortise(w.spent(), users)
	r := compute()
	r.own = vector{slices.Clone(r.own.ids), slices.Clone(r.own.values)}
	w.makeRoom(entryBytes + len(name) + 12*len(r.own.ids) + 8*len(r.own.values) + 16*len(r.shared))
	if len(r.own.ids) > w.hubDegree {
		w.cache.serial++
		r = row{shared: append(slices.Clip(r.shared), part{share(r.own, w.cache.serial), 1})}
		slices.SortFunc(r.shared, largestFirst)
	}
	w.cache.rows[name] = r
	return r
}

// sharedSum is sharedRow for a number.
func (w *worker) sharedSum(key []byte, users int, compute func() num) num {
	w.cache.key = key
	w.tick(6)
	if sum, found := w.cache.sums[string(key)]; found {
		return sum
	}
	name := string(key)
	defer w.amortise(w.spent(), users)
	sum := compute()
	w.makeRoom(entryBytes/2 + len(name))
	w.cache.sums[name] = sum
	return sum
}

// usersOf guesses how many anchors meet the same parts, from the length of the shortest.
func usersOf(length, parts int) int { return length / (parts * parts * parts) }

// amortise charges a sampled anchor only its share of a cached result.
func (w *worker) amortise(before float64, users int) {
	const spread = 4 // not every neighbour of a hub asks the same question
	if w.probing && !w.atHub && users > spread {
		w.imagined -= (w.spent() - before) * (1 - spread/float64(users))
	}
}
