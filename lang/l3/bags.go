package l3

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
)

// findall(T, G, L) is '$open'(B); or((G; '$collect'(B, T); fail), '$close'(B, X)); L = X.
// A process has a stack of bags, in which B is a place. An exception can leave
// bags above that place, so each use drops them.

func bagsCell(α calculus.Name) state.Cell { return privateCell("bags", α) }

func (u *use) bags(place logic.Term) (below []logic.Term, bag []logic.Term, ok bool) {
	all := listIn(u.State, bagsCell(u.Alpha))
	i, ok := u.integer(place)
	if !ok || i < 0 || i >= len(all) {
		return nil, nil, false
	}
	return all[:i], items(all[i]), true
}

func openBag(u *use, args []logic.Term) bool {
	all := listIn(u.State, bagsCell(u.Alpha))
	u.State = withList(u.State, bagsCell(u.Alpha), append(all, logic.List()))
	return u.Unify(args[0], logic.Int(len(all)))
}

func collect(u *use, args []logic.Term) bool {
	below, bag, ok := u.bags(args[0])
	u.State = withList(u.State, bagsCell(u.Alpha), append(below, logic.List(append(bag, args[1].Canonical())...)))
	return ok
}

// closeBag must have an unbound variable for the list, since a failure would leave the bag.
func closeBag(u *use, args []logic.Term) bool {
	below, bag, ok := u.bags(args[0])
	u.State = withList(u.State, bagsCell(u.Alpha), below)
	for i := range bag {
		bag[i] = u.Receive(bag[i])
	}
	return ok && u.Unify(args[1], logic.List(bag...))
}

// freeVariables is '$free'(Bound, Goal, Witness), for bagof.
func freeVariables(u *use, args []logic.Term) bool {
	bound := args[0].Variables()
	return u.Unify(args[2], logic.List(logic.List(args[0], args[1]).Variables()[len(bound):]...))
}

// groups is '$groups'(Pairs, Groups): for each witness W in the pairs W = T, in order, W = [T, ...].
func groups(u *use, args []logic.Term) bool {
	pairs := items(args[0])
	if slices.ContainsFunc(pairs, func(pair logic.Term) bool { return pair.Arity() != 2 }) {
		return false
	}
	slices.SortStableFunc(pairs, func(a, b logic.Term) int { return u.order(a.Arg(0), b.Arg(0)) })
	var found []logic.Term
	for len(pairs) > 0 {
		witness, bag := pairs[0].Arg(0), []logic.Term(nil)
		pairs = slices.DeleteFunc(pairs, func(pair logic.Term) bool {
			belongs := pair.Arg(0).Canonical() == witness.Canonical() && u.Unify(pair.Arg(0), witness)
			if belongs {
				bag = append(bag, pair.Arg(1))
			}
			return belongs
		})
		found = append(found, logic.New("=", witness, logic.List(bag...)))
	}
	return u.Unify(args[1], logic.List(found...))
}
