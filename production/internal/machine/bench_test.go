package machine

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var benchFolder = flag.String("folder", "../../../bench/prolog", "the programs that BenchmarkPrograms runs")

// BenchmarkPrograms runs main/0 of each program on the bare machine, for profiling.
func BenchmarkPrograms(b *testing.B) {
	paths, _ := filepath.Glob(filepath.Join(*benchFolder, "*.pl"))
	for _, path := range paths {
		b.Run(strings.TrimSuffix(filepath.Base(path), ".pl"), func(b *testing.B) {
			text, err := os.ReadFile(path)
			if err != nil {
				b.Fatal(err)
			}
			mod := load(b, string(text))
			for b.Loop() {
				succeed(b, mod, "main")
			}
		})
	}
}
