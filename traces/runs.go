package traces

// Runs is an [Automaton] made of the runs added to it, in any order and any
// number of times. The zero value has none.
type Runs struct {
	states []runState // a tree of labels; an end is a leaf behind a hidden step
	child  map[runEdge]State
}

type runState struct {
	label    string
	end      End
	children []State
}

type runEdge struct {
	from  State
	label string
	end   End
}

// Add adds a run. Its hidden labels ("") are dropped. The end [Bound] says that
// the run can go on unseen, so no set can be built deeper than such a run is long.
func (r *Runs) Add(t Trace) {
	s, _ := r.Start()
	for _, label := range t.Labels {
		if label != "" {
			s = r.follow(runEdge{from: s, label: label})
		}
	}
	r.follow(runEdge{from: s, end: t.End})
}

func (r *Runs) follow(e runEdge) State {
	to, ok := r.child[e]
	if !ok {
		to = State(len(r.states))
		r.child[e] = to
		r.states = append(r.states, runState{label: e.label, end: e.end})
		r.states[e.from].children = append(r.states[e.from].children, to)
	}
	return to
}

// Start implements [Automaton].
func (r *Runs) Start() (State, error) {
	if r.states == nil {
		r.states, r.child = []runState{{}}, map[runEdge]State{}
	}
	return 0, nil
}

// Next implements [Automaton].
func (r *Runs) Next(s State, visit func(label string, to State)) (End, error) {
	for _, to := range r.states[s].children {
		visit(r.states[to].label, to)
	}
	return r.states[s].end, nil
}
