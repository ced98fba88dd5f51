package syntax

// The writer keeps a stack of what is still to be written, and puts a space
// between two tokens only where they would otherwise be read as one.

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/term"
)

// WriteOptions are the options of write_term/2.
type WriteOptions struct {
	Quoted     bool // quote atoms where reading needs it
	IgnoreOps  bool // write operators as f(A, B)
	NumberVars bool // write '$VAR'(1) as B
	Spacing    bool // put a space after the comma between arguments, elements or goals
	SpaceOps   bool // put spaces around infix operators, but for tight ones such as ^ and !
	Priority   int  // bracket an operator term above this priority; 0 means 1200
	MaxDepth   int  // write ... for what lies deeper; 0 means no limit
	MaxLength  int  // give up once the text has more bytes than this; 0 means no limit

	// VarName names the variables. By default a variable is written by its Name,
	// or as _ and its ID if it has none.
	VarName func(term.Var) string
}

// Quoted returns t as text that reads back as the same term.
func (d *Dialect) Quoted(t term.Term) string { return d.Write(t, WriteOptions{Quoted: true}) }

// Write returns the text of t.
func (d *Dialect) Write(t term.Term, options WriteOptions) string {
	if atom, ok := t.(term.Atom); ok && !options.Quoted {
		return string(atom)
	} else if ref, ok := t.(term.Ref); ok { // every event starts with one
		return ref.String()
	}
	if options.Priority == 0 {
		options.Priority = 1200
	}
	w := writer{WriteOptions: options, dialect: d}
	w.pending = append(make([]piece, 0, 8), piece{kind: argumentPiece, term: t, limit: options.Priority, depth: 1})
	for len(w.pending) > 0 && (w.MaxLength == 0 || w.text.Len() <= w.MaxLength) {
		next := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		w.write(next)
	}
	return w.text.String()
}

type pieceKind uint8

const (
	tokenPiece    pieceKind = iota
	prefixPiece             // a prefix operator
	infixPiece              // an infix operator
	argumentPiece           // a term
	operandPiece            // a term beside an operator
	offerPiece              // an argument of accept
	listRestPiece           // what follows an element
)

type piece struct {
	kind         pieceKind
	token        string
	term         term.Term
	limit, depth int
}

func token(text string) piece { return piece{token: text} }

// sub returns the piece for a subterm of p.
func (p piece) sub(kind pieceKind, t term.Term, limit int) piece {
	return piece{kind: kind, term: t, limit: limit, depth: p.depth + 1}
}

type writer struct {
	WriteOptions
	dialect   *Dialect
	text      strings.Builder
	pending   []piece
	last      rune   // the last character written
	prefix    string // the last token, if it is a prefix operator
	spaceNext bool
}

// then schedules pieces to be written next, in order.
func (w *writer) then(pieces ...piece) {
	for _, p := range slices.Backward(pieces) {
		w.pending = append(w.pending, p)
	}
}

func (w *writer) emit(text string) {
	if text == "" {
		return
	}
	if first, _ := utf8.DecodeRuneInString(text); w.needsSpace(first) {
		w.text.WriteByte(' ')
	}
	w.text.WriteString(text)
	w.last, _ = utf8.DecodeLastRuneInString(text)
	w.prefix, w.spaceNext = "", false
}

func (w *writer) needsSpace(next rune) bool {
	switch {
	case w.spaceNext, w.prefix != "" && next == '(', w.prefix == "-" && isDigit(next):
		return true
	case next == '\'':
		return w.last == '\'' || isDigit(w.last)
	case isAlphanumeric(next):
		return isAlphanumeric(w.last)
	}
	return w.dialect.isSymbol(next) && w.dialect.isSymbol(w.last)
}

func (w *writer) comma() piece {
	if w.Spacing {
		return token(", ")
	}
	return token(",")
}

func (w *writer) atom(name term.Atom) string {
	if w.Quoted {
		return w.dialect.quoteAtom(string(name))
	}
	return string(name)
}

func (w *writer) tooDeep(p piece) bool { return w.MaxDepth > 0 && p.depth > w.MaxDepth }

func (w *writer) write(p piece) {
	switch p.kind {
	case tokenPiece:
		w.emit(p.token)
	case prefixPiece:
		w.emit(p.token)
		w.prefix = p.token
	case infixPiece:
		// An operator with a space before it gets one after it too.
		first, _ := utf8.DecodeRuneInString(p.token)
		spaced := w.needsSpace(first)
		w.emit(p.token)
		w.spaceNext = spaced
	case listRestPiece:
		w.listRest(p)
	case offerPiece:
		w.offer(p)
	default:
		w.term(p)
	}
}

