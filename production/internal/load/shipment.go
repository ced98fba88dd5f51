package load

// A program on its way to a node, which links it without reading any file.

import (
	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/syntax"
)

// Shipment is all the text that one call of [Loader.Load] read.
type Shipment struct {
	files   []shipped
	linked  bool // else the files were refused, and changed nothing
	arrived bool
}

// shipped is a file, with the directive that asked for it. That has no source if Load was given the file.
type shipped struct {
	source *syntax.Source
	by     string
	offset int
}

func (s *Shipment) add(source *syntax.Source, by syntax.Pos) {
	switch {
	case s == nil || s.arrived:
	case by.IsValid():
		s.files = append(s.files, shipped{source, by.Source.Name, by.Offset})
	default:
		s.files = append(s.files, shipped{source: source})
	}
}

// askedFor returns the files that a directive loaded.
func (s *Shipment) askedFor(by string, offset int) (sources []*syntax.Source) {
	for _, f := range s.files {
		if f.by == by && f.offset == offset {
			sources = append(sources, f.source)
		}
	}
	return sources
}

// Write writes the shipment for [Loader.Unload].
func (s *Shipment) Write(w *wire.Writer) {
	if !w.Bool(s.linked) {
		return
	}
	w.Len(len(s.files))
	for _, f := range s.files {
		w.Text(f.source.Name)
		w.Text(f.source.Text)
		w.Text(f.by)
		w.Len(f.offset)
	}
}

// Unload loads a shipment. Its faults are those that its sender has reported, and have the same effect.
func (l *Loader) Unload(in *wire.Reader) {
	if !in.Bool() {
		return
	}
	l.Shipment = &Shipment{arrived: true}
	for range in.Len() {
		source := &syntax.Source{Name: in.Text(), Text: in.Text()}
		l.Shipment.files = append(l.Shipment.files, shipped{source, in.Text(), in.Below(syntax.MaxSourceSize + 1)})
	}
	_, _ = l.Load(l.Shipment.askedFor("", 0)...)
}
