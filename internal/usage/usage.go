// Package usage turns a mistyped flag, value or file name into a message that
// says what was probably meant.
package usage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Errorf reports bad usage of a command, and points to its help.
func Errorf(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s: %s\nRun '%[1]s --help' for usage", cmd.CommandPath(), fmt.Sprintf(format, args...))
}

// Suggest returns "; did you mean X?" for the candidate nearest to word, or ""
// if none is near.
func Suggest(word string, candidates []string) string {
	best, least := "", min(len(word)/3+1, 3)+1
	for _, c := range candidates {
		d := distance(strings.ToLower(word), strings.ToLower(c))
		if len(word) > 1 && strings.HasPrefix(c, word) {
			d = min(d, 1)
		}
		if d < least {
			best, least = c, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b string) int {
	var older, old, row []int
	for i := 0; i <= len(a); i++ {
		older, old, row = old, row, make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = old[j-1]
			default:
				row[j] = 1 + min(old[j], row[j-1], old[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], 1+older[j-2])
				}
			}
		}
	}
	return row[len(b)]
}

// FlagError is a function for cobra's SetFlagErrorFunc.
func FlagError(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return Errorf(cmd, "%v", err)
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	word := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		word = letters
		// In -depth, the d may have been taken for a flag's short form.
		for _, name := range names {
			if strings.HasSuffix(name, letters) && len(letters) > 1 {
				word = name[2:]
			}
		}
	}
	return Errorf(cmd, "%v%s", err, Suggest("--"+word, names))
}

// CheckFile returns nil if path names something to read, and otherwise an error
// that suggests a file of a similar name.
func CheckFile(path string) error {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s: this is a folder; name a file in it", path)
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	// Mend the first part of the path that is missing.
	folder, name, rest := filepath.Dir(path), filepath.Base(path), ""
	entries, err := os.ReadDir(folder)
	for ; err != nil && folder != filepath.Dir(folder); entries, err = os.ReadDir(folder) {
		folder, name, rest = filepath.Dir(folder), filepath.Base(folder), filepath.Join(name, rest)
	}
	var near []string
	for _, entry := range entries {
		if Suggest(name, []string{entry.Name()}) != "" {
			near = append(near, filepath.Join(folder, entry.Name(), rest))
		}
	}
	return fmt.Errorf("%s: no such file%s", path, Suggest(filepath.Clean(path), near))
}

// Files checks that a command has at least one argument, and at most most unless
// that is 0, and that each is a file.
func Files(most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return Errorf(cmd, "name a file")
		}
		if most > 0 && len(args) > most {
			return Errorf(cmd, "too many arguments: %s", strings.Join(args[most:], " "))
		}
		var errs []error
		for _, path := range args {
			errs = append(errs, CheckFile(path))
		}
		return errors.Join(errs...)
	}
}

// CompleteFiles completes an argument with the files of some extensions, given without the dot.
func CompleteFiles(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

// Choice adds a flag that takes one of some words, the first by default. The shell
// completes them.
func Choice(cmd *cobra.Command, value *string, name, help string, words ...string) {
	*value = words[0]
	cmd.Flags().Var(choice{value, words}, name, help+": "+List(words, "or"))
	Complete(cmd, name, words...)
}

// Complete has the shell complete a flag's value with some words.
func Complete(cmd *cobra.Command, name string, words ...string) {
	// The only error is for a flag that is missing or registered twice.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

type choice struct {
	value *string
	words []string
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return "word" }

func (c choice) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("want %s%s", List(c.words, "or"), Suggest(word, c.words))
	}
	*c.value = word
	return nil
}

// List writes words as in "a, b or c".
func List(words []string, conjunction string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
	}
	return strings.Join(words, "")
}

// NoCommand is the Args of a root command: an argument that reaches it names no command.
func NoCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, c := range cmd.Commands() {
		if c.IsAvailableCommand() {
			names = append(names, c.Name())
		}
	}
	if info, err := os.Stat(args[0]); err == nil && !info.IsDir() {
		return Errorf(cmd, "name a command before the file: %s", List(names, "or"))
	}
	return Errorf(cmd, "unknown command %q%s", args[0], Suggest(args[0], names))
}
