//go:build !unix

package library

import "time"

var programStart = time.Now()

// cpuTime returns the time since the start, where processor time is not at hand.
func cpuTime() time.Duration { return time.Since(programStart) }
