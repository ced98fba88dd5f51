package machine

// Cell is a term, as one word: a tag in the low three bits, and above it a
// value or a byte offset into the machine's heap. The zero Cell is no term.
//
// Atoms and small integers mean the same throughout a [Program]. Any other cell
// is valid only in its own machine, until the running builtin returns.
type Cell uint64

const (
	tagRef    Cell = iota // a variable, unbound when it refers to itself
	tagStruct             // a header, then the arguments
	tagList               // a head and a tail, with no header
	tagFloat              // two small integers that hold the bits, so that every heap word is a cell
	tagInt                // 61 bits
	tagAtom               // an index into the program's atoms
	tagExtern             // an index into the machine's big integers and handles
	tagHeader             // a name and an arity

	tagBits       = 3
	tagMask  Cell = 1<<tagBits - 1
	cellSize      = 8

	maxSmall = 1<<60 - 1
	minSmall = -1 << 60

	// MaxArity is the most arguments that a compound term can have.
	MaxArity = 1<<24 - 1
	// MaxPredArity is the most arguments that a predicate can have.
	MaxPredArity = 255
)

// Kind is the type of a term. Kinds are in the standard order of terms, except
// that integers and floats are ordered together.
type Kind uint8

// The kinds of term.
const (
	KindVar Kind = iota
	KindFloat
	KindInteger
	KindAtom
	KindOpaque
	KindCompound
)

// SmallInt returns the integer n, which must fit in 61 bits.
func SmallInt(n int) Cell { return small(int64(n)) }

func small(n int64) Cell     { return Cell(n)<<tagBits | tagInt }
func fitsSmall(n int64) bool { return n<<tagBits>>tagBits == n }

func (c Cell) tag() Cell     { return c & tagMask }
func (c Cell) address() Cell { return c &^ tagMask }
func (c Cell) index() int    { return int(c >> tagBits) }
func (c Cell) small() int64  { return int64(c) >> tagBits }

func (c Cell) isVar() bool      { return c.tag() == tagRef }
func (c Cell) isPointer() bool  { return c&4 == 0 }
func (c Cell) isCompound() bool { return c.tag()-tagStruct < 2 }

// isImmediate reports whether c is an atom or a small integer, which equals only itself.
func (c Cell) isImmediate() bool { return c&6 == tagInt }

func bothSmall(a, b Cell) bool { return ((a^tagInt)|(b^tagInt))&tagMask == 0 }

func indexed(i int, tag Cell) Cell { return Cell(i)<<tagBits | tag }

func header(name Cell, arity int) Cell {
	return name>>tagBits<<32 | Cell(arity)<<tagBits | tagHeader
}

func (c Cell) name() Cell { return c>>32<<tagBits | tagAtom }
func (c Cell) arity() int { return int(uint32(c) >> tagBits) }

// Nil is the empty list.
const Nil = 0<<tagBits | tagAtom

const (
	atomDot    = 1<<tagBits | tagAtom
	listHeader = 1<<32 | 2<<tagBits | tagHeader
)

// store is cells that refer to each other by offset: a heap or a record.
type store []Cell

func (s store) deref(c Cell) Cell {
	for c.isVar() {
		next := s[c.index()]
		if next == c {
			break
		}
		c = next
	}
	return c
}

// open returns the header and arguments of a dereferenced atom or compound,
// and a zero header for any other term.
func (s store) open(c Cell) (functor Cell, args []Cell) {
	i := c.index()
	switch c.tag() {
	case tagAtom:
		return header(c, 0), nil
	case tagList:
		return listHeader, s[i : i+2]
	case tagStruct:
		return s[i], s[i+1 : i+1+s[i].arity()]
	}
	return 0, nil
}

// key returns what indexing knows of a dereferenced term. Terms with different
// keys do not unify, unless one key is zero, as a variable's is.
func (s store) key(c Cell) Cell {
	switch c.tag() {
	case tagRef:
		return 0
	case tagStruct:
		return s[c.index()]
	case tagList:
		return listHeader
	case tagFloat:
		return (s[c.index()]*31+s[c.index()+1])&^tagMask | tagFloat
	case tagExtern:
		return tagExtern
	}
	return c
}
