package machine

func defineTerms(mod *Module) {
	mod.define("=", 2, func(m *Machine, a []Cell) bool { return m.Unify(a[0], a[1]) }).inline = inlineUnify
	mod.define("unify_with_occurs_check", 2, func(m *Machine, a []Cell) bool { return m.unifyWithOccursCheck(a[0], a[1]) })
	mod.define("compare", 3, compare).inline = inlineCompare
	mod.define("functor", 3, functor)
	mod.define("arg", 3, arg).inline = inlineArg
	mod.define("=..", 2, univ)
	mod.define("copy_term", 2, func(m *Machine, a []Cell) bool { return m.Unify(m.Copy(a[0]), a[1]) })
	mod.define("term_variables", 2, func(m *Machine, a []Cell) bool {
		m.MustPartialList(a[1])
		return m.Unify(m.List(m.Variables(a[0])...), a[1])
	})

	mod.define("==", 2, func(m *Machine, a []Cell) bool { return m.Compare(a[0], a[1]) == 0 }).inline = inlineIdentical(true)
	mod.define(`\==`, 2, func(m *Machine, a []Cell) bool { return m.Compare(a[0], a[1]) != 0 }).inline = inlineIdentical(false)
	test := func(name string, arity int, fn Builtin) { mod.define(name, arity, fn).inline = inlineTest }
	test(`\=`, 2, func(m *Machine, a []Cell) bool { return !m.CanUnify(a[0], a[1]) })
	test("@<", 2, func(m *Machine, a []Cell) bool { return m.Compare(a[0], a[1]) < 0 })
	test("@>", 2, func(m *Machine, a []Cell) bool { return m.Compare(a[0], a[1]) > 0 })
	test("@=<", 2, func(m *Machine, a []Cell) bool { return m.Compare(a[0], a[1]) <= 0 })
	test("@>=", 2, func(m *Machine, a []Cell) bool { return m.Compare(a[0], a[1]) >= 0 })
	test("=@=", 2, func(m *Machine, a []Cell) bool { return m.Variant(a[0], a[1]) })
	test(`\=@=`, 2, func(m *Machine, a []Cell) bool { return !m.Variant(a[0], a[1]) })
	test("subsumes_term", 2, func(m *Machine, a []Cell) bool { return m.subsumes(a[0], a[1]) })
	test("ground", 1, func(m *Machine, a []Cell) bool { return m.Ground(a[0]) })
	test("acyclic_term", 1, func(m *Machine, a []Cell) bool { return m.Acyclic(a[0]) })
	test("cyclic_term", 1, func(m *Machine, a []Cell) bool { return !m.Acyclic(a[0]) })
	test("is_list", 1, func(m *Machine, a []Cell) bool {
		_, tail := m.skipList(a[0])
		return tail == Nil
	})

	typeTest := func(name string, kinds kindSet) {
		mod.define(name, 1, func(m *Machine, a []Cell) bool { return kinds.has(m.Kind(a[0])) }).inline = inlineKind(kinds)
	}
	typeTest("var", 1<<KindVar)
	typeTest("nonvar", atomicKinds|1<<KindCompound)
	typeTest("atom", 1<<KindAtom)
	typeTest("number", numberKinds)
	typeTest("integer", 1<<KindInteger)
	typeTest("float", 1<<KindFloat)
	typeTest("atomic", atomicKinds)
	typeTest("compound", 1<<KindCompound)
	typeTest("callable", callableKinds)
}

func orderAtom(order int) Cell {
	switch {
	case order < 0:
		return atomLess
	case order > 0:
		return atomGreater
	}
	return atomEqual
}

func compare(m *Machine, args []Cell) bool {
	if order := args[0]; !order.isVar() && order != atomLess && order != atomEqual && order != atomGreater {
		m.DomainError("order", m.must(order, 1<<KindAtom, "atom"))
	}
	return m.Unify(args[0], orderAtom(m.Compare(args[1], args[2])))
}

// skeleton returns the most general term with this functor.
func (m *Machine) skeleton(functor Cell) Cell {
	if functor.arity() == 0 {
		return functor.name()
	}
	c, args := m.newCompound(functor)
	first := m.h - indexed(len(args), 0)
	for i := range args {
		args[i] = first + indexed(i, tagRef)
	}
	return c
}

func functor(m *Machine, args []Cell) bool {
	if !args[0].isVar() {
		name, arity := m.Functor(args[0])
		return m.Unify(args[1], name) && m.Unify(args[2], SmallInt(arity))
	}
	if args[2].isVar() {
		m.InstantiationError()
	}
	name, arity := m.must(args[1], atomicKinds, "atomic"), m.MustNatural(args[2])
	switch {
	case arity == 0:
		return m.Unify(args[0], name)
	case arity > MaxArity:
		m.RepresentationError("max_arity")
	}
	return m.Unify(args[0], m.skeleton(header(m.must(name, 1<<KindAtom, "atom"), arity)))
}

// nthArgument returns argument n of compound, counting from 1, or 0 if it has none.
func (m *Machine) nthArgument(n, compound Cell) Cell {
	n = m.mustInteger(n)
	_, args := m.heap.open(m.must(compound, 1<<KindCompound, "compound"))
	if i := m.MustNatural(n); 0 < i && i <= len(args) {
		return args[i-1]
	}
	return 0
}

func arg(m *Machine, args []Cell) bool {
	c := m.nthArgument(args[0], args[1])
	return c != 0 && m.Unify(c, args[2])
}

func univ(m *Machine, args []Cell) bool {
	if c := args[0]; !c.isVar() {
		m.MustPartialList(args[1])
		name, _ := m.Functor(c)
		_, parts := m.heap.open(c)
		return m.Unify(args[1], m.Cons(name, m.List(parts...)))
	}
	items := m.MustList(args[1])
	switch len(items) {
	case 0:
		return m.DomainError("non_empty_list", Nil)
	case 1:
		return m.Unify(args[0], m.must(items[0], atomicKinds, "atomic"))
	}
	return m.Unify(args[0], m.Compound(m.must(items[0], 1<<KindAtom, "atom"), items[1:]...))
}
