package library

import (
	"bufio"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// The ids of the standard streams.
const (
	userInput = iota
	userOutput
	userError
)

// maxOpenStreams bounds the buffers and the descriptors that streams hold.
const maxOpenStreams = 4096

// stream is named by the term '$stream'(id). Its lock makes each goal on it atomic.
type stream struct {
	id         int
	alias      string
	mode       string // read, write or append
	eofAction  string // error, eof_code or reset
	fileName   string
	binary     bool
	reposition bool

	closed atomic.Bool
	column atomic.Int64

	mu       sync.Mutex
	file     *os.File
	position int64 // in bytes

	sink io.Writer // nil for user_output, which goes to the host

	source   io.Reader
	buffered *bufio.Reader
	unread   string // taken from buffered, and not yet given to the program
	pastEnd  bool
}

var atomStream = machine.Known("$stream")

func (s *stream) term() term.Term { return term.New("$stream", term.Int(s.id)) }

func (s *stream) cell(m *machine.Machine) cell { return m.Compound(atomStream, machine.SmallInt(s.id)) }

func isStreamTerm(m *machine.Machine, c cell) bool {
	return m.Match(c, atomStream, 1) && m.Kind(m.Arg(c, 0)) == machine.KindInteger
}

// find returns the first open stream that matches, or nil. The caller holds s.mu.
func (s *State) find(matches func(*stream) bool) *stream {
	for i := range s.standard {
		if matches(&s.standard[i]) {
			return &s.standard[i]
		}
	}
	if i := slices.IndexFunc(s.opened, matches); i >= 0 {
		return s.opened[i]
	}
	return nil
}

// lookUp returns the open stream that a stream term or an alias names, or nil.
func lookUp(m *machine.Machine, c cell) *stream {
	s := stateOf(m)
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case isAtom(m, c):
		alias := m.Name(c)
		return s.find(func(open *stream) bool { return open.alias == alias && alias != "" })
	case isStreamTerm(m, c):
		id := m.MustInt(m.Arg(c, 0))
		return s.find(func(open *stream) bool { return int64(open.id) == id })
	}
	return nil
}

func mustStream(m *machine.Machine, c cell) *stream {
	s := lookUp(m, c)
	switch {
	case s != nil:
	case isVar(m, c):
		m.InstantiationError()
	case isAtom(m, c) || isStreamTerm(m, c):
		m.ExistenceError("stream", c)
	default:
		m.DomainError("stream_or_alias", c)
	}
	return s
}

// add gives a stream its id and makes it known.
func (s *State) add(m *machine.Machine, added *stream) {
	s.mu.Lock()
	defer s.mu.Unlock()
	held := added.decodedSize()
	for _, open := range s.opened {
		held += open.decodedSize()
	}
	if len(s.opened) >= maxOpenStreams || held > m.MemoryLimit {
		_ = added.close() // nothing was written
		m.ResourceError("open_streams")
	}
	s.lastID++
	added.id = s.lastID
	s.opened = append(s.opened, added)
}

// decodedSize returns the size of the text that an input stream holds in memory.
func (s *stream) decodedSize() int64 {
	if text, ok := s.source.(*strings.Reader); ok {
		return text.Size()
	}
	return 0
}

func (s *State) remove(removed *stream) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.opened = slices.DeleteFunc(s.opened, func(open *stream) bool { return open == removed })
}

// direction is input or output, as permission errors name it.
type direction string

const (
	input  direction = "input"
	output direction = "output"
)

// current returns the process's current stream. Closing that restores the standard one.
func (d direction) current(m *machine.Machine) *stream {
	p := processOf(m)
	s, standard := p.output, userOutput
	if d == input {
		s, standard = p.input, userInput
	}
	if s == nil || s.closed.Load() {
		return &p.State.standard[standard]
	}
	return s
}

func (d direction) named(m *machine.Machine, c cell) *stream {
	s := mustStream(m, c)
	if (s.mode == "read") != (d == input) {
		m.PermissionError(string(d), "stream", c)
	}
	return s
}

// content is what a predicate needs a stream to hold.
type content int

const (
	textual content = iota
	binary
	anything
)

// streamBuiltin gets its stream, and the arguments after the one that names it.
type streamBuiltin func(m *machine.Machine, s *stream, args []cell) bool

// forms returns name/arity on the current stream, and name/arity+1 on a named one.
func (d direction) forms(name string, arity int, holds content, run streamBuiltin) []builtin {
	check := func(m *machine.Machine, s *stream, culprit cell) *stream {
		if holds == anything || s.binary == (holds == binary) {
			return s
		}
		if culprit == 0 {
			culprit = s.cell(m)
		}
		m.PermissionError(string(d), s.typeName()+"_stream", culprit)
		return nil
	}
	return []builtin{
		{name, arity, func(m *machine.Machine, args []cell) bool { return run(m, check(m, d.current(m), 0), args) }},
		{name, arity + 1, func(m *machine.Machine, args []cell) bool {
			return run(m, check(m, d.named(m, args[0]), args[0]), args[1:])
		}},
	}
}

func (s *stream) typeName() string {
	if s.binary {
		return "binary"
	}
	return "text"
}

// put writes the whole text of one goal. Every output predicate ends here.
func (s *stream) put(m *machine.Machine, text string) bool {
	if text == "" {
		return true
	}
	if s.id != userOutput {
		s.write(m, text)
	} else if !m.Host.(Host).Output(m, text) {
		return m.Suspend()
	}
	s.column.Store(int64(columnAfter(int(s.column.Load()), text)))
	return true
}

func (s *stream) write(m *machine.Machine, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed.Load() {
		m.ExistenceError("stream", s.cell(m))
	}
	if memory, ok := s.sink.(*strings.Builder); ok && s.id != userError {
		m.Reserve(int64(memory.Len() + len(text)))
	}
	n, err := io.WriteString(s.sink, text)
	s.position += int64(n)
	raiseIO(m, err)
}

func columnAfter(column int, text string) int {
	if i := strings.LastIndexByte(text, '\n'); i >= 0 {
		column, text = 0, text[i+1:]
	}
	for _, r := range text {
		if r == '\t' {
			column |= 7
		}
		column++
	}
	return column
}

// flush needs the caller to hold s.mu.
func (s *stream) flush() error {
	if w, ok := s.sink.(*bufio.Writer); ok {
		return w.Flush()
	}
	return nil
}

func (s *stream) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed.Swap(true) || s.file == nil {
		return nil
	}
	return errors.Join(s.flush(), s.file.Close())
}

func raiseIO(m *machine.Machine, err error) {
	if err != nil {
		m.Raise(compound(m, "system_error", m.Atom(err.Error())))
	}
}
