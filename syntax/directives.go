package syntax

import "github.com/dlpsem/dlpsem/term"

// obey carries out the goals of a directive that change how the rest of the
// text is read. Goals with variables are left to whoever runs the directive.
func (d *Dialect) obey(goal Node) error {
	for {
		pair, ok := goal.Match(",", 2)
		if !ok {
			return d.obeyOne(goal)
		}
		if err := d.obeyOne(pair[0]); err != nil {
			return err
		}
		goal = pair[1]
	}
}

func (d *Dialect) obeyOne(goal Node) error {
	if args, ok := goal.Match("op", 3); ok && len(term.Variables(goal.Term)) == 0 {
		return d.declareOps(args[0], args[1], args[2])
	}
	if args, ok := term.Match(goal.Term, "set_prolog_flag", 2); ok && args[0] == term.Atom("double_quotes") {
		if form, _ := args[1].(term.Atom); form == "codes" || form == "chars" || form == "atom" {
			d.DoubleQuotes = form
		}
	}
	return nil
}

func (d *Dialect) declareOps(priorityNode, typeNode, namesNode Node) error {
	priority, ok := priorityNode.Term.(term.Int)
	if !ok {
		return priorityNode.Pos.Errorf("%v", ErrOpPriority)
	}
	opType, _ := typeNode.Term.(term.Atom)
	names, tail := term.Items(namesNode.Term)
	if tail != term.Nil {
		names = []term.Term{namesNode.Term}
	}
	for _, t := range names {
		name, ok := t.(term.Atom)
		if !ok {
			return namesNode.Pos.Errorf("an operator's name is an atom")
		}
		switch err := d.AddOp(int(priority), opType, name); err {
		case nil:
		case ErrOpPriority:
			return priorityNode.Pos.Errorf("%v", err)
		case ErrOpType:
			return typeNode.Pos.Errorf("%v", err)
		default:
			return namesNode.Pos.Errorf("%v", err)
		}
	}
	return nil
}
