package equiv_test

import (
	"runtime/debug"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(equiv.GCPercent)
	m.Run()
}
