package sequence

import (
	_ "embed"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/dlpsem/dlpsem/traces"
)

// What a page needs to draw the same diagrams.
var (
	//go:embed palette.css
	Palette string
	//go:embed sequence.css
	Style string
	//go:embed sequence.js
	Script string
)

// MaxEvents is the most events that one diagram shows.
const MaxEvents = 1000

// WriteSVG writes a trace as a picture that stands alone, in light and dark.
func WriteSVG(w io.Writer, title string, t traces.Trace) error {
	end, _, _ := strings.Cut(string(t.End), "\n")
	if more := len(t.Labels) - MaxEvents; more > 0 {
		t.Labels, end = t.Labels[:MaxEvents], fmt.Sprintf("%d more events are not shown", more)
	}
	events := make([]Event, len(t.Labels))
	for i, label := range t.Labels {
		events[i] = Parse(label)
	}
	width, height, elements := draw(events, end)
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" class="sequence" role="img" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">
<title>%[3]s</title>
<style>
%s@media (prefers-color-scheme: dark) {
%s}
</style>
<rect class="paper" width="100%%" height="100%%" rx="8"></rect>
<g>%s</g>
</svg>
`, width, height, escape(title), plainStyle(0), plainStyle(1), elements)
	return err
}

// plainStyle writes out the colours of the light (0) or dark (1) scheme, since
// drawing programs do not know CSS variables.
func plainStyle(scheme int) string {
	var pairs []string
	for _, m := range regexp.MustCompile(`(--[\w-]+): light-dark\((#\w+), (#\w+)\)`).FindAllStringSubmatch(Palette, -1) {
		pairs = append(pairs, "var("+m[1]+")", m[2+scheme])
	}
	return strings.NewReplacer(pairs...).Replace(Style)
}
