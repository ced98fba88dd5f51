package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/dlpsem/dlpsem/internal/runlog"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// recorder writes the log of run --record. A nil recorder records nothing.
type recorder struct {
	file   *os.File
	writer *runlog.Writer
}

// newRecorder starts a log at path, and makes the options report to it.
func newRecorder(path string, sources, goals []string, options *production.Options) (*recorder, error) {
	if path == "" {
		return nil, nil
	}
	existing, _ := os.Stat(path)
	var files []runlog.File
	for _, name := range sources {
		if info, err := os.Stat(name); err == nil && existing != nil && os.SameFile(info, existing) {
			return nil, fmt.Errorf("--record %s would overwrite the program", path)
		}
		source, err := syntax.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, runlog.File{Name: name, Text: source.Text})
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--record: %w", err)
	}
	r := &recorder{file: file, writer: runlog.NewWriter(file, files, goals)}
	options.Hints, options.Observe = true, func(e production.Event) {
		r.writer.Add(e.String(), e.IsHint())
	}
	return r, nil
}

// end ends the log, if it has not ended yet.
func (r *recorder) end(end traces.End) error {
	if r == nil {
		return nil
	}
	return r.writer.End(end)
}

// close ends the log of a run that gave err.
func (r *recorder) close(err error) error {
	if r == nil {
		return nil
	}
	end := runlog.Stopped
	if _, deadlocked := errors.AsType[*production.Deadlock](err); deadlocked {
		end = traces.Deadlock
	} else if err == nil {
		end = traces.Done
	}
	return errors.Join(r.end(end), r.file.Close())
}
