package simplify

import "github.com/dlpsem/dlpsem/term"

type indicator struct {
	name  term.Atom
	arity int
}

const (
	self term.Atom = "self"
	here term.Atom = "here"
)

// specialForms are the goals that DLP adds or changes, accept aside.
var specialForms = map[indicator]bool{
	{":=", 2}: true, {"=", 2}: true, {"::", 2}: true, {"new", 1}: true, {"!", 2}: true,
	{"?", 2}: true, {"?", 1}: true, {"&", 2}: true, {"@", 2}: true,
}

// goalArguments has, for each meta-predicate, a bit for each argument that is a goal.
var goalArguments = map[indicator]uint{
	{"call", 1}: 0b1, {`\+`, 1}: 0b1, {"not", 1}: 0b1, {"once", 1}: 0b1, {"ignore", 1}: 0b1, {"time", 1}: 0b1,
	{"findall", 3}: 0b10, {"findall", 4}: 0b10, {"bagof", 3}: 0b10, {"setof", 3}: 0b10,
	{"aggregate_all", 3}: 0b10, {"limit", 2}: 0b10, {"call_nth", 2}: 0b1, {"with_output_to", 2}: 0b10,
	{"forall", 2}: 0b11, {"catch", 3}: 0b101, {"call_cleanup", 2}: 0b11, {"setup_call_cleanup", 3}: 0b111,
	{"aggregate", 3}: 0b10, {"aggregate_all", 4}: 0b100, {"findnsols", 4}: 0b100, {"findnsols", 5}: 0b100,
	{"offset", 2}: 0b10, {"distinct", 1}: 0b1, {"distinct", 2}: 0b10, {"order_by", 2}: 0b10,
	{"assertion", 1}: 0b1, {"foreach", 2}: 0b11, {":", 2}: 0b10, {"^", 2}: 0b10,
}

// addedArguments returns how many arguments a predicate calls its first argument with, or 0 if it does not.
func addedArguments(key indicator) int {
	switch key {
	case indicator{"include", 3}, indicator{"exclude", 3}, indicator{"partition", 4}:
		return 1
	case indicator{"convlist", 3}, indicator{"partition", 5}, indicator{"map_list_to_pairs", 3}:
		return 2
	case indicator{"predsort", 3}:
		return 3
	}
	if key.name == "call" || key.name == "maplist" || key.name == "foldl" || key.name == "map_assoc" {
		return key.arity - 1
	}
	return 0
}

// grouping are the meta-predicates that group answers by their goal's free variables.
var grouping = map[indicator]bool{{"bagof", 3}: true, {"setof", 3}: true, {"aggregate", 3}: true, {"aggregate_all", 4}: true}

// evaluating are the predicates that do ISO arithmetic on their arguments themselves.
var evaluating = map[indicator]bool{
	{"is", 2}: true, {"=:=", 2}: true, {`=\=`, 2}: true,
	{"<", 2}: true, {">", 2}: true, {"=<", 2}: true, {">=", 2}: true,
}

// comparing are the other predicates that only compare or unify their arguments.
var comparing = map[indicator]bool{{"=", 2}: true, {`\=`, 2}: true, {"==", 2}: true, {`\==`, 2}: true}

// writing are the predicates whose output is one step with the reads of their arguments.
var writing = map[indicator]bool{
	{"write", 1}: true, {"writeq", 1}: true, {"writeln", 1}: true, {"print", 1}: true,
	{"write_canonical", 1}: true, {"write_term", 2}: true, {"format", 2}: true,
}

// operators are evaluated wherever they stand in a goal's arguments.
var operators = map[indicator]bool{
	{"+", 2}: true, {"-", 2}: true, {"*", 2}: true, {"/", 2}: true,
	{"//", 2}: true, {"**", 2}: true, {"mod", 2}: true, {"div", 2}: true,
	{"+", 1}: true, {"-", 1}: true,
}

// valueForms are the other compounds that may stand for something else in an argument.
var valueForms = map[indicator]bool{
	{"quote", 1}: true, {"obj", 1}: true, {"option", 1}: true, {"new", 1}: true, {"@", 2}: true,
	{"val", 1}: true, {"global", 1}: true,
}

// GoalNames returns the names of all goals for which [IsPlain] may be false.
func GoalNames() []term.Atom {
	return append(append(names(specialForms), names(goalArguments)...), "accept", ",", ";", "|", "->", "*->")
}

// ValueNames returns the names of all compounds that simplification may replace.
func ValueNames() []term.Atom { return append(names(operators), names(valueForms)...) }

func names[V any](table map[indicator]V) (list []term.Atom) {
	for key := range table {
		list = append(list, key.name)
	}
	return list
}
