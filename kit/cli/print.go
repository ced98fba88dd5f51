package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/traces"
)

const (
	lineWidth  = 100
	labelWidth = 1000
)

// grouped writes a number with commas between its thousands, or roughly if it fills a line.
func grouped(n *big.Int) string {
	digits := n.String()
	if len(digits) > 48 {
		return fmt.Sprintf("about %s.%se%d", digits[:1], digits[1:3], len(digits)-1)
	}
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func countedBig(n *big.Int, noun string) string {
	if !n.IsInt64() || n.Int64() != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func counted(n int, noun string) string { return countedBig(big.NewInt(int64(n)), noun) }

// ending is an end as JSON has it: a word, and the message of an error beside it.
type ending struct {
	End   traces.End `json:"end"`
	Error string     `json:"error,omitempty"`
}

func endingOf(end traces.End) ending {
	if message, ok := end.Fault(); ok {
		return ending{"error", message}
	}
	return ending{End: end}
}

func isFault(end traces.End) bool {
	_, ok := end.Fault()
	return ok
}

type traceJSON struct {
	Labels []string `json:"labels"`
	ending
}

type outcomeJSON struct {
	Answers []string `json:"answers"`
	Output  string   `json:"output"`
	ending
}

func traceAsJSON(t traces.Trace) traceJSON { return traceJSON{t.Labels, endingOf(t.End)} }

func outcomeAsJSON(o traces.Outcome) outcomeJSON {
	return outcomeJSON{o.Answers, o.Output, endingOf(o.End)}
}

// encode writes a value of this package's own types, which cannot fail.
func encode[T any](value T, indent string) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		panic(err)
	}
	return strings.TrimSuffix(text.String(), "\n")
}

// printTrace writes a trace after a margin: steps as running text, and events one a line.
func printTrace(w io.Writer, margin string, view traces.View, t traces.Trace) {
	indent := strings.Repeat(" ", len(margin))
	line := margin
	for i, label := range t.Labels {
		if utf8.RuneCountInString(label) > labelWidth {
			label = fmt.Sprintf("%.*s…", labelWidth, label)
		}
		switch {
		case i == 0:
		case view != traces.Steps:
			fmt.Fprintln(w, line)
			line = indent
		case utf8.RuneCountInString(line+label)+5 > lineWidth:
			fmt.Fprintln(w, line+" ·")
			line = indent
		default:
			line += " · "
		}
		line += label
	}
	if len(t.Labels) > 0 {
		line += " "
	}
	fmt.Fprintf(w, "%s| %s\n", line, endingOf(t.End).End)
}

func printOutcome(w io.Writer, margin string, o traces.Outcome) {
	parts := []string{"no answer"}
	if len(o.Answers) > 0 {
		parts[0] = strings.Join(o.Answers, " ; ")
	}
	if o.Output != "" {
		parts = append(parts, fmt.Sprintf("writes %q", o.Output))
	}
	fmt.Fprintf(w, "%s%s | %s\n", margin, strings.Join(parts, " | "), endingOf(o.End).End)
}

// printFault writes an error of the program, and the trace that leads to it.
func printFault(w io.Writer, view traces.View, t traces.Trace) {
	message, _ := t.End.Fault()
	fmt.Fprintln(w, message)
	if t.Labels != nil {
		fmt.Fprintln(w, "The trace that leads to it:")
		printTrace(w, "  ", view, t)
	}
}
