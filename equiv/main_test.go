package equiv_test

import (
	"runtime/debug"
	"testing"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(1000) // little stays alive, so the collector would otherwise run all the time
	m.Run()
}
