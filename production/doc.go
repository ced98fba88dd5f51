// Package production is the engine that runs DLP and ISO Prolog, and its Go API.
//
// Make an [Engine], load a program, and range over the answers of a query:
//
//	engine := production.New(production.Options{})
//	defer engine.Close()
//	err := engine.Load(ctx, "family.pl", text)
//	for answer, err := range engine.Query(ctx, "parent(?, Child)", "ann") { ... }
//
// Engines share nothing that changes. A program reaches no file, and none of the
// standard streams, unless its [Options] say so. [Engine.Define] adds predicates
// written in Go.
//
// The same code runs a program freely on all cores, in an order that a seed
// decides, or in every order that can make a difference ([Engine.Schedules]).
// In each case it can report the [Event]s that the formal semantics speaks of.
package production
