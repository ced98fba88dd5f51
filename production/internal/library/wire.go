package library

// Operators and flags on their way to another node.

import (
	"slices"
	"unicode"

	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Settings are the operators and flags at one moment. Two are equal if nothing has changed in between.
type Settings struct{ of *settings }

// Settings returns the present ones.
func (s *State) Settings() Settings { return Settings{s.settings.Load()} }

// Adopt replaces the operators and flags.
func (s *State) Adopt(settings Settings) { s.settings.Store(settings.of) }

func baseDialect(isDLP bool) *syntax.Dialect {
	if isDLP {
		return syntax.DLP()
	}
	return syntax.Prolog()
}

func (s *settings) atoms() []*term.Atom {
	return []*term.Atom{&s.unknown, &s.debug, &s.charConversion, &s.dialect.DoubleQuotes}
}

func (s *settings) conversionTables() []*map[rune]rune {
	return []*map[rune]rune{&s.conversions, &s.dialect.CharConversion}
}

// Write writes the settings for [ReadSettings]. Operators go as the changes to a standard table.
func (s Settings) Write(w *wire.Writer) {
	standard, present := baseDialect(w.Bool(s.of.dialect.IsDLP())).Ops(), s.of.dialect.Ops()
	var changes []syntax.Op
	for _, op := range standard {
		if !slices.Contains(present, op) {
			changes = append(changes, syntax.Op{Type: op.Type, Name: op.Name})
		}
	}
	changes = append(changes, slices.DeleteFunc(present, func(op syntax.Op) bool { return slices.Contains(standard, op) })...)
	w.Len(len(changes))
	for _, op := range changes {
		w.Len(op.Priority)
		w.Text(string(op.Type))
		w.Text(string(op.Name))
	}
	for _, flag := range s.of.atoms() {
		w.Text(string(*flag))
	}
	for _, table := range s.of.conversionTables() {
		w.Len(len(*table))
		for from, to := range *table {
			w.Len(int(from))
			w.Len(int(to))
		}
	}
}

// ReadSettings reads what [Settings.Write] wrote.
func ReadSettings(in *wire.Reader) Settings {
	s := &settings{dialect: *baseDialect(in.Bool())}
	for range in.Len() {
		_ = s.dialect.AddOp(int(in.Uint()), term.Atom(in.Text()), term.Atom(in.Text())) // one that is refused is left out
	}
	for _, flag := range s.atoms() {
		*flag = term.Atom(in.Text())
	}
	for _, table := range s.conversionTables() {
		for range in.Len() {
			if *table == nil {
				*table = map[rune]rune{}
			}
			from := rune(in.Below(unicode.MaxRune + 1))
			(*table)[from] = rune(in.Below(unicode.MaxRune + 1))
		}
	}
	return Settings{s}
}
