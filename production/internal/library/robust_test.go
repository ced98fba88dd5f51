package library

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
)

var oddArguments = strings.Fields(`_ _ _ V V a '' é [] 0 1 -1 3 1.5 9223372036854775807 -99999999999999999999 f(_) [a] [_] [a|_] [a|b]
	[1,2] [a-1] [-1] "~w" "~*c" '~a~t~5|' 'a.' user_input user_output user_error '$stream'(9) '$stream_position'(0) atom(_) codes(_,_)
	true a^b (a,b) (a:-_) (a-->_) t count max(_) digit(_) [quoted(_)] [variable_names([_])] read xfx CyclicList CyclicTerm`)

// No arguments make a builtin panic, which shows as a system_error, or stay in Go for ever.
func TestOddArguments(t *testing.T) {
	program, random := Base().Fork(), rand.New(rand.NewPCG(1, 1))
	user, m := program.NewModule("user", program.System), machine.New(program)
	for _, p := range Base().System.Preds() {
		for range min(1+p.Arity()*p.Arity()*20, 100) {
			args := make([]string, p.Arity())
			for i := range args {
				args[i] = "," + oddArguments[random.IntN(len(oddArguments))]
			}
			name := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(p.Name())
			goal := fmt.Sprintf("CyclicList = [a|CyclicList], CyclicTerm = CyclicTerm^CyclicTerm, G =.. ['%s'%s], G, fail", name, strings.Join(args, ""))
			parsed, err := syntax.ParseTerm(&syntax.Source{Text: goal}, syntax.Prolog())
			if err != nil {
				t.Fatal(err)
			}
			m.Reset()
			m.Host, m.MemoryLimit = &testHost{process: Process{State: NewState(Config{})}, refused: true}, 1<<20
			m.Start(user, m.FromTerm(parsed.Term, nil))
			if m.Run(300) == machine.Raised {
				if ball := syntax.Prolog().Quoted(program.Term(m.Ball())); strings.Contains(ball, "system_error") {
					t.Errorf("%s%v raises %s", p.Name(), args, ball)
				}
			}
		}
	}
}
