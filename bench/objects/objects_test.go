// Package objects_test times the programs beside it. Each has main(N), which
// succeeds if it got the right result, and one operation is one unit of N.
package objects_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/production"
)

func programs(tb testing.TB) []string {
	paths, _ := filepath.Glob("*.dlp")
	if len(paths) == 0 {
		tb.Fatal("no programs")
	}
	return paths
}

func run(tb testing.TB, path string, n int) {
	engine := production.New(production.Options{Warn: func(err error) { tb.Error(err) }})
	defer engine.Close()
	if err := engine.LoadFile(tb.Context(), path); err != nil {
		tb.Fatal(err)
	}
	for _, err := range engine.Query(tb.Context(), "main(?)", n) {
		if err != nil {
			tb.Fatal(err)
		}
		return
	}
	tb.Fatalf("%s: main(%d) failed", path, n)
}

func TestPrograms(t *testing.T) {
	for _, path := range programs(t) {
		run(t, path, 5000)
	}
}

func BenchmarkPrograms(b *testing.B) {
	for _, path := range programs(b) {
		b.Run(strings.TrimSuffix(path, ".dlp"), func(b *testing.B) {
			b.ReportAllocs()
			run(b, path, b.N)
		})
	}
}
