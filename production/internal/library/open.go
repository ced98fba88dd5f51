package library

// Opening, closing, choosing and inspecting streams.

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

func streamBuiltins() []builtin {
	return append(output.forms("flush_output", 0, anything, flushOutput), []builtin{
		{"open", 4, openFile},
		{"open_string", 2, openString},
		{"close", 2, closeStream},
		{"current_input", 1, input.unifyCurrent},
		{"current_output", 1, output.unifyCurrent},
		{"set_input", 1, func(m *machine.Machine, args []cell) bool {
			processOf(m).input = input.named(m, args[0])
			return true
		}},
		{"set_output", 1, func(m *machine.Machine, args []cell) bool {
			processOf(m).output = output.named(m, args[0])
			return true
		}},
		{"is_stream", 1, func(m *machine.Machine, args []cell) bool { return lookUp(m, args[0]) != nil }},
		{"set_stream_position", 2, setPosition},
		{"$stream_properties", 3, streamProperties},
		{"$open_memory", 1, openMemory},
		{"$memory_to", 2, memoryTo},
		{"exists_file", 1, func(m *machine.Machine, args []cell) bool {
			info, err := os.Stat(filePath(m, args[0], "access"))
			return err == nil && !info.IsDir()
		}},
		{"delete_file", 1, func(m *machine.Machine, args []cell) bool {
			raiseFileError(m, os.Remove(filePath(m, args[0], "delete")), "delete", args[0])
			return true
		}},
	}...)
}

// filePath is the one way to a file's name, and so guards the file system.
func filePath(m *machine.Machine, c cell, action string) string {
	if _, _, isList := m.ListCell(c); !isList && !isAtom(m, c) && !isVar(m, c) {
		m.DomainError("source_sink", c)
	}
	path := anyText(m, c)
	if !stateOf(m).config.Files {
		m.PermissionError(action, "source_sink", c)
	}
	return path
}

func raiseFileError(m *machine.Machine, err error, action string, culprit cell) {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		m.ExistenceError("source_sink", culprit)
	case errors.Is(err, syscall.EMFILE):
		m.ResourceError("open_streams")
	case err != nil:
		m.PermissionError(action, "source_sink", culprit)
	}
}

// openFile is open(+File, +Mode, -Stream, +Options).
func openFile(m *machine.Machine, args []cell) bool {
	s := &stream{mode: m.MustAtom(args[1]), eofAction: "error"}
	flags, ok := map[string]int{
		"read":   os.O_RDONLY,
		"write":  os.O_WRONLY | os.O_CREATE | os.O_TRUNC,
		"append": os.O_WRONLY | os.O_CREATE | os.O_APPEND,
	}[s.mode]
	if !ok {
		return m.DomainError("io_mode", args[1])
	}
	if !isVar(m, args[2]) {
		return m.Raise(compound(m, "uninstantiation_error", args[2]))
	}
	for _, o := range options(m, args[3], "stream_option") {
		s.configure(m, o)
	}
	s.fileName = filePath(m, args[0], "open")
	raiseFileError(m, s.open(flags), "open", args[0])
	stateOf(m).add(m, s)
	return m.Unify(args[2], s.cell(m))
}

func (s *stream) configure(m *machine.Machine, o option) {
	switch o.name {
	case "type":
		s.binary = o.atom("text", "binary") == "binary"
	case "eof_action":
		s.eofAction = o.atom("error", "eof_code", "reset")
	case "encoding":
		o.atom("utf8", "text", "octet")
	case "reposition":
		if s.reposition = o.isTrue(); s.reposition && s.mode == "append" {
			m.PermissionError("open", "source_sink", o.whole)
		}
	case "alias":
		if s.alias = o.atom(); lookUp(m, o.value) != nil {
			m.PermissionError("open", "source_sink", o.whole)
		}
	default:
		o.refuse()
	}
}

// open decodes a text file as a source file is decoded. One that is too large
// for that, or that may grow or is no regular file, is read as UTF-8 bit by bit.
func (s *stream) open(flags int) (err error) {
	info, err := os.Stat(s.fileName)
	switch {
	case err != nil:
	case info.IsDir():
		return syscall.EISDIR
	case s.mode == "read" && !s.binary && s.eofAction != "reset" && info.Mode().IsRegular() && info.Size() <= syntax.MaxSourceSize:
		source, err := syntax.ReadFile(s.fileName)
		if err == nil {
			s.source = strings.NewReader(source.Text)
		}
		return err
	}
	if s.file, err = os.OpenFile(s.fileName, flags, 0o666); s.mode == "read" {
		s.source = s.file
	} else {
		s.sink = bufio.NewWriter(s.file)
	}
	return err
}

func openString(m *machine.Machine, args []cell) bool {
	s := &stream{mode: "read", eofAction: "eof_code", reposition: true, source: strings.NewReader(anyText(m, args[0]))}
	stateOf(m).add(m, s)
	return m.Unify(args[1], s.cell(m))
}

func openMemory(m *machine.Machine, args []cell) bool {
	s := &stream{mode: "write", sink: new(strings.Builder)}
	stateOf(m).add(m, s)
	return m.Unify(args[0], s.cell(m))
}

