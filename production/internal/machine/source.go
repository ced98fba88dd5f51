package machine

import "sync/atomic"

// source is a clause as it was added. Its record has two roots, the head and the body.
type source struct {
	Record
	shown *Record // what clause/2 sees, if that differs
	code  atomic.Pointer[clauseCode]
}

// clauseCode is a rule compiled for a table: alone, and with a guard that falls back on the cursor.
type clauseCode struct {
	epoch         uint32
	last, guarded *instr // nil if the clause is interpreted
}

const (
	headRoot = 0
	bodyRoot = 1
)

func (s *source) functor() Cell {
	functor, _ := s.cells.open(s.cells[headRoot])
	return functor
}

func (s store) headArgs() []Cell {
	head := s[headRoot]
	if i := head.index(); head.tag() == tagStruct {
		return s[i+1 : i+1+s[i].arity()]
	} else if head.tag() == tagList {
		return s[i : i+2]
	}
	return nil
}

func (r *Record) isFact() bool { return r.cells[bodyRoot] == True }

// argKey returns the index key of an argument of the head. A variable in a
// record is never bound, so there is nothing to dereference.
func (s *source) argKey(i int) Cell { return s.cells.key(s.cells.headArgs()[i]) }
