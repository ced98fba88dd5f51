package graph

import (
	"io"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/encoding"
	"gonum.org/v1/gonum/graph/encoding/dot"
	"gonum.org/v1/gonum/graph/multi"

	"github.com/dlpsem/dlpsem/traces"
)

// WriteDOT writes the graph for Graphviz. A node's tooltip is its configuration.
func (g *Graph) WriteDOT(w io.Writer, caption string) error {
	out := dotGraph{multi.NewDirectedGraph(), caption}
	nodes := make([]dotNode, len(g.Nodes))
	for i, n := range g.Nodes {
		label, style := strconv.Itoa(i), []string(nil)
		switch {
		case n.Frontier():
			label, style = label+" …", []string{"style", "dashed"}
		case n.End == traces.Done:
			style = []string{"shape", "doublecircle", "color", "darkgreen"}
		case n.End != "":
			label, style = label+"\n"+string(n.End), []string{"shape", "octagon", "color", "red3", "penwidth", "2"}
		}
		nodes[i] = dotNode{multi.Node(i), attributes(append(style, "label", label, "tooltip", g.System.Format(n.Configuration))...)}
		out.AddNode(&nodes[i])
	}
	for i, n := range g.Nodes {
		for _, e := range n.Edges {
			label := strings.TrimSuffix(e.Rule.Name+": "+traces.Text(e.Label, traces.Steps), ": ")
			out.SetLine(&dotLine{out.NewLine(&nodes[i], &nodes[e.To]), attributes("label", label)})
		}
	}
	text, err := dot.MarshalMulti(out, "configurations", "", "  ")
	if err == nil {
		_, err = w.Write(append(text, '\n'))
	}
	return err
}

type (
	dotGraph struct {
		*multi.DirectedGraph
		caption string
	}
	dotNode struct {
		graph.Node
		encoding.Attributer
	}
	dotLine struct {
		graph.Line
		encoding.Attributer
	}
)

func (g dotGraph) DOTAttributers() (graph, node, edge encoding.Attributer) {
	return attributes("label", g.caption, "labelloc", "t", "fontname", "monospace"),
		attributes("shape", "circle", "fontname", "monospace"), attributes("fontname", "monospace")
}

// attributes takes keys and values in turn. It quotes the values itself, since
// gonum passes on one that looks quoted, or like an HTML label, as it is.
func attributes(pairs ...string) *encoding.Attributes {
	var list encoding.Attributes
	for i := 0; i < len(pairs); i += 2 {
		list = append(list, encoding.Attribute{Key: pairs[i], Value: quote(pairs[i+1])})
	}
	return &list
}

// quote writes a DOT string. Graphviz expands backslashes and entities in it.
func quote(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r == '&':
			out.WriteString("&amp;")
		case r == '\n':
			out.WriteString(`\n`)
		case unicode.IsControl(r):
			out.WriteRune(unicode.ReplacementChar)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
