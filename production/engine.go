package production

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/load"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/production/internal/schedule"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// The limits that apply where [Options] sets none.
const (
	DefaultMemory    = 1 << 30
	DefaultProcesses = 1 << 20
)

// Options configure an engine. The zero value gives one that has no input,
// discards its output, and can reach no file.
//
// The functions may be called on any goroutine, but each by one at a time.
// They must not call the engine's methods, except that Port may call [Engine.Objects] and [Engine.Debug].
type Options struct {
	Input  io.Reader // user_input
	Output io.Writer // user_output. Each output goal is one Write
	Errors io.Writer // user_error, and by default warnings and traces
	Files  bool      // the program may open and load files

	Memory     int64 // the bytes that one process may use, beyond which it gets a resource_error
	Processes  int   // how many may be ready or waiting for answers, likewise
	Inferences int64 // that all processes together may spend on one goal; 0 means any number

	// Seed, if set, makes the engine run on one thread, in a random order that the seed decides.
	Seed *uint64
	// Replay, if not nil, makes it follow the Choices of a [Schedule]. Any numbers will do: each is
	// taken modulo the number of possible steps, and after the last the oldest step is taken.
	Replay []int
	// Spread makes a free run hand every process that becomes ready to another
	// thread. That is slower, and shows more interleavings.
	Spread bool

	// Observe receives every event, in an order in which they could have happened one by one.
	Observe func(Event)
	// Hints makes Observe receive hints as well. See [Event].
	Hints bool
	// Warn receives warnings, and any [*Exception] that ends a constructor.
	Warn func(error)
	// Port receives the ports of the processes that are traced, which wait until it returns.
	Port func(Port)
	// Inspect makes [Engine.Objects] list instances as well as named objects.
	Inspect bool

	// Network, if set, makes the engine one node of several. Seed and Replay are then ignored.
	Network Network
	// Scatter sends each object, channel or process that the program does not place to a random node.
	Scatter bool
}

// Engine holds a program and the state of its objects. It does one thing at a
// time: a method that is called during another, or within a loop over answers,
// returns [ErrBusy]. Processes move only while a goal is being solved, and in [Engine.Wait].
type Engine struct {
	options Options
	loader  load.Loader
	run     *objects.Run
	mesh    *objects.Mesh
	busy    atomic.Bool
	errors  io.Writer
	porting sync.Mutex
}

// New returns an engine with no program.
func New(options Options) *Engine {
	e := &Engine{options: options, errors: io.Discard}
	if options.Errors != nil {
		e.errors = &serialWriter{w: options.Errors}
	}
	e.loader = load.Loader{Program: objects.NewProgram(), Files: options.Files, Warn: e.warn}
	e.mesh = e.newMesh()
	options = e.options
	config := e.config()
	config.Write, config.Consult = e.write, e.consult
	config.Library = library.NewState(library.Config{
		Dialect: e.loader.Program.Dialect, Input: options.Input, Errors: e.errors, Files: options.Files,
		LocalNames: options.Observe != nil || options.Seed != nil || options.Replay != nil, Seed: options.Seed,
	})
	if options.Observe != nil {
		config.Observe = observer(options.Observe)
	}
	if options.Replay != nil {
		config.Control = &objects.Control{Scheduler: schedule.Replay(options.Replay)}
	} else if options.Seed != nil {
		config.Control = &objects.Control{Scheduler: schedule.Seeded(*options.Seed)}
	}
	e.run = objects.NewRun(e.loader.Program, config)
	if e.mesh != nil {
		e.mesh.Join(e.run)
	}
	return e
}

// config returns what all runs of the engine have in common.
func (e *Engine) config() objects.Config {
	o := &e.options
	return objects.Config{
		Warn: e.warn, Port: e.port, Hints: o.Hints, Spread: o.Spread, Inspectable: o.Inspect, Inferences: max(o.Inferences, 0),
		Memory: cmp.Or(max(o.Memory, 0), DefaultMemory), Processes: cmp.Or(max(o.Processes, 0), DefaultProcesses),
	}
}

type serialWriter struct {
	sync.Mutex
	w io.Writer
}

func (s *serialWriter) Write(p []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	return s.w.Write(p)
}

func (e *Engine) write(text string) (err error) {
	if e.options.Output != nil {
		_, err = io.WriteString(e.options.Output, text)
	}
	return err
}

func (e *Engine) warn(warning error) {
	if warning = public(warning); e.options.Warn != nil {
		e.options.Warn(warning)
	} else {
		fmt.Fprintln(e.errors, warning)
	}
}

// exclusively runs work unless the engine is busy.
func (e *Engine) exclusively(work func() error) error {
	if !e.busy.CompareAndSwap(false, true) {
		return ErrBusy
	}
	defer e.busy.Store(false)
	return public(work())
}

