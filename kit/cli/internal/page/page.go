// Package page writes a state graph as one HTML page that needs no network.
//
// The program's text reaches the page only as JSON, and the script puts it into
// text nodes only. The page's security policy allows no other script.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/cli/internal/graph"
	"github.com/dlpsem/dlpsem/kit/cli/internal/runs"
	"github.com/dlpsem/dlpsem/kit/cli/internal/sequence"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

//go:embed page.html page.css layout.js graph.js details.js main.js
var files embed.FS

// About is what the page says of the program and its whole state space.
type About struct {
	Title    string `json:"title"`
	Language string `json:"language"`
	Source   string `json:"source"`
	Summary  string `json:"summary"`
}

// The data, as main.js declares it. Texts recur, so nodes hold their numbers.
type (
	data struct {
		About
		Texts  []string         `json:"texts"`
		Rules  []rule           `json:"rules"`
		Events []sequence.Event `json:"events"`
		Nodes  []node           `json:"nodes"`
	}
	rule struct {
		Name    string `json:"name"`
		Section string `json:"section"`
		Text    string `json:"text"`
	}
	node struct {
		Processes [][2]int `json:"processes"`
		Cells     [][2]int `json:"cells"`
		Waiting   []int    `json:"waiting"`
		End       string   `json:"end"`
		Edges     []edge   `json:"edges"`
	}
	edge struct {
		To    int `json:"to"`
		Rule  int `json:"rule"`
		Label int `json:"label"`
		Event int `json:"event"` // -1 if the diagram shows nothing
	}
)

// Write writes the page.
func Write(w io.Writer, about About, g *graph.Graph) error {
	encoded, err := json.Marshal(collect(about, g)) // which escapes <, > and &
	if err != nil {
		return err
	}
	read := func(name string) string {
		text, _ := files.ReadFile(name) // embedded above
		return string(text)
	}
	script := "\"use strict\";\n" + sequence.Script + read("layout.js") + read("graph.js") + read("details.js") + read("main.js")
	hash := sha256.Sum256([]byte(script))
	_, err = strings.NewReplacer(
		"{{title}}", html.EscapeString(about.Title),
		"{{hash}}", base64.StdEncoding.EncodeToString(hash[:]),
		"/*style*/", sequence.Palette+sequence.Style+read("page.css"),
		"{{data}}", string(encoded),
		"/*script*/", script,
	).WriteString(w, read("page.html"))
	return err
}

func collect(about About, g *graph.Graph) data {
	var texts, messages numbering[string]
	var rules numbering[*opsem.Rule]
	d := data{About: about, Rules: []rule{}, Events: []sequence.Event{}}
	for _, n := range g.Nodes {
		out := node{Processes: [][2]int{}, Cells: [][2]int{}, Waiting: []int{}, End: string(n.End), Edges: []edge{}}
		c := runs.Tidy(g.System, n.Configuration)
		for _, p := range c.Processes {
			out.Processes = append(out.Processes, [2]int{texts.of(clip(g.System.Text(p))), texts.of(runs.Name(g.System, p))})
			if g.System.Waiting != nil && slices.Contains([]traces.End{traces.Deadlock, traces.Failure, traces.Diverge}, n.End) {
				out.Waiting = append(out.Waiting, texts.of(g.System.Waiting(p, n.Configuration.State())))
			}
		}
		for _, e := range c.Entries {
			out.Cells = append(out.Cells, [2]int{texts.of(e.Cell.String()), texts.of(clip(e.Value.String()))})
		}
		for _, e := range n.Edges {
			event := -1
			if message := traces.Text(e.Label, traces.Messages); message != "" {
				event = messages.of(message)
			}
			out.Edges = append(out.Edges, edge{int(e.To), rules.of(e.Rule), texts.of(clip(traces.Text(e.Label, traces.Steps))), event})
		}
		d.Nodes = append(d.Nodes, out)
	}
	d.Texts = texts.values
	for _, r := range rules.values {
		d.Rules = append(d.Rules, rule{r.Name, r.Section, r.Text})
	}
	for _, message := range messages.values {
		d.Events = append(d.Events, sequence.Parse(message))
	}
	return d
}

// clip keeps the page small where terms and stacks grow without end.
func clip(text string) string {
	const most = 4000
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + " … (cut short)"
}

type numbering[T comparable] struct {
	values  []T
	numbers map[T]int
}

func (n *numbering[T]) of(value T) int {
	number, ok := n.numbers[value]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[T]int{}
		}
		number = len(n.values)
		n.numbers[value], n.values = number, append(n.values, value)
	}
	return number
}
