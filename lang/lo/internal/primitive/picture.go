package primitive

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

const (
	fontSize      = 14
	margin        = 10
	maxCoordinate = 1e9
)

type point struct{ x, y float64 }

// Figure is a line segment or a caption.
type Figure struct {
	Element string // in SVG, on one line
	corners [2]point
}

// Draw returns the figure of draw_line(P, Q), draw_line(P, Q, Colour) or
// draw_text(P, Text), whose arguments are ground.
func Draw(name term.Atom, args []term.Term) (Figure, error) {
	p, err := pointOf(args[0])
	if err != nil {
		return Figure{}, err
	}
	if name == "draw_text" {
		text := source.Dialect().Write(args[1], syntax.WriteOptions{})
		reach := 0.35 * fontSize * float64(utf8.RuneCountInString(text)) // enough for a monospaced font
		return Figure{
			fmt.Sprintf("<text x=\"%s\" y=\"%s\">%s</text>\n", coordinate(p.x), coordinate(p.y), escape(text)),
			[2]point{{p.x - reach, p.y - fontSize}, {p.x + reach, p.y}},
		}, nil
	}
	q, err := pointOf(args[1])
	if err != nil {
		return Figure{}, err
	}
	colour := term.Atom("black")
	if len(args) == 3 {
		// SVG would also take url(...) here, which could make a viewer fetch something.
		colour, _ = args[2].(term.Atom)
		if colour == "" || strings.Trim(strings.ToLower(string(colour)), "#0123456789abcdefghijklmnopqrstuvwxyz") != "" {
			return Figure{}, typeError("colour", args[2])
		}
	}
	return Figure{
		fmt.Sprintf("<line x1=\"%s\" y1=\"%s\" x2=\"%s\" y2=\"%s\" stroke=\"%s\"/>\n",
			coordinate(p.x), coordinate(p.y), coordinate(q.x), coordinate(q.y), colour),
		[2]point{p, q},
	}, nil
}

func pointOf(expression term.Term) (point, error) {
	value, err := Evaluate(expression)
	if err != nil {
		return point{}, err
	}
	xy, ok := term.Match(value, "m", 2)
	if !ok {
		return point{}, typeError("vector", value)
	}
	p := point{float(xy[0]), float(xy[1])}
	if max(math.Abs(p.x), math.Abs(p.y)) > maxCoordinate {
		return point{}, fmt.Errorf("the point %s is past the limit of %g on a coordinate", source.AtomText(value), maxCoordinate)
	}
	return p, nil
}

func coordinate(x float64) string {
	return strconv.FormatFloat(math.Round(x*1000)/1000+0, 'f', -1, 64) // adding 0 turns -0 into 0
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}

// Picture collects figures into a document. The zero Picture is empty.
type Picture struct {
	elements    strings.Builder
	least, most point
	// Description is the text that goes with the figures.
	Description strings.Builder
}

// Add puts a figure on top of the others.
func (p *Picture) Add(f Figure) {
	if p.elements.Len() == 0 {
		p.least, p.most = f.corners[0], f.corners[0]
	}
	for _, c := range f.corners {
		p.least = point{min(p.least.x, c.x), min(p.least.y, c.y)}
		p.most = point{max(p.most.x, c.x), max(p.most.y, c.y)}
	}
	p.elements.WriteString(f.Element)
}

// WriteSVG writes a document that is just large enough for the figures.
func (p *Picture) WriteSVG(w io.Writer) error {
	x, y := coordinate(p.least.x-margin), coordinate(p.least.y-margin)
	width, height := coordinate(p.most.x-p.least.x+2*margin), coordinate(p.most.y-p.least.y+2*margin)
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="%[1]s %[2]s %[3]s %[4]s" width="%[3]s" height="%[4]s">
<desc>%[5]s</desc>
<rect x="%[1]s" y="%[2]s" width="%[3]s" height="%[4]s" fill="white"/>
<g stroke-width="2" stroke-linecap="round" font-family="monospace" font-size="%[6]d" text-anchor="middle">
%[7]s</g>
</svg>
`, x, y, width, height, escape(strings.TrimSuffix(p.Description.String(), "\n")), fontSize, p.elements.String())
	return err
}
