package objects

import (
	"math"
	"time"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/term"
)

var (
	atomAnswers    = machine.Known("$answers")
	atomAny        = machine.Known(string(anyMethod))
	atomAt         = machine.Known("@")
	atomAtomically = machine.Known("$atomically")
	atomComma      = machine.Known(",")
	atomEach       = machine.Known("each")
	atomEval       = machine.Known("eval")
	atomGet        = machine.Known("get")
	atomGlobal     = machine.Known("global")
	atomGuard      = machine.Known("guard")
	atomHere       = machine.Known("here")
	atomInit       = machine.Known("init")
	atomMinus      = machine.Known("-")
	atomPut        = machine.Known("put")
	atomRemotely   = machine.Known("$remotely")
	atomSelf       = machine.Known("self")
	atomThis       = machine.Known("this")

	specialNames = known(simplify.GoalNames())
	valueNames   = known(simplify.ValueNames())
)

// nameSet is a set of atoms that are known from the start, and so are less than any that a program adds.
type nameSet struct {
	greatest machine.Cell
	members  map[machine.Cell]bool
}

func known(names []term.Atom) nameSet {
	s := nameSet{members: make(map[machine.Cell]bool, len(names))}
	for _, name := range names {
		c := machine.Known(string(name))
		s.members[c], s.greatest = true, max(s.greatest, c)
	}
	return s
}

func (s *nameSet) has(name machine.Cell) bool { return name <= s.greatest && s.members[name] }

// define adds the primitives that the special forms are translated into, and the predicates that DLP adds.
func define(module *machine.Module) {
	module.DefineControl("$new", 3, newObject)
	module.DefineControl("$initialise", 2, initialise)
	module.DefineControl("$call", 2, call)
	module.DefineControl("$answers", 1, answers)
	module.DefineControl("$start", 3, start)
	module.DefineControl("$fork", 4, fork)
	module.DefineControl("$spawn", 3, spawn)
	module.DefineControl("$within", 3, within)
	module.DefineControl("$resume", 1, resume)
	module.DefineControl("$receive", 2, receive)
	module.DefineControl("$accept", 1, acceptNames)
	module.DefineControl("$accept_later", 2, acceptLater)
	module.DefineControl("$candidate", 2, candidate)
	module.DefineControl("$take", 2, takeCall)
	module.DefineControl("$atomically", 1, atomically)
	module.DefineControl("$get", 2, getOwn)
	module.DefineControl("$put", 2, putOwn)
	module.DefineControl("$change", 3, changeOwn)
	module.DefineControl("$holding", 1, holdingStore)
	defineForMesh(module)
	module.Define("$matches", 2, matches)
	module.Define("$is_channel", 1, isChannelTerm)
	module.Define("$given", 2, given)
	module.Define("$self", 1, ownObject)
	module.Define("$option", 2, getOption)
	module.DefineControl("$set_option", 2, setOption)

	module.DefineControl("sleep", 1, sleep)
	module.DefineControl("consult", 1, consultFile)
	module.DefineControl("ensure_loaded", 1, consultFile)
	module.DefineControl("use_module", 1, consultFile)
	module.DefineControl("debug", 0, debugging(true))
	module.DefineControl("nodebug", 0, debugging(false))
	module.Define("node_number", 2, nodeNumber)
	module.DefineControl("push", 0, push)
	module.DefineControl("pop", 0, pop)
}

// acceptLater is '$accept_later'(Accept, Pattern), for an accept in which a pattern was a variable.
func acceptLater(m *machine.Machine, args []machine.Cell) bool {
	m.MustCallable(args[1])
	return m.TailCall(expand(m, args[0], 0))
}

// given is '$given'(Variable, Value): a unification that a trace does not show, since the user did not write it.
func given(m *machine.Machine, args []machine.Cell) bool { return m.Unify(args[0], args[1]) }

// ownObject is '$self'(Object). A named object goes by its name.
func ownObject(m *machine.Machine, args []machine.Cell) bool {
	o := processOf(m).object
	if o.instance == unnumbered { // an initialiser asks
		o.run.mu.Lock()
		o.number()
		o.run.mu.Unlock()
	}
	if o.instance == 0 {
		return m.Unify(args[0], m.Atom(string(o.class.Name)))
	}
	return m.Unify(args[0], m.Opaque(o))
}

func mustOption(m *machine.Machine, name machine.Cell) Option {
	option, ok := OptionNamed(term.Atom(m.MustAtom(name)))
	if !ok {
		m.DomainError("option", name)
	}
	return option
}

func getOption(m *machine.Machine, args []machine.Cell) bool {
	return m.Unify(args[1], m.FromTerm(processOf(m).options().Term(mustOption(m, args[0])), nil))
}

func setOption(m *machine.Machine, args []machine.Cell) bool {
	p, option := processOf(m), mustOption(m, args[0])
	if m.Kind(args[1]) == machine.KindVar {
		return m.InstantiationError()
	}
	value, ok := OptionValue(m.ToTerm(args[1]))
	if !ok {
		return m.DomainError("option_value", args[1])
	}
	options := *p.options()
	options[option] = value
	p.own().options = &options
	p.setTrace()
	return true
}

func debugging(on bool) machine.Builtin {
	return func(m *machine.Machine, _ []machine.Cell) bool {
		p := processOf(m)
		p.run.Debug(on)
		p.setTrace()
		return true
	}
}

func nodeNumber(m *machine.Machine, args []machine.Cell) bool {
	return m.Unify(args[1], m.Int(int64(processOf(m).nodeAt(args[0]))))
}

func push(m *machine.Machine, _ []machine.Cell) bool {
	extra := processOf(m).own()
	m.Reserve(int64(len(extra.pushed)) * 64)
	extra.pushed = append(extra.pushed, m.Database())
	return true
}

func pop(m *machine.Machine, _ []machine.Cell) bool {
	extra := processOf(m).own()
	last := len(extra.pushed) - 1
	if last < 0 {
		return m.ExistenceError("pushed_database", m.Atom("pop"))
	}
	m.SetDatabase(extra.pushed[last])
	extra.pushed = extra.pushed[:last]
	return true
}

// sleep is sleep(Seconds). It suspends the process, and not its worker.
func sleep(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if _, ok := p.reply(); ok {
		return true
	}
	var seconds float64
	if n := m.Eval(args[0]); m.Kind(n) == machine.KindFloat {
		seconds = m.FloatValue(n)
	} else {
		seconds = float64(m.MustInt(n))
	}
	p.own().nap = time.Duration(max(0, min(seconds, math.MaxInt32)) * float64(time.Second))
	return p.send(p.run.Node(), Message{Kind: nap})
}
