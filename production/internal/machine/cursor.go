package machine

// keyLengths is how many subterms, in prefix order, make the key at each level
// of indexing. The longer keys tell apart clauses such as those for seen(at(X, Y)).
var keyLengths = [...]int{1, 2, 32}

// prefixKey returns a hash of the first subterms of c, or 0 if one of them is a variable.
func (s store) prefixKey(c Cell, level int) Cell {
	if level == 0 {
		return s.key(c)
	}
	hash, _ := s.hashPrefix(c, 1, keyLengths[level])
	return hash
}

func (s store) hashPrefix(c, hash Cell, length int) (Cell, int) {
	if c = s.deref(c); c.isVar() {
		return 0, 0
	}
	hash, length = (hash^hash>>31^s.key(c))*goldenRatio|1, length-1
	_, args := s.open(c)
	for i := 0; i < len(args) && length > 0; i++ {
		hash, length = s.hashPrefix(args[i], hash, length)
	}
	return hash, length
}

// callKeys is the keys of a call's first arguments.
type callKeys struct {
	args, keys [indexedArgs]Cell
	n          int // up to the last that is not zero
}

func (k *callKeys) read(m *Machine, args []Cell) {
	k.n = 0
	for i, arg := range args[:min(len(args), indexedArgs)] {
		k.args[i] = m.Deref(arg)
		if k.keys[i] = m.heap.key(k.args[i]); k.keys[i] != 0 {
			k.n = i + 1
		}
	}
}

func (k *callKeys) admit(cells store) bool {
	for i, arg := range cells.headArgs()[:k.n] {
		if want := k.keys[i]; want != 0 && want != arg && !arg.isVar() && want != cells.key(arg) {
			return false
		}
	}
	return true
}

// cursor is a position among the clauses that a call may match: the merge of
// two chains of an index, as they were when the call began.
type cursor struct {
	edition     *edition
	index       *index
	keyed, open int32
	limit       int32  // clauses from this one were added later,
	deaths      uint32 // and deaths after this one happened later
}

// open puts c on the first clause that the keys admit. It uses the first index
// that leaves few clauses, or else the best.
func (e *edition) open(c *cursor, k *callKeys, heap store) {
	e.trim(&e.all, &e.all.open)
	best, keyed := &e.all, chain{}
	for level := 0; level < len(keyLengths) && keyed.length+best.open.length > shortChain; level++ {
		for arg := 0; arg < k.n && keyed.length+best.open.length > shortChain; arg++ {
			key := k.keys[arg]
			if level > 0 {
				if key.tag() != tagHeader {
					continue
				}
				key = heap.prefixKey(k.args[arg], level)
			}
			if key == 0 {
				continue
			}
			x := e.index(level, arg)
			e.trim(x, &x.open)
			var matching chain
			if found := x.keyed.find(key); found != nil {
				e.trim(x, found)
				matching = *found
			}
			if matching.length+x.open.length < keyed.length+best.open.length {
				best, keyed = x, matching
			}
		}
	}
	c.edition, c.index, c.limit, c.deaths = e, best, int32(len(e.clauses)), e.deaths
	c.keyed, c.open = c.seek(keyed.first, k), c.seek(best.open.first, k)
}

func (c *cursor) seek(n int32, k *callKeys) int32 {
	for e := c.edition; n != 0 && n < c.limit; n = c.index.next[n] {
		if cl := &e.clauses[n]; cl.died > c.deaths {
			if k.n == 0 || k.admit(e.cells(cl)) {
				return n
			}
		} else if c.deaths == e.deaths {
			n = e.lastDead(c.index, n)
		}
	}
	return 0
}

// lastDead returns the end of the run of dead clauses from start, and remembers it.
func (e *edition) lastDead(x *index, start int32) (last int32) {
	if missing := len(x.next) - len(x.skip); missing > 0 {
		x.skip = append(x.skip, make([]int32, missing)...)
	}
	for n := start; n != 0 && e.clauses[n].died != alive; n = x.next[last] {
		if last = x.skip[n]; last == 0 {
			last = n
		}
	}
	x.skip[start] = last
	return last
}

func (c *cursor) done() bool { return c.keyed|c.open == 0 }

// take returns the number of the clause at the cursor, and looks ahead for the next.
func (c *cursor) take(k *callKeys) int32 {
	from := &c.keyed
	if c.keyed == 0 || c.open != 0 && c.edition.clauses[c.open].stamp < c.edition.clauses[c.keyed].stamp {
		from = &c.open
	}
	n := *from
	*from = c.seek(c.index.next[n], k)
	return n
}
