// Package limit accounts for memory, and names the error of a passed limit.
package limit

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"
)

// ErrExceeded is wrapped by every error that says a limit would be or was
// passed, or that an engine cannot take a query.
var ErrExceeded = errors.New("limit exceeded")

type exceeded string

func (e exceeded) Error() string { return string(e) }
func (exceeded) Unwrap() error   { return ErrExceeded }

// Errorf returns an error that wraps ErrExceeded. The message should say which
// limit it is, and what to try.
func Errorf(format string, args ...any) error { return exceeded(fmt.Sprintf(format, args...)) }

// Budget is an amount of memory that concurrent users draw on. A nil Budget has no bound.
type Budget struct {
	total      int64
	used, peak atomic.Int64
}

// NewBudget returns a budget of that many bytes.
func NewBudget(bytes int64) *Budget { return &Budget{total: bytes} }

// Take reserves bytes for the named purpose, before they are allocated.
func (b *Budget) Take(bytes int64, purpose string) error {
	if b == nil {
		return nil
	}
	used := b.used.Add(bytes)
	if used > b.total {
		b.used.Add(-bytes)
		return Errorf("%s would pass the memory limit of %s", purpose, Bytes(float64(b.total)))
	}
	for {
		if peak := b.peak.Load(); used <= peak || b.peak.CompareAndSwap(peak, used) {
			return nil
		}
	}
}

// Release gives back bytes that Take reserved.
func (b *Budget) Release(bytes int64) {
	if b != nil {
		b.used.Add(-bytes)
	}
}

// Total returns the size of the budget.
func (b *Budget) Total() int64 {
	if b == nil {
		return math.MaxInt64
	}
	return b.total
}

// Peak returns the most that was ever reserved at once.
func (b *Budget) Peak() int64 {
	if b == nil {
		return 0
	}
	return b.peak.Load()
}

// Bytes writes an amount of memory for people.
func Bytes(amount float64) string {
	for _, unit := range []string{"B", "KiB", "MiB", "GiB"} {
		if amount < 1000 {
			return fmt.Sprintf("%.3g %s", amount, unit)
		}
		amount /= 1024
	}
	return fmt.Sprintf("%.3g TiB", amount)
}
