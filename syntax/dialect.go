package syntax

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/term"
)

// Dialect is an operator table and the flags that affect reading and writing.
// A copy of the struct is an independent snapshot. Many goroutines may use a
// dialect that none of them changes.
type Dialect struct {
	// DoubleQuotes says what "text" is read as: codes, chars or atom.
	DoubleQuotes term.Atom
	// CharConversion replaces characters outside quotes before they are read.
	CharConversion map[rune]rune
	// Solo holds characters that are each a name on their own, as ! and ; are.
	Solo string

	dlp bool
	ops map[term.Atom]*opClasses // shared between copies, so never changed in place
}

// Op is an operator, as op/3 declares it.
type Op struct {
	Priority int
	Type     term.Atom // xfx, xfy, yfx, fy, fx, xf or yf
	Name     term.Atom
}

// opClasses holds the operators of one name. Priority 0 means none.
type opClasses struct{ prefix, infix, postfix Op }

var noOps opClasses

func (d *Dialect) opsOf(name term.Atom) *opClasses { return cmp.Or(d.ops[name], &noOps) }

func (c *opClasses) slot(opType term.Atom) *Op {
	switch opType {
	case "fx", "fy":
		return &c.prefix
	case "xfx", "xfy", "yfx":
		return &c.infix
	case "xf", "yf":
		return &c.postfix
	}
	return nil
}

// left and right return the highest priority of the operand on that side.
func (o Op) left() int  { return o.operand(o.Type[0]) }
func (o Op) right() int { return o.operand(o.Type[len(o.Type)-1]) }

func (o Op) operand(letter byte) int {
	if letter == 'y' {
		return o.Priority
	}
	return o.Priority - 1
}

type opRow struct {
	priority int
	opType   term.Atom
	names    string
}

func extendOps(base map[term.Atom]*opClasses, rows []opRow) map[term.Atom]*opClasses {
	ops := map[term.Atom]*opClasses{}
	maps.Copy(ops, base)
	for _, row := range rows {
		for name := range strings.FieldsSeq(row.names) {
			classes := *cmp.Or(ops[term.Atom(name)], &noOps)
			*classes.slot(row.opType) = Op{row.priority, row.opType, term.Atom(name)}
			ops[term.Atom(name)] = &classes
		}
	}
	return ops
}

var prologOps = sync.OnceValue(func() map[term.Atom]*opClasses {
	return extendOps(nil, []opRow{
		{1200, "xfx", ":- -->"},
		{1200, "fx", ":- ?-"},
		{1150, "fx", "dynamic discontiguous initialization multifile meta_predicate"},
		{1105, "xfy", "|"},
		{1100, "xfy", ";"},
		{1050, "xfy", "-> *->"},
		{1000, "xfy", ","},
		{900, "fy", `\+`},
		{700, "xfx", `= \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >= =@= \=@=`},
		{600, "xfy", ":"},
		{500, "yfx", `+ - /\ \/ xor`},
		{400, "yfx", "* / // rem mod div << >>"},
		{200, "xfx", "**"},
		{200, "xfy", "^"},
		{200, "fy", `- + \`},
	})
})

var dlpOps = sync.OnceValue(func() map[term.Atom]*opClasses {
	return extendOps(prologOps(), []opRow{
		{950, "xfy", "&"},
		{700, "xfx", ":= ::"},
		{650, "xfx", "! ?"},
		{650, "xf", "?"},
		{150, "yfx", "@"},
		{100, "yfx", ": #"},
	})
})

// Prolog returns a new dialect for ISO Prolog.
func Prolog() *Dialect { return &Dialect{DoubleQuotes: "codes", ops: prologOps()} }

// DLP returns a new dialect for DLP. It adds operators, object declarations,
// f(), (), the arguments of accept, and the symbols → ≡ ≠ ≤ ≥ ← □.
func DLP() *Dialect { return &Dialect{DoubleQuotes: "codes", dlp: true, ops: dlpOps()} }

// IsDLP reports whether d descends from [DLP].
func (d *Dialect) IsDLP() bool { return d.dlp }

// The reasons for which [Dialect.AddOp] refuses an operator.
var (
	ErrOpPriority = errors.New("an operator's priority is an integer from 0 to 1200")
	ErrOpType     = errors.New("an operator's type is xfx, xfy, yfx, fy, fx, xf or yf")
	ErrOpReserved = errors.New("this name cannot be declared as such an operator")
	ErrOpClash    = errors.New("a name cannot be both an infix and a postfix operator")
)

// AddOp declares an operator, or removes it if the priority is 0. In DLP, [] may
// be one, as it is in the calculi.
func (d *Dialect) AddOp(priority int, opType, name term.Atom) error {
	classes := *d.opsOf(name)
	slot := classes.slot(opType)
	switch {
	case priority < 0 || priority > 1200:
		return ErrOpPriority
	case slot == nil:
		return ErrOpType
	case name == "," || name == term.Nil && !d.dlp || name == "{}",
		name == "|" && (slot != &classes.infix || priority > 0 && priority <= 1000):
		return ErrOpReserved
	}
	isNew := slot.Priority == 0 && priority > 0
	*slot = Op{priority, opType, name}
	if isNew && slot != &classes.prefix && classes.infix.Priority > 0 && classes.postfix.Priority > 0 {
		return ErrOpClash
	}
	d.ops = maps.Clone(d.ops)
	d.ops[name] = &classes
	return nil
}

// Ops returns the operators, sorted by name and type.
func (d *Dialect) Ops() []Op {
	var ops []Op
	for _, classes := range d.ops {
		for _, op := range []Op{classes.prefix, classes.infix, classes.postfix} {
			if op.Priority > 0 {
				ops = append(ops, op)
			}
		}
	}
	slices.SortFunc(ops, func(a, b Op) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Type, b.Type)) })
	return ops
}

func (d *Dialect) isOp(name term.Atom) bool {
	c := d.opsOf(name)
	return c.prefix.Priority+c.infix.Priority+c.postfix.Priority > 0
}
