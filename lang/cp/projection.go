package cp

import (
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

// projection is trace(p)(id) for the process of a goal, unfolded a step at a time.
type projection struct {
	*meaning
	view    traces.View
	start   process
	points  []point
	numbers map[pointKey]traces.State
}

// point is a process and the substitution that it gets, or the end of a word.
type point struct {
	process
	word
}

type pointKey struct {
	identity logic.Term
	end      traces.End
}

// observe is trace(restr(p))(id).
func (m *meaning) observe(p process, view traces.View) traces.Automaton {
	m.use(goalEquation)
	return &projection{meaning: m, view: view, start: m.restr(p), numbers: map[pointKey]traces.State{}}
}

func (π *projection) number(p process, y word) traces.State {
	key := pointKey{end: y.end}
	if y.end == "" {
		key.identity = identity(p, y.last, π.answer)
	}
	n, ok := π.numbers[key]
	if !ok {
		n = traces.State(len(π.points))
		π.numbers[key], π.points = n, append(π.points, point{p, y})
	}
	return n
}

func (π *projection) Start() (start traces.State, err error) {
	defer logic.CatchLimit(&err)
	return π.number(π.start, word{}), nil
}

func (π *projection) Next(from traces.State, visit func(string, traces.State)) (end traces.End, err error) {
	defer logic.CatchLimit(&err)
	here := π.points[from]
	if here.end != "" {
		return here.end, nil
	}
	σ := here.last
	answer := σ.Apply(π.answer)
	if here.isAbsent() {
		visit(solution{answer}.In(π.view), π.number(process{}, word{end: traces.Done}))
		return "", nil
	}
	π.effort = 0
	for _, x := range here.at(σ) {
		var label traces.Label
		switch {
		case x.endsInδ() && π.Printed:
			return traces.Deadlock, nil
		case x.endsInδ():
			return x.end, nil
		case x.end != "":
			label = attempt{σ.Apply(x.atom)}
		default:
			label = reduction{σ.Apply(x.atom), x.last.Apply(x.atom), answer, x.last.Apply(answer)}
		}
		visit(label.In(π.view), π.number(x.resumption, x.word))
	}
	return "", nil
}
