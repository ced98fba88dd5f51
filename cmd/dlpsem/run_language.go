package main

// dlpsem run, for the languages that the engine does not read.

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/syntax"
)

// otherLanguage returns the language of the first file that has one other than DLP.
func otherLanguage(files []string) (language kit.Language, found bool) {
	for _, file := range files {
		for _, language := range lang.All() {
			if language.Extension != ".dlp" && strings.EqualFold(filepath.Ext(file), language.Extension) {
				return language, true
			}
		}
	}
	return language, false
}

// other runs a file's goals, or each of those that --goal gave.
func (r *runner) other(ctx context.Context, language kit.Language, file string, seed *uint64) error {
	source, err := syntax.ReadFile(file)
	if err != nil {
		return err
	}
	goals := make([]*syntax.Source, max(1, len(r.goals)))
	for i, text := range r.goals {
		goals[i] = &syntax.Source{Name: "goal", Text: text}
	}
	for i, goal := range goals {
		program, err := language.Load(source, kit.Options{Goal: goal})
		if err != nil {
			return err
		}
		if program.Run == nil {
			return fmt.Errorf("%s: %s is a calculus, which is not run: dlpsem trace lists its computations", file, language.Name)
		}
		if program.Document && len(goals) > 1 {
			return fmt.Errorf("%s: the program writes one document, and so takes one --goal", file)
		}
		if i == 0 && len(program.Warnings) > 0 {
			r.complain(program.Warnings)
		}
		show := func(text string) {
			if !r.quiet && !program.Document {
				r.Line(text + ".")
			}
		}
		answered, err := program.Run(ctx, kit.Console{Input: r.In, Output: r.Out, Answer: show, Warn: r.complain, Seed: seed})
		if err != nil {
			return err
		}
		if !answered {
			r.unanswered.Store(true)
			show("false")
		}
	}
	return nil
}
