package library

import (
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
)

// Host is what a machine's Host must be to run the library.
type Host interface {
	// Library returns the library's part of the process that the machine runs.
	Library() *Process
	// Output takes the whole text of one goal that writes to user_output. If it
	// returns false, the machine suspends and offers the text again when it resumes.
	Output(m *machine.Machine, text string) (written bool)
}

// Process is what each process has for itself.
type Process struct {
	State         *State
	input, output *stream // nil for user_input and user_output
}

// Config is what the host allows a program, and gives it.
type Config struct {
	Dialect    *syntax.Dialect // nil for ISO Prolog
	Input      io.Reader       // nil for no input
	Errors     io.Writer       // nil to discard
	Files      bool            // the program may reach the file system
	LocalNames bool            // each output goal numbers its variables from _0
	Seed       *uint64         // for the random predicates; nil to differ from run to run
}

// State is what the processes of one run share: streams, flags and operators.
type State struct {
	config   Config
	started  time.Time
	settings atomic.Pointer[settings]
	standard [3]stream // user_input, user_output, user_error

	mu      sync.Mutex // guards what follows, and changes to settings
	opened  []*stream  // in order of id
	lastID  int
	random  *rand.Rand
	elapsed map[string]time.Duration // what statistics/2 last gave for each key
}

// NewState returns the state at the start of a run.
func NewState(config Config) *State { return newState(config, defaultSettings()) }

// Fork returns a state with new streams and the flags and operators of s.
func (s *State) Fork(config Config) *State { return newState(config, s.settings.Load()) }

func newState(config Config, initial *settings) *State {
	s := &State{config: config, started: time.Now(), lastID: userError}
	if config.Errors == nil {
		config.Errors = io.Discard
	}
	s.standard = [...]stream{
		{id: userInput, alias: "user_input", mode: "read", eofAction: "reset", source: config.Input},
		{id: userOutput, alias: "user_output", mode: "append"},
		{id: userError, alias: "user_error", mode: "append", sink: config.Errors},
	}
	s.settings.Store(initial)
	if config.Dialect != nil {
		s.SetDialect(config.Dialect)
	}
	return s
}

// Dialect returns the present operators and reading flags. Do not change it.
func (s *State) Dialect() *syntax.Dialect { return &s.settings.Load().dialect }

// SetDialect replaces the operators and reading flags by a copy of d.
func (s *State) SetDialect(d *syntax.Dialect) { s.change(func(next *settings) { next.dialect = *d }) }

// change edits a copy of the settings, and publishes it unless edit raises an error.
func (s *State) change(edit func(*settings)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	next := *s.settings.Load()
	edit(&next)
	s.settings.Store(&next)
}

// Column returns the number of characters on user_output's unfinished line.
func (s *State) Column() int { return int(s.standard[userOutput].column.Load()) }

// Close flushes and closes the files that the program left open.
func (s *State) Close() error {
	s.mu.Lock()
	opened := s.opened
	s.opened = nil
	s.mu.Unlock()
	var failures []error
	for _, stream := range opened {
		failures = append(failures, stream.close())
	}
	return errors.Join(failures...)
}

func processOf(m *machine.Machine) *Process { return m.Host.(Host).Library() }
func stateOf(m *machine.Machine) *State     { return processOf(m).State }
