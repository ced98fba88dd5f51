// Package sequence draws a trace as a sequence diagram in SVG: one line for each
// process, with calls, answers, requests for more answers, and the time for
// which an object is held.
//
// The explorer's page draws the paths that its reader chooses with sequence.js,
// which follows draw.go; a test of the page holds the two to the same picture.
package sequence

import "strings"

// Kind says how an event is drawn, and is its class in the style sheet.
type Kind string

// The kinds.
const (
	New      Kind = "new"      // an arrow to the new object
	Call     Kind = "call"     // an arrow to the new method process
	Answer   Kind = "answer"   // an arrow back to the caller
	NoMore   Kind = "no-more"  // the same
	Exchange Kind = "exchange" // an arrow to the receiver
	Mismatch Kind = "mismatch" // the same
	Solution Kind = "solution" // a note
	Output   Kind = "output"   // a note
	Note     Kind = "note"
)

// Event is a label, taken apart for drawing.
type Event struct {
	Kind    Kind   `json:"kind"`
	Process string `json:"process"`
	Peer    string `json:"peer"`  // where the arrow points, unless that is the caller
	Holds   string `json:"holds"` // the object that waits for Peer's first answer
	Text    string `json:"text"`
}

// Parse takes apart a label of the Messages or Events view. Any other label is a
// note, beside the process named before its colon or else beside main.
func Parse(label string) Event {
	process, body, ok := strings.Cut(label, ": ")
	if !ok || strings.ContainsAny(process, " (") && process[0] != '\'' {
		process, body = "main", label
	}
	e := Event{Kind: Note, Process: process, Text: body}
	name, inside, _ := strings.Cut(body, "(")
	inside = strings.TrimSuffix(inside, ")")
	switch args := split(inside); {
	case body == "no_more":
		e.Kind, e.Text = NoMore, "no more"
	case name == "new" && len(args) == 2:
		e.Kind, e.Peer, e.Text = New, args[0], "new "+args[1]
	case name == "channel" && len(args) == 1:
		e.Text = "new " + inside
	case name == "call" && len(args) == 2:
		e.Kind, e.Peer, e.Text = Call, args[0], args[1]
		if object := objectOf(e.Peer); object != objectOf(process) && object != e.Peer {
			e.Holds = object
		}
	case name == "answer" && len(args) == 1:
		e.Kind, e.Text = Answer, inside
	case name == "exchange" && len(args) == 3:
		e.Kind, e.Peer, e.Text = Exchange, args[1], args[0]+" ! "+args[2]
	case name == "mismatch" && len(args) == 2:
		e.Kind, e.Peer, e.Text = Mismatch, args[1], args[0]+": no match"
	case name == "assign" && len(args) == 3:
		e.Text = args[1] + " := " + args[2]
	case name == "read" && len(args) == 1:
		e.Text = "reads the store"
	case name == "write":
		e.Kind = Output
	case name == "solution":
		e.Kind, e.Text = Solution, bindings(inside)
	}
	return e
}

// objectOf returns c#n for the process c#n.k.
func objectOf(process string) string {
	if object, ok := strings.CutSuffix(strings.TrimRight(process, "0123456789"), "."); ok {
		return object
	}
	return process
}

// bindings rewrites ['X'=1,'Y'=2] as X = 1, Y = 2.
func bindings(list string) string {
	pairs := split(strings.TrimSuffix(strings.TrimPrefix(list, "["), "]"))
	if pairs[0] == "" {
		return "true"
	}
	for i, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		pairs[i] = strings.Trim(name, "' ") + " = " + strings.TrimSpace(value)
	}
	return strings.Join(pairs, ", ")
}

// split cuts written terms at the commas outside brackets and quotes.
func split(text string) (parts []string) {
	var quote byte
	start, depth := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}
