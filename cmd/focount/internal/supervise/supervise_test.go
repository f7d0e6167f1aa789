package supervise

import (
	"context"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/focount/focount/internal/limit"
)

func TestOutcomeIsPassedOn(t *testing.T) {
	assert.Equal(t, io.EOF, Run(Limits{Memory: 1 << 30}, func(context.Context) error { return io.EOF }))
}

func TestLimitsHoldOnWorkThatIgnoresThem(t *testing.T) {
	for want, limits := range map[string]Limits{"time limit": {1 << 30, time.Millisecond}, "memory limit": {Memory: 40 << 20}} {
		release := make(chan struct{})
		err := Run(limits, func(context.Context) error {
			hoard := make([]byte, 64<<20)
			<-release
			runtime.KeepAlive(hoard)
			return nil
		})
		close(release)
		assert.ErrorIs(t, err, limit.ErrExceeded)
		assert.ErrorContains(t, err, want)
	}
}
