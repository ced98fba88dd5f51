// Package runlog records a run of the engine, and follows a record through the
// transition rules. It knows the engine only by the text of its events.
//
// A log is JSON Lines: a header, one line for each event or hint, and an end.
//
//	{"format":"dlpsem-run","version":1,"files":[{"name":"a.dlp","text":"..."}]}
//	{"event":"main: new(c#1,c)"}
//	{"hint":"c#1: read([c#1@n=0])"}
//	{"end":"done"}
package runlog

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

const (
	format  = "dlpsem-run"
	version = 1

	// MaxSize is the size in bytes of the largest log that is read.
	MaxSize = 1 << 30
)

// Stopped ends a run that could have gone on, or that the semantics has no end
// for: at a limit, at halt, or by an uncaught exception.
const Stopped traces.End = "stopped"

// Header is a log's first line. It has the program, so a log needs no other file.
type Header struct {
	Format  string   `json:"format"`
	Version int      `json:"version"`
	Files   []File   `json:"files"`
	Goals   []string `json:"goals,omitempty"` // given in place of the files' own
}

// File is a source of the program.
type File struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Record is an event, or a hint: a step that is no event, but whose moment matters.
type Record struct {
	Text string
	Hint bool
	Line int
}

// Log is a recorded run.
type Log struct {
	Header
	Records []Record
	End     traces.End // done, deadlock or stopped
	EndLine int
}

// Events returns the texts of the events.
func (l *Log) Events() (events []string) {
	for _, r := range l.Records {
		if !r.Hint {
			events = append(events, r.Text)
		}
	}
	return events
}

type line struct {
	Event string     `json:"event,omitempty"`
	Hint  string     `json:"hint,omitempty"`
	End   traces.End `json:"end,omitempty"`
}

// Writer writes a log. It is safe for concurrent use, since a run that has been
// given up may still report events.
type Writer struct {
	mutex   sync.Mutex
	buffer  *bufio.Writer
	encoder *json.Encoder
	ended   bool
}

// NewWriter starts the log of a run of the files. Errors are kept for [Writer.End].
func NewWriter(w io.Writer, files []File, goals []string) *Writer {
	buffer := bufio.NewWriterSize(w, 1<<16)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(Header{format, version, files, goals}) // the buffer keeps the error
	return &Writer{buffer: buffer, encoder: encoder}
}

// Add writes an event or a hint, unless the log has ended.
func (w *Writer) Add(text string, hint bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if hint {
		w.write(line{Hint: text})
	} else {
		w.write(line{Event: text})
	}
}

// End writes the last line, if that has not been done, and reports any error so far.
func (w *Writer) End(end traces.End) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.write(line{End: end})
	w.ended = true
	return w.buffer.Flush()
}

func (w *Writer) write(l line) {
	if !w.ended {
		_ = w.encoder.Encode(l) // the buffer keeps the error
	}
}

// ReadFile reads a log. An error names the line at fault.
func ReadFile(path string) (*Log, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s: a log may have at most %d bytes", path, MaxSize)
	if info, err := file.Stat(); err == nil && info.Size() > MaxSize {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxSize {
		return nil, tooLarge
	}
	return Parse(path, data)
}

// Parse reads a log from its bytes, in any encoding that a program may have.
func Parse(name string, data []byte) (*Log, error) {
	log, number, started := &Log{}, 0, false
	for text := range strings.Lines(syntax.NewSource(name, data).Text) {
		if number++; strings.TrimSpace(text) == "" {
			continue
		}
		var err error
		if started {
			err = log.add(text, number)
		} else {
			err, started = log.start(text), true
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	switch {
	case !started:
		return nil, fmt.Errorf("%s:1: the log is empty", name)
	case log.End == "":
		return nil, fmt.Errorf("%s:%d: the log is cut off after this line: it has no end", name, number)
	}
	return log, nil
}

func (l *Log) start(text string) error {
	// A later version may give the other fields another shape.
	var kind struct {
		Format  string
		Version int
	}
	if err := json.Unmarshal([]byte(text), &kind); err != nil || kind.Format != format {
		return fmt.Errorf("this is not the header of a run that dlpsem run --record wrote")
	}
	if kind.Version != version {
		return fmt.Errorf("the log has format version %d, and this dlpsem reads version %d", kind.Version, version)
	}
	if err := json.Unmarshal([]byte(text), &l.Header); err != nil {
		return fmt.Errorf("the header is damaged: %w", err)
	}
	return nil
}

func (l *Log) add(text string, number int) error {
	var next line
	if err := json.Unmarshal([]byte(text), &next); err != nil {
		return fmt.Errorf("the line is damaged or cut off: %w", err)
	}
	record := Record{cmp.Or(next.Event, next.Hint), next.Hint != "", number}
	switch {
	case l.End != "":
		return fmt.Errorf("the log goes on after its end, on line %d", l.EndLine)
	case next == (line{End: traces.Done}) || next == (line{End: traces.Deadlock}) || next == (line{End: Stopped}):
		l.End, l.EndLine = next.End, number
	case next.End != "" || next.Event != "" && next.Hint != "" || !strings.Contains(record.Text, ": "):
		return fmt.Errorf(`the line is damaged: expected one "event" or "hint" of the form "process: what", or an "end" that is done, deadlock or stopped`)
	default:
		l.Records = append(l.Records, record)
	}
	return nil
}
