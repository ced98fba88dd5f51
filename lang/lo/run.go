package lo

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/lo/internal/executor"
	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/lang/lo/internal/primitive"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// run connects the executor to a console. The output of a program that can draw is
// one SVG document however the run ends, with the text and the answers as its description.
func run(ctx context.Context, program *source.Program, console kit.Console) (answered bool, err error) {
	world := executor.World{
		Seed:   console.Seed,
		Answer: console.Answer,
		Effect: func(e observe.Effect) error {
			_, err := io.WriteString(console.Output, e.Output())
			return err
		},
	}
	if program.Input == nil && console.Input != nil {
		input := &inputReader{lines: bufio.NewScanner(console.Input)}
		input.lines.Buffer(nil, syntax.MaxSourceSize)
		world.Read = func() ([]term.Term, error) { return input.readUnlessDone(ctx) }
	}
	if program.Draws() {
		var picture primitive.Picture
		defer func() { err = errors.Join(err, picture.WriteSVG(console.Output)) }()
		world.Answer = func(text string) { picture.Description.WriteString(text + "\n") }
		world.Effect = func(e observe.Effect) error {
			if e.Call.Kind == source.Draw {
				picture.Add(e.Figure)
			} else {
				picture.Description.WriteString(e.Output())
			}
			return nil
		}
	}
	err = executor.Compile(program).Run(ctx, world)
	if failure, ok := errors.AsType[*executor.Failure](err); ok {
		if console.Warn != nil {
			console.Warn(failure)
		}
		return false, nil
	}
	return err == nil, err
}

// inputReader reads no further than the line on which a full stop stands, so that a user can take turns with the program.
type inputReader struct {
	lines *bufio.Scanner
	count int // of the lines read
}

// readUnlessDone gives up waiting for the user when the context ends.
func (r *inputReader) readUnlessDone(ctx context.Context) ([]term.Term, error) {
	var terms []term.Term
	finished := make(chan error, 1)
	go func() {
		var err error
		terms, err = r.read()
		finished <- err
	}()
	select {
	case err := <-finished:
		return terms, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// read returns the terms up to the next line that ends with a full stop, and none at the end of the input.
func (r *inputReader) read() ([]term.Term, error) {
	var text strings.Builder
	first := r.count
	for ended := false; !ended && r.lines.Scan(); {
		r.count++
		line := r.lines.Text()
		if text.WriteString(line + "\n"); text.Len() > syntax.MaxSourceSize {
			break // the parser refuses it
		}
		ended = endsClause(line+"\n") && endsClause(text.String())
	}
	if err := r.lines.Err(); err != nil {
		return nil, err
	}
	chunk := syntax.NewSource("input", []byte(text.String()))
	terms, err := source.ParseInput(chunk)
	if fault, ok := errors.AsType[*syntax.Error](err); ok { // put the earlier lines back, for the line number
		fault.Pos = syntax.Pos{Source: &syntax.Source{Name: chunk.Name, Text: strings.Repeat("\n", first) + chunk.Text}, Offset: first + fault.Pos.Offset}
	}
	return terms, err
}

// endsClause reports whether the last token of text is a full stop.
func endsClause(text string) bool {
	p := syntax.NewParser(&syntax.Source{Text: text}, source.Dialect())
	var last syntax.Token
	for p.Peek().Kind != syntax.EOF {
		last = p.Next()
	}
	return last.Kind == syntax.EndToken
}
