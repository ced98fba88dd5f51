// Package machine compiles and runs Prolog. It descends from Warren's abstract
// machine; docs/engine.md gives the design and its limits.
//
// A [Program] holds atoms and modules, and is shared by machines on all cores.
// A [Machine] runs one goal, belongs to one goroutine at a time, and owns every
// term it works on. Terms pass between machines as a [Record].
//
// The files follow the phases:
//
//	cell, atoms, terms, record, convert, unify, walk   terms
//	program, source, table, cursor, database           predicates and clauses
//	compile*, index, instr                             clauses to instructions
//	machine, run, choice, solve, exception, trace      running them
//	memory, collect, freeze                            growth, limits and garbage
//	arith*, builtin*                                   the core builtins
package machine
