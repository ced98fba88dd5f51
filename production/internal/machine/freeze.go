package machine

import "slices"

// Frozen is a suspended computation in a third of the space that its machine took.
type Frozen struct {
	cells   []Cell // the heap, the stack, and then the kept cells
	returns []*instr
	externs *[]extern

	module     *Module
	pc, cp     *instr
	callee     *Pred
	origin     *site
	goal, root Cell
	inferences int64
	heap, e    int32
	pos        uint32
}

// Freeze moves a suspended computation out of the machine, which is then as
// after [Machine.Reset]. It returns nil, and changes nothing, unless the computation
// is small and simple: no choice points, no clauses of its own, no tracing.
func (m *Machine) Freeze() *Frozen {
	if m.status != Suspended || m.pc == nil || m.cp == nil || !m.traced || len(m.choices) > 0 || m.db != nil ||
		m.stopped != nil || m.tracingDepth != 0 || m.bagBytes != 0 || m.MemoryUsed() > keptCells*cellSize {
		return nil
	}
	fresh := m.borrow()
	m.collect()
	m.release(fresh)
	top := (m.stackTop() + 1) &^ 1
	f := &Frozen{
		cells: slices.Concat([]Cell(m.heap[:m.h.index()]), m.stack[:top], m.kept), returns: slices.Clone(m.returns[:top/2]),
		module: m.module, pc: m.pc, cp: m.cp, callee: m.callee, origin: m.origin, goal: m.goal, root: m.root,
		inferences: m.Inferences(), heap: int32(m.h.index()), e: int32(m.e), pos: m.pos,
	}
	if len(m.externs) > 0 {
		f.externs = new(slices.Clone(m.externs))
	}
	m.Reset()
	return f
}

// Thaw continues a frozen computation in a machine of the same program that is new or has been reset.
func (m *Machine) Thaw(f *Frozen) {
	heap, stack := int(f.heap), 2*len(f.returns)
	if len(m.heap) < heap+firstHeap {
		m.resizeHeap(heap + firstHeap)
	}
	if len(m.stack) < stack+firstStack {
		m.resizeStack(stack + firstStack)
	}
	copy(m.heap, f.cells[:heap])
	copy(m.stack, f.cells[heap:heap+stack])
	copy(m.returns, f.returns)
	m.kept = append(m.kept, f.cells[heap+stack:]...)
	if f.externs != nil {
		m.externs = append(m.externs, *f.externs...)
		for _, e := range m.externs {
			m.externBytes += externSize(e.value)
		}
	}
	m.h, m.heapEnd, m.e, m.pos = indexed(heap, 0), indexed(len(m.heap), 0), int(f.e), f.pos
	m.module, m.pc, m.cp, m.callee, m.origin, m.goal, m.root = f.module, f.pc, f.cp, f.callee, f.origin, f.goal, f.root
	m.inferences, m.fuel, m.status, m.traced = f.inferences, 0, Suspended, true
}