func (w *writer) term(p piece) {
	if w.tooDeep(p) {
		w.emit("...")
		return
	}
	switch t := p.term.(type) {
	case term.Atom:
		if p.kind == operandPiece && w.dialect.isOp(t) && !(t == "!" && p.limit >= 699) {
			w.then(token("("), token(w.atom(t)), token(")"))
		} else {
			w.emit(w.atom(t))
		}
	case term.Int:
		w.emit(strconv.FormatInt(int64(t), 10))
	case term.BigInt:
		w.emit(t.String())
	case term.Float:
		w.emit(formatFloat(float64(t)))
	case term.Ref:
		w.emit(t.String())
	case term.Var:
		w.emit(w.variable(t))
	case *term.Compound:
		w.compound(p, t)
	}
}

func (w *writer) variable(v term.Var) string {
	switch {
	case w.VarName != nil:
		return w.VarName(v)
	case v.Name != "":
		return v.Name
	}
	return "_" + strconv.Itoa(v.ID)
}

func (w *writer) compound(p piece, c *term.Compound) {
	if name, ok := numberedVariable(c); ok && w.NumberVars {
		w.emit(name)
		return
	}
	switch op := w.operator(c); {
	case c.Functor == term.Cons && len(c.Args) == 2:
		w.then(token("["), p.sub(argumentPiece, c.Args[0], 999), p.sub(listRestPiece, c.Args[1], 0))
	case c.Functor == "{}" && len(c.Args) == 1 && !w.IgnoreOps:
		w.then(token("{"), p.sub(argumentPiece, c.Args[0], 1200), token("}"))
	case op.Priority > 0:
		if op.Priority > p.limit {
			w.emit("(")
			w.then(token(")"))
		}
		w.operation(p, op, c.Args)
	default:
		kind := argumentPiece
		if w.dialect.dlp && c.Functor == "accept" && !w.IgnoreOps {
			kind = offerPiece
		}
		w.emit(w.atom(c.Functor) + "(")
		w.then(token(")"))
		for i, arg := range slices.Backward(c.Args) {
			if w.then(p.sub(kind, arg, 999)); i > 0 {
				w.then(w.comma())
			}
		}
	}
}

// operator returns the operator that t is written with, if any.
func (w *writer) operator(t term.Term) Op {
	c, ok := t.(*term.Compound)
	if !ok || w.IgnoreOps {
		return Op{}
	}
	switch ops := w.dialect.opsOf(c.Functor); {
	case len(c.Args) == 2:
		return ops.infix
	case len(c.Args) != 1:
		return Op{}
	case ops.prefix.Priority > 0:
		return ops.prefix
	default:
		return ops.postfix
	}
}

func (w *writer) operation(p piece, op Op, args []term.Term) {
	name := w.atom(op.Name)
	if op.Type[0] == 'f' {
		w.then(piece{kind: prefixPiece, token: name}, p.sub(operandPiece, args[0], op.right()))
		return
	}
	left := p.sub(operandPiece, args[0], op.left())
	if inner := w.operator(args[0]); inner.Priority > 0 && w.wouldCapture(inner, op) {
		left.limit = 0
	}
	if len(args) == 1 {
		w.then(left, token(name))
	} else {
		w.then(left, w.infix(op), p.sub(operandPiece, args[1], op.right()))
	}
}

func (w *writer) infix(op Op) piece {
	name := w.atom(op.Name)
	switch op.Name {
	case ",":
		return w.comma()
	case "|":
		name = "|"
	}
	if w.SpaceOps && op.Priority > 200 && name != "!" && name != "?" {
		return token(" " + name + " ")
	}
	return piece{kind: infixPiece, token: name}
}

// wouldCapture reports whether a left operand with the operator inner needs
// brackets although its priority fits, because outer would be read as part of it.
func (w *writer) wouldCapture(inner, outer Op) bool {
	if inner.Type[len(inner.Type)-1] == 'f' {
		return w.dialect.opsOf(inner.Name).infix.Priority > 0 && outer.Name != ","
	}
	return inner.right() >= outer.Priority
}

func (w *writer) listRest(p piece) {
	cell, ok := term.Match(p.term, term.Cons, 2)
	switch {
	case p.term == term.Nil:
		w.emit("]")
	case w.tooDeep(p.sub(0, nil, 0)):
		w.emit("|...]")
	case ok:
		w.then(w.comma(), p.sub(argumentPiece, cell[0], 999), p.sub(listRestPiece, cell[1], 0))
	default:
		w.then(token("|"), p.sub(argumentPiece, p.term, 999), token("]"))
	}
}

// offer writes Pattern : Guard -> Goal.
func (w *writer) offer(p piece) {
	pattern, guard, goal := SplitAcceptArg(Node{Term: p.term})
	if goal.Term != nil {
		w.then(w.infix(Op{1050, "xfy", "->"}), p.sub(operandPiece, goal.Term, 999))
	}
	if guard.Term != nil {
		w.then(token(":"), p.sub(operandPiece, guard.Term, 999))
	}
	w.then(p.sub(operandPiece, pattern.Term, 0))
}
