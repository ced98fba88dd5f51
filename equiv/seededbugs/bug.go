package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// A bug is one entry of a file in bugs/, which is named after the part it breaks:
//
//	bug NAME: what goes wrong
//	in FOLDER
//	- code as it is
//	+ code with the bug
//
// "-" and "+" may have several lines, and "in" may come again for a second
// edit. Spacing is ignored, and the code must occur once under the folder, so a
// bug outlives reformatting and the splitting of files.
type bug struct {
	name, part, summary string
	edits               []edit
}

type edit struct{ folder, old, new string }

func readBugs(root string) ([]bug, error) {
	paths, err := filepath.Glob(filepath.Join(root, "equiv", "seededbugs", "bugs", "*.txt"))
	if err != nil {
		return nil, err
	}
	var bugs []bug
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		more, err := parseBugs(path, string(data))
		if err != nil {
			return nil, err
		}
		bugs = append(bugs, more...)
	}
	return bugs, nil
}

func parseBugs(path, text string) ([]bug, error) {
	var bugs []bug
	var current *edit
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		mark, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch {
		case mark == "" || mark == "#":
		case mark == "bug":
			name, summary, _ := strings.Cut(rest, ": ")
			bugs = append(bugs, bug{name: name, part: strings.TrimSuffix(filepath.Base(path), ".txt"), summary: summary})
			current = nil
		case mark == "in" && len(bugs) > 0:
			b := &bugs[len(bugs)-1]
			b.edits = append(b.edits, edit{folder: rest})
			current = &b.edits[len(b.edits)-1]
		case mark == "-" && current != nil:
			current.old += rest + "\n"
		case mark == "+" && current != nil:
			current.new += rest + "\n"
		default:
			return nil, fmt.Errorf(`%s:%d: expected "bug NAME: summary", then "in FOLDER", then "-" and "+" lines`, path, i+1)
		}
	}
	return bugs, nil
}

// apply returns the new text of each file that the bug changes.
func (b bug) apply(root string) (map[string]string, error) {
	changed := map[string]string{}
	for _, e := range b.edits {
		if err := e.apply(root, changed); err != nil {
			return nil, fmt.Errorf("bug %s (equiv/seededbugs/bugs/%s.txt): %w", b.name, b.part, err)
		}
	}
	return changed, nil
}

func (e edit) apply(root string, changed map[string]string) error {
	words := strings.Fields(e.old)
	for i, word := range words {
		words[i] = regexp.QuoteMeta(word)
	}
	old, places := regexp.MustCompile(strings.Join(words, `\s+`)), 0
	err := filepath.WalkDir(filepath.Join(root, e.folder), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, edited := changed[path]
		if !edited {
			data, err := os.ReadFile(path)
			if err != nil {
				return err
			}
			text = string(data)
		}
		if n := len(old.FindAllStringIndex(text, -1)); n > 0 {
			places += n
			changed[path] = old.ReplaceAllLiteralString(text, strings.TrimSuffix(e.new, "\n"))
		}
		return nil
	})
	if err == nil && places != 1 {
		return fmt.Errorf("this code occurs %d times in %s, not once; restate the bug for the code as it now is:\n%s", places, e.folder, e.old)
	}
	return err
}

// overlay writes the changed files to dir, and returns the file for go's -overlay flag.
func (b bug) overlay(root, dir string) (string, error) {
	changed, err := b.apply(root)
	if err != nil {
		return "", err
	}
	replace := map[string]string{}
	for path, text := range changed {
		replace[path] = filepath.Join(dir, fmt.Sprintf("%d.go", len(replace)))
		if err := os.WriteFile(replace[path], []byte(text), 0o600); err != nil {
			return "", err
		}
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "overlay.json")
	return path, os.WriteFile(path, data, 0o600)
}
