package sequence

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"
)

// Sizes in pixels. The font is a monospaced one, so text can be measured.
const (
	charWidth = 7
	rowHeight = 28
	top       = 44
	margin    = 16
	minGap    = 112
	maxGap    = 252
)

// A diagram of more rows than this names the processes at its foot too.
const screenful = 10

// A row is an arrow, or a note if it has no target.
type row struct {
	kind           Kind
	from, to, text string
}

// A hold is the rows during which an object waits for a method's first answer.
type hold struct {
	object   string
	from, to int
}

type diagram struct {
	lanes []string
	born  map[string]int // the row at which a process starts; -1 if before the first
	died  map[string]int
	rows  []row
	holds []*hold
}

// arrange turns events into rows. No label marks a request for another answer,
// so one is drawn just before each reply but the first.
func arrange(events []Event) *diagram {
	d := &diagram{lanes: []string{"main"}, born: map[string]int{"main": -1}, died: map[string]int{}}
	caller, replied, held := map[string]string{}, map[string]bool{}, map[string]*hold{}
	for _, e := range events {
		d.addLane(e.Process, -1)
		to := e.Peer
		switch e.Kind {
		case New:
			d.addLane(to, len(d.rows))
		case Call:
			class, _, _ := strings.Cut(e.Holds, "#") // where objects have no instances, this names the line
			if i := slices.IndexFunc(d.lanes, func(lane string) bool { return lane == e.Holds || lane == class }); i >= 0 {
				held[to] = &hold{d.lanes[i], len(d.rows), -1}
				d.holds = append(d.holds, held[to])
			}
			d.addLane(to, len(d.rows))
			caller[to], replied[to] = e.Process, false
			delete(d.died, to)
		case Answer, NoMore:
			if to = caller[e.Process]; to != "" && replied[e.Process] {
				d.rows = append(d.rows, row{"more", to, e.Process, "more?"})
			}
			if h := held[e.Process]; h != nil && h.to < 0 {
				h.to = len(d.rows)
			}
			if replied[e.Process] = true; e.Kind == NoMore {
				d.died[e.Process] = len(d.rows)
			}
		case Exchange, Mismatch:
			d.addLane(to, -1)
		}
		if to == e.Process {
			to = ""
		}
		d.rows = append(d.rows, row{e.Kind, e.Process, to, e.Text})
	}
	return d
}

// addLane puts a new process after the others of its object.
func (d *diagram) addLane(process string, born int) {
	if _, ok := d.born[process]; ok {
		return
	}
	at := len(d.lanes)
	for i, lane := range d.lanes {
		if objectOf(lane) == objectOf(process) {
			at = i + 1
		}
	}
	d.born[process], d.lanes = born, slices.Insert(d.lanes, at, process)
}

// draw returns the size and the elements of the diagram. end is the trace's end,
// whose first word is its class.
func draw(events []Event, end string) (width, height int, elements string) {
	d := arrange(events)
	head := 0 // half the width of a process's box
	for _, lane := range d.lanes {
		head = max(head, min(length(lane), 24)*charWidth/2+10)
	}
	gap := max(minGap, 2*head+margin)
	for _, r := range d.rows {
		if r.to != "" {
			span := slices.Index(d.lanes, r.to) - slices.Index(d.lanes, r.from)
			gap = max(gap, min(maxGap, (length(r.text)*charWidth+head+28)/max(span, -span)))
		}
	}
	x := func(lane string) int { return margin + head + gap*slices.Index(d.lanes, lane) }
	y := func(row int) int { return top + rowHeight*(row+1) - 20 }
	bottom := y(len(d.rows))
	width = x(d.lanes[len(d.lanes)-1]) + head + margin

	var out strings.Builder
	text := func(class string, x, y, room int, s string) {
		fmt.Fprintf(&out, `<text class="%s" x="%d" y="%d">%s`, class, x, y, escape(clip(s, room)))
		if length(s) > room {
			fmt.Fprintf(&out, `<title>%s</title>`, escape(s))
		}
		out.WriteString("</text>")
	}
	box := func(lane string, y int) {
		fmt.Fprintf(&out, `<rect class="process" x="%d" y="%d" width="%d" height="22" rx="5"></rect>`, x(lane)-head, y-11, 2*head)
		text("name", x(lane), y+4, 24, lane)
	}
	for _, lane := range d.lanes {
		last, died := d.died[lane]
		if !died {
			last = len(d.rows)
		}
		fmt.Fprintf(&out, `<path class="life" d="M%d %dV%d"></path>`, x(lane), y(d.born[lane]), y(last))
		if died {
			fmt.Fprintf(&out, `<path class="stop" d="M%d %dl10 10m0 -10l-10 10"></path>`, x(lane)-5, y(last)+3)
		}
	}
	for _, h := range d.holds {
		if h.to < 0 {
			h.to = len(d.rows)
		}
		fmt.Fprintf(&out, `<rect class="held" x="%d" y="%d" width="10" height="%d" rx="2"><title>%s is held</title></rect>`,
			x(h.object)-5, y(h.from), y(h.to)-y(h.from), escape(h.object))
	}
	for _, lane := range d.lanes {
		box(lane, y(d.born[lane]))
	}
	for i, r := range d.rows {
		fmt.Fprintf(&out, `<g class="%s">`, r.kind)
		if from := x(r.from); r.to == "" {
			room := (maxGap + gap) / charWidth
			fmt.Fprintf(&out, `<circle cx="%d" cy="%d" r="3"></circle>`, from, y(i)-4)
			text("right", from+10, y(i), room, r.text)
			width = max(width, from+10+min(room, length(r.text))*charWidth+margin)
		} else {
			to, sign, side := x(r.to), 1, "right"
			if to < from {
				sign, side = -1, "left"
			}
			if d.born[r.to] == i {
				to -= sign * head
			}
			fmt.Fprintf(&out, `<path class="shaft" d="M%d %dH%d"></path><path class="tip" d="M%[3]d %[2]dl%[4]d -4v8z"></path>`, from, y(i), to, -8*sign)
			text(side, from+10*sign, y(i)-6, (sign*(to-from)-18)/charWidth, r.text)
		}
		out.WriteString("</g>")
	}
	if len(d.rows) > screenful {
		for _, lane := range d.lanes {
			if _, died := d.died[lane]; !died {
				box(lane, bottom+11)
			}
		}
		bottom += rowHeight
	}
	if end != "" {
		width = max(width, min(length(end), 80)*charWidth+4*margin)
		class := end[:len(end)-len(strings.TrimLeft(end, "abcdefghijklmnopqrstuvwxyz"))]
		fmt.Fprintf(&out, `<g class="end %s"><rect x="%d" y="%d" width="%d" height="22" rx="5"></rect>`, class, margin, bottom, width-2*margin)
		text("name", width/2, bottom+15, 80, end)
		out.WriteString("</g>")
	}
	return width, bottom + 22 + margin, out.String()
}

func length(s string) int { return len([]rune(s)) }

func clip(s string, room int) string {
	if runes := []rune(s); len(runes) > room {
		return string(runes[:room-1]) + "…"
	}
	return s
}

// escape makes text safe in XML, which has no way to write most control characters.
func escape(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return unicode.ReplacementChar
		}
		return r
	}, s))
}
