// Package load turns source files into a program for the object runtime.
//
// Reading (loader.go) collects each file's declarations, and follows the
// directives that name other files. Linking (linker.go) merges the declarations
// of all files, resolves inheritance by copying (inherit.go), and translates
// each clause for each object that has it. Nothing changes unless all is well.
package load

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Loader holds the files of one program.
type Loader struct {
	Program *objects.Program
	Files   bool // directives may load other files
	Warn    func(error)
	// Shipment, if set, collects the files that are read, or has them already.
	Shipment *Shipment

	files      []*file
	installed  map[term.Atom]map[indicator]*procedure
	initialled map[variable]syntax.Pos
	setup      Setup
	bases      map[*syntax.Source]int
}

// file is a source that has been read.
type file struct {
	*syntax.Program
	source *syntax.Source
	prolog bool
	fresh  bool // it is not yet part of the program
}

// Directive is a goal of a file.
type Directive struct {
	syntax.Clause
	Object term.Atom // in which it stands
	Prolog bool
}

// Loaded is what remains to be done after loading.
type Loaded struct {
	Setup      Setup       // for the variables that are new
	Directives []Directive // to be run once each
}

// reading is one call of Load.
type reading struct {
	*Loader
	files   []*file
	dialect syntax.Dialect
	faults  syntax.ErrorList
	order   []*file // those just read, each after those that it loads
	open    []string
}

// Load adds sources to the program. One replaces an earlier source of the same name.
func (l *Loader) Load(sources ...*syntax.Source) (Loaded, error) {
	r := reading{Loader: l, files: slices.Clone(l.files), dialect: *l.Program.Dialect}
	for _, source := range sources {
		l.Shipment.add(source, syntax.Pos{})
		if err := r.read(source); err != nil {
			return Loaded{}, err
		}
	}
	if err := r.faults.Err(); err != nil {
		return Loaded{}, err
	}
	k := linker{Loader: l, files: r.files}
	if err := k.merge(); err != nil {
		return Loaded{}, err
	}
	l.files, *l.Program.Dialect = r.files, r.dialect
	if l.Shipment != nil {
		l.Shipment.linked = true
	}
	loaded := Loaded{Setup: k.link()}
	for _, f := range r.order {
		f.fresh = false
		loaded.Directives = append(loaded.Directives, f.directives(true)...)
	}
	return loaded, k.faults.Err()
}

// Goals returns the goals of the .dlp files, in order.
func (l *Loader) Goals() (goals []Directive) {
	for _, f := range l.files {
		goals = append(goals, f.directives(false)...)
	}
	return goals
}

// Sources returns the text of each file, in order.
func (l *Loader) Sources() (sources []*syntax.Source) {
	for _, f := range l.files {
		sources = append(sources, f.source)
	}
	return sources
}

// Setup returns what a new run must do to give all variables their initial values.
func (l *Loader) Setup() Setup { return l.setup }

func (r *reading) read(source *syntax.Source) error {
	f := &file{source: source, fresh: true}
	switch extension(source.Name) {
	case ".pl":
		f.prolog = true
	case ".dlp":
		r.useDLP()
	default:
		return fmt.Errorf("%s: the engine runs .dlp and .pl files, and this name has neither extension", source.Name)
	}
	dialect := &r.dialect
	if f.prolog && dialect.IsDLP() {
		dialect = carryOver(dialect, syntax.DLP(), syntax.Prolog())
		defer func() { r.dialect = *carryOver(dialect, syntax.Prolog(), syntax.DLP()) }()
	}
	r.open = append(r.open, source.Name)
	parser := syntax.NewParser(source, dialect)
	parser.OnDirective = func(_ *syntax.Object, goal syntax.Clause) error {
		return r.obey(goal.Node, dialect)
	}
	var err error
	f.Program, err = parser.Program()
	r.faults.Add(err)
	r.open = r.open[:len(r.open)-1]
	if i := slices.IndexFunc(r.files, func(old *file) bool { return sameFile(old.source.Name, source.Name) }); i >= 0 {
		r.order = slices.DeleteFunc(r.order, func(old *file) bool { return old == r.files[i] })
		r.files[i] = f
	} else {
		r.files = append(r.files, f)
	}
	r.order = append(r.order, f)
	return nil
}

func (r *reading) useDLP() {
	if !r.dialect.IsDLP() {
		r.dialect = *carryOver(&r.dialect, syntax.Prolog(), syntax.DLP())
	}
}

// carryOver gives the dialect to what has been declared in d since it was from.
func carryOver(d, from, to *syntax.Dialect) *syntax.Dialect {
	if reflect.DeepEqual(d, from) { // far quicker than listing the operators
		return to
	}
	if d.DoubleQuotes != from.DoubleQuotes {
		to.DoubleQuotes = d.DoubleQuotes
	}
	standard := from.Ops()
	for _, op := range d.Ops() {
		if !slices.Contains(standard, op) {
			_ = to.AddOp(op.Priority, op.Type, op.Name) // one that clashes stays with its own files
		}
	}
	return to
}

