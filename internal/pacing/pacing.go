// Package pacing suits Go's garbage collector to the engine. It affects the whole
// OS process, so it is for commands and not for the library.
package pacing

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// Calls make much short-lived garbage. The ballast is never touched, so it
	// takes no memory, but a small heap is collected less often for it.
	ballastSize = 16 << 20
	// A large heap may grow by this much between collections, in place of doubling.
	growthPercent = 60
	// The first collection is due at 4 MiB times this, which leaves short programs without any.
	firstPercent = 600
)

// Start applies the settings, unless GOGC is set, and returns a function that undoes them.
func Start() (stop func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	previous := debug.SetGCPercent(-1) // so that the ballast does not start a collection
	ballast := make([]byte, ballastSize)
	debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new([32]byte), func(int) { debug.SetGCPercent(growthPercent) }, 0)
	return func() {
		runtime.KeepAlive(ballast)
		debug.SetGCPercent(previous)
	}
}