// ShortOfMemory raises resource_error(memory) in one process that is about to create an object or
// make a call. [Options] limits each process alone; with this, a host that watches its whole heap
// lets a program catch a runaway that is spread over many. It may be called at any time, on any goroutine.
func (e *Engine) ShortOfMemory() { e.run.ShortOfMemory() }

// Close closes the files that the program has left open. The engine then runs nothing more.
func (e *Engine) Close() error { return e.exclusively(e.run.Close) }

// Load adds a program text. Its name ends in .pl for ISO Prolog or .dlp for DLP,
// and replaces any text of the same name. Objects keep their state, except
// for the variables that the text declares.
//
// A [syntax.ErrorList] has every fault of the text, none of which is then loaded.
// Otherwise Load initialises the variables, and runs the directives of a .pl file
// until one raises an exception. The goals of a .dlp file are left for [Engine.Goals].
func (e *Engine) Load(ctx context.Context, name string, text []byte) error {
	return e.load(ctx, syntax.NewSource(name, text))
}

// LoadFile is like [Engine.Load] for files. They may refer to each other's objects.
func (e *Engine) LoadFile(ctx context.Context, paths ...string) error {
	sources, err := readFiles(paths)
	if err != nil {
		return err
	}
	return e.load(ctx, sources...)
}

// Sources returns the texts that are loaded, with those that they have loaded.
func (e *Engine) Sources() []*syntax.Source { return e.loader.Sources() }

// Predicates returns the sorted names of the builtins and of what [Engine.Define] has added.
func (e *Engine) Predicates() (names []string) {
	program := e.loader.Program
	for _, p := range append(program.Machine.System.Preds(), program.Host.Preds()...) {
		if !strings.HasPrefix(p.Name(), "$") {
			names = append(names, p.Name())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func readFiles(paths []string) (sources []*syntax.Source, err error) {
	for _, path := range paths {
		source, err := syntax.ReadFile(path)
		if err != nil {
			return nil, err
		}
		sources = append(sources, source)
	}
	return sources, nil
}

func (e *Engine) load(ctx context.Context, sources ...*syntax.Source) error {
	return e.exclusively(func() error {
		initialisers, directives, err := e.link(sources)
		if err != nil {
			return err
		}
		if err := initialise(ctx, e.run, initialisers); err != nil {
			return err
		}
		for _, d := range directives {
			answered, err := once(ctx, e.run, e.loader.Translate(d, true))
			if err != nil {
				return err
			}
			if !answered {
				e.warn(fmt.Errorf("%w%.0w", d.Pos.Warnf("this directive failed"), ErrNoAnswer))
			}
		}
		return nil
	})
}

// link loads sources, and returns what must be run to finish that.
func (e *Engine) link(sources []*syntax.Source) (initialisers []term.Term, directives []load.Directive, err error) {
	*e.loader.Program.Dialect = *e.run.Library.Dialect()
	loaded, err := e.loadEverywhere(sources)
	e.run.Library.SetDialect(e.loader.Program.Dialect)
	return loaded.Setup.Apply(e.run), loaded.Directives, err
}

func initialise(ctx context.Context, run *objects.Run, initialisers []term.Term) error {
	for _, goal := range initialisers {
		if _, err := once(ctx, run, objects.Goal{Term: goal}); err != nil {
			return err
		}
	}
	return nil
}

// once runs a goal that is part of loading.
func once(ctx context.Context, run *objects.Run, goal objects.Goal) (answered bool, err error) {
	goal.Silent, goal.Variables = true, nil
	err = solve(ctx, run, goal, func(*objects.Solution) bool {
		answered = true
		return false
	})
	return answered, err
}

// consult serves consult/1.
func (e *Engine) consult(spec term.Term) (term.Term, error) {
	if only, tail := term.Items(spec); len(only) == 1 && tail == term.Nil {
		spec = only[0] // an error names the file, and not the list
	}
	paths, err := e.loader.Resolve(spec, "")
	if err != nil {
		return nil, sourceError(err, spec)
	}
	for i, path := range paths {
		paths[i] = filepath.Clean(path)
	}
	sources, err := readFiles(paths)
	if err != nil {
		return nil, sourceError(err, spec)
	}
	goals, directives, err := e.link(sources)
	if faults, ok := errors.AsType[syntax.ErrorList](err); ok {
		e.warn(faults)
		return nil, errors.New(faults[0].Pos.String() + ": " + faults[0].Message)
	}
	for _, d := range directives {
		goals = append(goals, term.New(";", term.New("->", e.loader.Translate(d, true).Term, term.Atom("true")), term.Atom("true")))
	}
	return load.Sequence(goals), err
}