// extension ignores case, as the file systems of Windows and macOS do.
func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func sameFile(a, b string) bool {
	if filepath.Base(a) != filepath.Base(b) {
		return false
	}
	absoluteA, _ := filepath.Abs(a)
	absoluteB, _ := filepath.Abs(b)
	return absoluteA == absoluteB
}

// obey loads the files that a directive names.
func (r *reading) obey(goal syntax.Node, dialect *syntax.Dialect) error {
	spec, ok := namesFiles(goal.Term)
	if !ok {
		return nil
	}
	if r.Shipment != nil && r.Shipment.arrived {
		for _, source := range r.Shipment.askedFor(goal.Pos.Source.Name, goal.Pos.Offset) {
			if err := r.include(source, dialect); err != nil {
				return err
			}
		}
		return nil
	}
	paths, err := r.Resolve(spec, filepath.Dir(goal.Pos.Source.Name))
	if err != nil {
		return goal.Pos.Errorf("%v", err)
	}
	for _, path := range paths {
		same := func(name string) bool { return sameFile(name, path) }
		if slices.ContainsFunc(r.open, same) || slices.ContainsFunc(r.order, func(f *file) bool { return same(f.source.Name) }) {
			continue
		}
		source, err := syntax.ReadFile(path)
		if err == nil && extension(path) == ".dlp" && !dialect.IsDLP() {
			err = errors.New("a .pl file is plain Prolog, and cannot load a .dlp file")
		}
		if err == nil {
			r.Shipment.add(source, goal.Pos)
			err = r.include(source, dialect)
		}
		if err != nil {
			return goal.Pos.Errorf("%v", err)
		}
	}
	return nil
}

// include reads a file in the dialect of the one that names it.
func (r *reading) include(source *syntax.Source, dialect *syntax.Dialect) error {
	r.dialect, *dialect = *dialect, r.dialect
	defer func() { r.dialect, *dialect = *dialect, r.dialect }()
	return r.read(source)
}

// namesFiles returns the argument of a goal that loads files.
func namesFiles(goal term.Term) (spec term.Term, ok bool) {
	switch name, args, _ := term.Callable(goal); {
	case name == term.Cons && len(args) == 2:
		return goal, true
	case len(args) == 1 && (name == "ensure_loaded" || name == "consult" || name == "include"):
		return args[0], true
	case name == "use_module" && (len(args) == 1 || len(args) == 2):
		return args[0], true
	}
	return nil, false
}

// Resolve returns the paths of a file or a list of files, which may lack their
// extensions. A library(Name) needs no loading. The error wraps one of [fs]'s if it can.
func (l *Loader) Resolve(spec term.Term, directory string) (paths []string, err error) {
	specs, tail := term.Items(spec)
	if tail != term.Nil {
		specs = []term.Term{spec}
	}
	for _, spec := range specs {
		if _, ok := term.Match(spec, "library", 1); ok {
			continue
		}
		name, ok := spec.(term.Atom)
		if !ok {
			return nil, fmt.Errorf("cannot load %s: the name of a file must be an atom: %w", syntax.DLP().Quoted(spec), fs.ErrInvalid)
		}
		if !l.Files {
			return nil, fmt.Errorf("cannot load %s: this engine may not read files: %w", name, fs.ErrPermission)
		}
		path := string(name)
		if !filepath.IsAbs(path) {
			path = filepath.Join(directory, path)
		}
		candidates := []string{path + ".dlp", path + ".pl", path}
		i := slices.IndexFunc(candidates, func(path string) bool {
			info, err := os.Stat(path)
			return err == nil && !info.IsDir()
		})
		if i < 0 {
			return nil, fmt.Errorf("cannot load %s: %w", path, fs.ErrNotExist)
		}
		paths = append(paths, candidates[i])
	}
	return paths, nil
}

// declares are the directives that the loader obeys itself.
var declares = map[indicator]bool{
	{"dynamic", 1}: true, {"discontiguous", 1}: true, {"multifile", 1}: true, {"module", 2}: true, {"op", 3}: true,
}

// whileLoading are the other directives of a .dlp file that are not among its goals.
var whileLoading = map[indicator]bool{{"set_prolog_flag", 2}: true, {"char_conversion", 2}: true, {"initialization", 1}: true}

// directives returns the goals that are run while loading, or else the others.
func (f *file) directives(loading bool) []Directive {
	var now, after []Directive
	for _, o := range append([]*syntax.Object{f.User}, f.Objects...) {
		for _, goal := range o.Directives {
			name, args, _ := term.Callable(goal.Term)
			key, d := indicator{name, len(args)}, Directive{goal, o.Name, f.prolog}
			_, loads := namesFiles(goal.Term)
			switch {
			case loads || declares[key] || name == "default" && !f.prolog:
			case loading != (f.prolog || whileLoading[key]):
			case name == "initialization" && (len(args) == 1 || len(args) == 2):
				d.Node = d.Arg(0)
				after = append(after, d)
			default:
				now = append(now, d)
			}
		}
	}
	slices.SortStableFunc(now, func(a, b Directive) int { return a.Pos.Offset - b.Pos.Offset })
	return append(now, after...)
}
