package sysmem

import "runtime/metrics"

// Peak returns the most bytes that the process has had resident. Where the
// system does not tell, it returns what the runtime has mapped.
func Peak() uint64 {
	if bytes := peakResident(); bytes > 0 {
		return bytes
	}
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	return mapped[0].Value.Uint64()
}
