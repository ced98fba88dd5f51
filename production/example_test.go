package production_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

func Example() {
	ctx := context.Background()
	engine := production.New(production.Options{})
	defer engine.Close()
	err := engine.Load(ctx, "routes.pl", []byte(`
		flight(oslo, riga, 90).
		flight(riga, baku, 210).
		flight(oslo, cork, 120).
		trip(A, B, Cost) :- flight(A, B, Cost).
		trip(A, C, Cost) :- flight(A, B, First), trip(B, C, Rest), Cost is First + Rest.`))
	if err != nil {
		log.Fatal(err)
	}
	for answer, err := range engine.Query(ctx, "trip(?, To, Cost)", "oslo") {
		var cost int
		if err != nil || answer.Scan("Cost", &cost) != nil {
			log.Fatal(err)
		}
		fmt.Println(answer.Get("To"), cost)
	}
	// Output:
	// riga 90
	// cork 120
	// baku 300
}

// An object outlives the query that made it, and its reference can be passed to the next.
func ExampleEngine_Query_objects() {
	ctx := context.Background()
	engine := production.New(production.Options{})
	defer engine.Close()
	err := engine.Load(ctx, "tickets.dlp", []byte(`
		object tickets {
		  var next = 1.
		  tickets() :- accept(take), tickets().
		  take(N) :- N = next, next := next + 1.
		}`))
	if err != nil {
		log.Fatal(err)
	}
	var machine term.Term
	for answer := range engine.Query(ctx, "M = new(tickets())") {
		machine = answer.Get("M")
	}
	for range 2 {
		for answer := range engine.Query(ctx, "M = ?, M!take(N)", machine) {
			fmt.Println(answer)
		}
	}
	// Output:
	// M = tickets#1, N = 1
	// M = tickets#1, N = 2
}

func ExampleEngine_Query_limits() {
	engine := production.New(production.Options{Memory: 1 << 20})
	defer engine.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
	defer cancel()
	for _, err := range engine.Query(ctx, "repeat, fail") {
		fmt.Println(err)
	}
	for _, err := range engine.Query(context.Background(), "length(List, 1000000)") {
		if exception, ok := errors.AsType[*production.Exception](err); ok {
			fmt.Println(exception.Ball.(*term.Compound).Args[0].(*term.Compound).Functor)
		}
	}
	// Output:
	// context deadline exceeded
	// resource_error
}

func ExampleEngine_Define() {
	engine := production.New(production.Options{})
	defer engine.Close()
	err := engine.Define("shout", 2, func(_ context.Context, args []term.Term) ([]term.Term, error) {
		var text string
		err := production.FromTerm(args[0], &text)
		return []term.Term{nil, term.Atom(strings.ToUpper(text))}, err
	})
	if err != nil {
		log.Fatal(err)
	}
	for answer := range engine.Query(context.Background(), "shout(hello, X)") {
		fmt.Println(answer)
	}
	// Output: X = 'HELLO'
}

func ExampleEngine_DefineGenerator() {
	engine := production.New(production.Options{})
	defer engine.Close()
	err := engine.DefineGenerator("weekday", 1, func(context.Context, []term.Term) iter.Seq2[[]term.Term, error] {
		return func(yield func([]term.Term, error) bool) {
			for day := time.Monday; day <= time.Friday; day++ {
				if !yield([]term.Term{term.Atom(day.String())}, nil) {
					return
				}
			}
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	for answer := range engine.Query(context.Background(), "weekday(D), sub_atom(D, 0, 1, _, 'T')") {
		fmt.Println(answer)
	}
	// Output:
	// D = 'Tuesday'
	// D = 'Thursday'
}

func ExampleOptions_observe() {
	ctx := context.Background()
	engine := production.New(production.Options{Observe: func(e production.Event) { fmt.Println(e) }})
	defer engine.Close()
	err := engine.Load(ctx, "coin.dlp", []byte(`
		object coin { coin() :- accept(side). side(heads). side(tails). }
		?- _Coin = new(coin()), _Coin!side(S), S \== heads.`))
	if err := errors.Join(err, engine.Run(ctx)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// main: new(coin#1,coin)
	// main: call(coin#1.1,side(_0))
	// coin#1.1: answer(side(heads))
	// coin#1.1: answer(side(tails))
	// main: solution(['S'=tails])
}

// Two branches read and assign in separate goals, so one update can be lost.
func ExampleEngine_Schedules() {
	ctx := context.Background()
	engine := production.New(production.Options{Errors: os.Stderr})
	defer engine.Close()
	err := engine.Load(ctx, "race.dlp", []byte(`
		var stock = 10.
		sell(N) :- Left = stock - N, stock := Left.
		?- sell(1) & sell(2), Left = stock.`))
	if err != nil {
		log.Fatal(err)
	}
	var answers []string
	for schedule := range engine.Schedules(ctx, production.Search{}) {
		answers = append(answers, schedule.Answers...)
	}
	slices.Sort(answers)
	fmt.Println(strings.Join(slices.Compact(answers), "\n"))
	// Output:
	// Left = 7
	// Left = 8
	// Left = 9
}