// memoryTo is '$memory_to'(+Stream, ?Sink), for a stream from '$open_memory'/1.
func memoryTo(m *machine.Machine, args []cell) bool {
	s := mustStream(m, args[0])
	s.mu.Lock()
	defer s.mu.Unlock()
	memory, ok := s.sink.(*strings.Builder)
	return ok && s.id != userError && unifySink(m, args[1], memory.String())
}

// unifySink puts text into atom(A), string(A), codes(L), codes(L, Tail) or chars likewise.
func unifySink(m *machine.Machine, sink cell, text string) bool {
	name, arity := m.Functor(m.MustCallable(sink))
	kind, tail := m.Name(name), machine.Nil
	if arity == 2 {
		tail = m.Arg(sink, 1)
	}
	switch {
	case arity == 1 && (kind == "atom" || kind == "string"):
		return unifyAtom(m, m.Arg(sink, 0), text)
	case arity < 1 || arity > 2:
	case kind == "codes":
		return m.Unify(m.Arg(sink, 0), codes.partialList(m, text, tail))
	case kind == "chars":
		return m.Unify(m.Arg(sink, 0), chars.partialList(m, text, tail))
	}
	return m.DomainError("output_sink", sink)
}

func closeStream(m *machine.Machine, args []cell) bool {
	force := false
	for _, o := range options(m, args[1], "close_option") {
		if o.name != "force" {
			o.refuse()
		}
		force = o.isTrue()
	}
	if s := mustStream(m, args[0]); s.id > userError {
		stateOf(m).remove(s)
		if err := s.close(); !force {
			raiseIO(m, err)
		}
	}
	return true
}

func flushOutput(m *machine.Machine, s *stream, _ []cell) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	raiseIO(m, s.flush())
	return true
}

func (d direction) unifyCurrent(m *machine.Machine, args []cell) bool {
	if isVar(m, args[0]) {
		return m.Unify(args[0], d.current(m).cell(m))
	}
	s := lookUp(m, args[0])
	if s == nil {
		return m.DomainError("stream", args[0])
	}
	return s == d.current(m)
}

const positionName = "$stream_position"

func setPosition(m *machine.Machine, args []cell) bool {
	s := mustStream(m, args[0])
	switch {
	case isVar(m, args[1]):
		return m.InstantiationError()
	case !m.Match(args[1], m.Atom(positionName), 1):
		return m.DomainError("stream_position", args[1])
	case !s.reposition:
		return m.PermissionError("reposition", "stream", args[0])
	}
	position := int64(m.MustNatural(m.Arg(args[1], 0)))
	s.mu.Lock()
	defer s.mu.Unlock()
	raiseIO(m, s.flush())
	seeker, ok := s.source.(io.Seeker)
	if !ok {
		seeker = s.file
	}
	_, err := seeker.Seek(position, io.SeekStart)
	raiseIO(m, err)
	s.position, s.buffered, s.unread, s.pastEnd = position, nil, "", false
	return true
}

// streamProperties is '$stream_properties'(?Stream, ?Property, -Pairs).
func streamProperties(m *machine.Machine, args []cell) bool {
	if !isVar(m, args[1]) && !isStreamProperty(m, args[1]) {
		return m.DomainError("stream_property", args[1])
	}
	var streams []*stream
	if state := stateOf(m); isVar(m, args[0]) {
		state.mu.Lock()
		streams = append([]*stream{&state.standard[0], &state.standard[1], &state.standard[2]}, state.opened...)
		state.mu.Unlock()
	} else if streams = []*stream{lookUp(m, args[0])}; streams[0] == nil {
		return m.DomainError("stream", args[0])
	}
	var pairs []term.Term
	for _, s := range streams {
		name := s.term()
		if !isVar(m, args[0]) {
			name = m.ToTerm(args[0])
		}
		for _, property := range s.properties(m) {
			pairs = append(pairs, term.New("-", name, property))
		}
	}
	return unifyTerms(m, args[2], pairs)
}

func isStreamProperty(m *machine.Machine, c cell) bool {
	names := []string{"input", "output"}
	name, arity := m.Functor(c)
	if arity == 1 {
		names = []string{"mode", "type", "reposition", "alias", "file_name", "position", "eof_action", "end_of_stream"}
	}
	return arity <= 1 && isAtom(m, name) && slices.Contains(names, m.Name(name))
}

func (s *stream) properties(m *machine.Machine) []term.Term {
	s.mu.Lock()
	defer s.mu.Unlock()
	var all []term.Term
	add := func(name term.Atom, value string) {
		if value != "" {
			all = append(all, term.New(name, term.Atom(value)))
		}
	}
	add("file_name", s.fileName)
	add("mode", s.mode)
	add("alias", s.alias)
	add("type", s.typeName())
	add("eof_action", s.eofAction)
	all = append(all, term.New("reposition", boolAtom(s.reposition)), term.New("position", term.New(positionName, term.Int(s.position))))
	if s.mode != "read" {
		return append(all, term.Atom("output"))
	}
	switch {
	case s.pastEnd:
		add("end_of_stream", "past")
	case s.id != userInput && !s.fill(m): // looking ahead in user_input could wait
		add("end_of_stream", "at")
	default:
		add("end_of_stream", "not")
	}
	return append(all, term.Atom("input"))
}
