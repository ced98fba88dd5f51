package production

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/term"
)

// Predicate is a predicate written in Go that has at most one answer. It gets
// copies of its arguments, and returns a term to be unified with each, or nil for
// one that it leaves alone. If it returns a nil slice, it fails.
//
// An [*Exception] throws its ball. Any other error, or a panic, throws
// error(system_error(Message), _). Several processes may call it at once.
type Predicate func(ctx context.Context, args []term.Term) ([]term.Term, error)

// Generator is like [Predicate], but has any number of answers. The next is
// computed only on backtracking, and a cut ends the iteration.
type Generator func(ctx context.Context, args []term.Term) iter.Seq2[[]term.Term, error]

// Define adds a predicate that every object sees, unless it has its own of that
// name and arity. Define it before loading the clauses that call it.
func (e *Engine) Define(name string, arity int, predicate Predicate) error {
	return e.define(name, arity, predicate == nil, func(m *machine.Machine, args []machine.Cell) bool {
		ctx, terms := exportArguments(m, args)
		var results []term.Term
		guarded(m, func() (err error) {
			results, err = predicate(ctx, terms)
			return err
		})
		processHost(m).Retrace() // it may have called Engine.Debug
		return results != nil && unifyResults(m, args, terms, results)
	})
}

// DefineGenerator is like [Engine.Define] for a nondeterministic predicate.
func (e *Engine) DefineGenerator(name string, arity int, generator Generator) error {
	return e.define(name, arity, generator == nil, func(m *machine.Machine, args []machine.Cell) bool {
		ctx, terms := exportArguments(m, args)
		g := &generation{terms: terms}
		g.next, g.stop = iter.Pull2(func(yield func([]term.Term, error) bool) { generator(ctx, terms)(yield) })
		g.leave = processHost(m).OnClose(g.stop)
		return g.Redo(m, args)
	})
}

// maxArity is the most arguments that a predicate in Go can have.
const maxArity = 255

func (e *Engine) define(name string, arity int, missing bool, builtin machine.Builtin) error {
	if missing || arity < 0 || arity > maxArity || simplify.IsControl(term.Atom(name), arity) {
		return fmt.Errorf("cannot define %s/%d: it needs a function, at most %d arguments, and a name that is no control construct", name, arity, maxArity)
	}
	return e.exclusively(func() error {
		e.loader.Program.Host.DefineControl(name, arity, builtin)
		return nil
	})
}

// generation is the choice point of a generator.
type generation struct {
	terms       []term.Term
	next        func() ([]term.Term, error, bool)
	stop, leave func()
}

func (g *generation) Redo(m *machine.Machine, args []machine.Cell) bool {
	var results []term.Term
	more := false
	defer func() {
		if !more {
			g.Cancel()
		}
	}()
	guarded(m, func() (err error) {
		results, err, more = g.next()
		more = more && err == nil
		return err
	})
	if !more {
		return false
	}
	m.PushRedo(g)
	return results != nil && unifyResults(m, args, g.terms, results)
}

func (g *generation) Cancel() {
	g.leave()
	g.stop()
}

func processHost(m *machine.Machine) objects.Host { return m.Host.(objects.Host) }

func exportArguments(m *machine.Machine, args []machine.Cell) (context.Context, []term.Term) {
	host := processHost(m)
	terms, _ := term.Items(term.Canonical(host.Export(m.List(args...))))
	return host.Context(), terms
}

// unifyResults unifies the arguments with the results, in which the variables of terms stand for theirs.
func unifyResults(m *machine.Machine, args []machine.Cell, terms, results []term.Term) bool {
	if len(results) != len(args) {
		throw(m, fmt.Errorf("a predicate of %d arguments returned %d results", len(args), len(results)))
	}
	vars := map[term.Var]machine.Cell{}
	for i, v := range m.Variables(m.List(args...)) {
		vars[term.Var{ID: i}] = v
	}
	for i, result := range results {
		if result != nil && result != terms[i] && !m.Unify(args[i], m.FromTerm(result, vars)) {
			return false
		}
	}
	return true
}

// guarded throws the error that Go code returns, or its panic.
func guarded(m *machine.Machine, code func() error) {
	err := func() (err error) {
		defer func() {
			if fault := recover(); fault != nil {
				err = fmt.Errorf("panic: %v", fault)
			}
		}()
		return code()
	}()
	if err != nil {
		throw(m, err)
	}
}

func throw(m *machine.Machine, err error) {
	if e, ok := errors.AsType[*Exception](err); ok && e.Ball != nil {
		m.Throw(m.FromTerm(e.Ball, nil))
	}
	m.Raise(m.FromTerm(term.New("system_error", term.Atom(err.Error())), nil))
}
