package equiv_test

// Agreement means something only between readings that are independent. These
// tests keep them so.

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/dlpsem/dlpsem/"

var positions = token.NewFileSet()

type sourceFile struct {
	name, dir string
	syntax    *ast.File
	imports   []string
}

func sourceFiles(t *testing.T) (files []sourceFile) {
	t.Helper()
	root := os.DirFS("..")
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		f := sourceFile{name: name, dir: path.Dir(name)}
		if f.syntax, err = parser.ParseFile(positions, "../"+name, nil, parser.SkipObjectResolution); err != nil {
			return err
		}
		for _, spec := range f.syntax.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			f.imports = append(f.imports, imported)
		}
		files = append(files, f)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func within(dir string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return dir == root || strings.HasPrefix(dir, root+"/") })
}

// dependencies maps everything that the packages under roots import, however
// indirectly, to a file that imports it. Our own packages go without the module's name.
func dependencies(t *testing.T, files []sourceFile, roots ...string) (ours, others map[string]string) {
	t.Helper()
	ours, others = map[string]string{}, map[string]string{}
	var visit func(matches func(dir string) bool) bool
	visit = func(matches func(string) bool) (found bool) {
		for _, f := range files {
			if !matches(f.dir) {
				continue
			}
			found = true
			for _, imported := range f.imports {
				if dir, isOurs := strings.CutPrefix(imported, module); !isOurs {
					others[imported] = f.name
				} else if ours[dir] == "" {
					ours[dir] = f.name
					visit(func(other string) bool { return other == dir })
				}
			}
		}
		return found
	}
	for _, root := range roots {
		if !visit(func(dir string) bool { return dir == root }) {
			t.Errorf("there is no package %s", root)
		}
	}
	return ours, others
}

var (
	operational  = []string{"opsem", "kit/rules"}
	denotational = []string{"densem", "kit/equations"}
)

func TestPackagesAreIndependent(t *testing.T) {
	files := sourceFiles(t)
	for _, guard := range []struct{ roots, forbidden []string }{
		{operational, denotational},
		{denotational, operational},
		{[]string{"lang", "kit"}, []string{"production"}},
	} {
		ours, _ := dependencies(t, files, guard.roots...)
		for dir, by := range ours {
			if within(dir, guard.forbidden...) {
				t.Errorf("%s depend on %s, through %s", guard.roots, dir, by)
			}
		}
	}
}

// A language's rules and equations are in one package, so that is judged by file:
// none imports both sides, or uses what a file of the other side declares.
func TestRulesAndEquationsAreIndependent(t *testing.T) {
	type declaration struct{ dir, name string }
	files := slices.DeleteFunc(sourceFiles(t), func(f sourceFile) bool { return !within(f.dir, "lang") })
	imports := func(f sourceFile, side []string) bool {
		return slices.ContainsFunc(f.imports, func(imported string) bool { return within(strings.TrimPrefix(imported, module), side...) })
	}
	global := packageLevel(files)
	for _, sides := range [][2][]string{{operational, denotational}, {denotational, operational}} {
		theirs := map[declaration]string{}
		for _, f := range files {
			if imports(f, sides[1]) {
				for _, name := range declaredNames(f.syntax) {
					theirs[declaration{path.Base(f.dir), name}] = f.name
				}
			}
		}
		if len(theirs) == 0 {
			t.Errorf("no file imports %s", sides[1])
		}
		for _, f := range files {
			if !imports(f, sides[0]) || assembles(f.syntax) {
				continue
			}
			if imports(f, sides[1]) {
				t.Errorf("%s imports both the rules and the equations", f.name)
				continue
			}
			ast.Inspect(f.syntax, func(n ast.Node) bool {
				var used declaration
				switch n := n.(type) {
				case *ast.Ident:
					if global[n] {
						used = declaration{path.Base(f.dir), n.Name}
					}
				case *ast.SelectorExpr:
					if from, ok := n.X.(*ast.Ident); ok {
						used = declaration{from.Name, n.Sel.Name}
					}
				}
				if in := theirs[used]; in != "" {
					t.Errorf("%s uses %s of %s", f.name, used.name, in)
				}
				return true
			})
		}
	}
}

// packageLevel finds the identifiers that refer to a declaration of their own package.
func packageLevel(files []sourceFile) map[*ast.Ident]bool {
	packages, found := map[string][]*ast.File{}, map[*ast.Ident]bool{}
	for _, f := range files {
		packages[f.dir] = append(packages[f.dir], f.syntax)
	}
	for dir, parts := range packages {
		// Without its imports a package has many errors, but its own names are still resolved.
		config, info := types.Config{Error: func(error) {}}, types.Info{Uses: map[*ast.Ident]types.Object{}}
		checked, _ := config.Check(dir, positions, parts, &info)
		for name, object := range info.Uses {
			found[name] = object.Parent() == checked.Scope()
		}
	}
	return found
}

// assembles reports whether a file is the one that puts a language together.
func assembles(f *ast.File) bool { return slices.Contains(declaredNames(f), "Calculus") }

func declaredNames(f *ast.File) (names []string) {
	for _, d := range f.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				names = append(names, d.Name.Name)
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					names = append(names, spec.Name.Name)
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						names = append(names, name.Name)
					}
				}
			}
		}
	}
	return names
}

func TestEngineSharesOnlyTermsAndSyntax(t *testing.T) {
	ours, others := dependencies(t, sourceFiles(t), "production")
	for dir, by := range ours {
		if !within(dir, "production", "term", "syntax") {
			t.Errorf("the engine depends on %s, through %s", dir, by)
		}
	}
	for imported, by := range others {
		if strings.Contains(imported, "nats-io") {
			t.Errorf("the engine's core depends on %s, through %s", imported, by)
		}
	}
}
