package machine

import (
	"slices"
	"unsafe"
)

// DefaultMemoryLimit is a new machine's [Machine.MemoryLimit].
const DefaultMemoryLimit = 1 << 30

// Sizes in cells.
const (
	firstStack = 16
	firstHeap  = 16
	tinyHeap   = 128     // a heap this small grows rather than being collected
	waiterHeap = 2 << 10 // what the heap of a machine that often waits works up to
	busyHeap   = 1 << 19 // and that of one that does not
	keptCells  = 16 << 10
)

const (
	stackCellBytes = cellSize + cellSize/2 // with its share of returns
	choiceBytes    = int64(unsafe.Sizeof(choice{}))
	externBytes    = 96
)

// MemoryUsed returns the bytes that count towards the limit, garbage included.
func (m *Machine) MemoryUsed() int64 {
	used := int64(m.h) + m.controlBytes() + m.externBytes + m.bagBytes
	if m.db != nil {
		used += m.db.bytes
	}
	return used
}

func (m *Machine) controlBytes() int64 {
	used := int64(len(m.trail))*cellSize + int64(len(m.choices))*choiceBytes
	if m.cp != nil {
		used += int64(m.stackTop()) * stackCellBytes
	}
	return used
}

// Reserve raises a resource error unless this many more bytes are within the limit.
func (m *Machine) Reserve(bytes int64) { m.room(bytes) }

// room returns how many bytes are left, which is at least need.
func (m *Machine) room(need int64) int64 {
	left := m.MemoryLimit - m.MemoryUsed()
	if (need > left || need < 0) && !m.raising {
		m.outOfMemory()
	}
	return max(left, need)
}

// controlRoom is room for frames and choice points, whose error is not to be blamed on the last builtin that ran.
func (m *Machine) controlRoom(need int64) int64 {
	if need > m.MemoryLimit-m.MemoryUsed() && !m.raising {
		m.callee, m.origin, m.pos = nil, nil, 0
	}
	return m.room(need)
}

func (m *Machine) outOfMemory() {
	m.requestCollection() // which gives storage back, once the error is caught
	m.ResourceError("memory")
}

func (m *Machine) requestCollection() {
	m.collectSoon = true
	m.attendSoon()
}

// growHeap makes room for the cells from h to m.h. It cannot collect, because
// builtins and registers hold cells, so it asks the next call to.
func (m *Machine) growHeap(h Cell) {
	need := m.h.index()
	n := need - h.index()
	m.h = h
	if need > tinyHeap {
		m.requestCollection()
	}
	if need > len(m.heap) {
		left := int(m.room(int64(n)*cellSize) / cellSize)
		size := max(need+need/2, firstHeap)
		if need <= tinyHeap {
			size = max(2*need, firstHeap)
		}
		m.resizeHeap(min(size, m.h.index()+left+firstHeap))
	}
	m.h, m.heapEnd = indexed(need, 0), indexed(len(m.heap), 0)
}

func (m *Machine) resizeHeap(cells int) {
	m.heap = resized(m.heap[:min(m.h.index(), len(m.heap))], cells)
}

// resized returns a new slice that starts as s does. It does not write to the
// rest, so that the system need not supply those pages until they are used.
func resized[S ~[]E, E any](s S, n int) S { return append(make(S, 0, n), s[:min(n, len(s))]...)[:n] }

// growth returns by how many elements to grow an array of n, when left more would reach the limit.
// The last steps are taken at once, because each leaves a copy behind for Go to collect.
func growth(n, left int) int {
	if n > left/8 {
		return left
	}
	return n
}

// growStack makes the stack longer than need.
func (m *Machine) growStack(need int) {
	left := int(m.controlRoom(int64(need-m.stackTop())*stackCellBytes) / stackCellBytes)
	m.resizeStack(need + growth(need, left) + frameMargin)
}

func (m *Machine) resizeStack(cells int) {
	cells = (cells + 1) &^ 1
	m.stack, m.returns = resized(m.stack, cells), resized(m.returns, cells/2)
}

func (m *Machine) growChoices() {
	n, left := len(m.choices), int(m.controlRoom(choiceBytes)/choiceBytes)
	m.choices = resized(m.choices, n+max(1, growth(n, left)))[:n]
}

func externSize(h Handle) int64 {
	if b, ok := h.(bigInteger); ok {
		return externBytes + int64(cap(b.Bits()))*cellSize
	}
	return externBytes
}

func (m *Machine) chargeExtern(h Handle) {
	size := externSize(h)
	m.externBytes += size
	if m.externRoom -= size; m.externRoom < -tinyHeap*cellSize {
		m.requestCollection()
	}
}

// collectAndResize collects, and leaves free space in proportion to the work
// that took, so that collection costs a constant for each cell allocated.
func (m *Machine) collectAndResize() {
	m.collect()
	ceiling := int32(waiterHeap)
	if m.busy {
		ceiling = busyHeap
	}
	m.heapGoal, m.busy = max(m.heapGoal, min(4*max(m.heapGoal, tinyHeap), ceiling)), true

	left := m.MemoryLimit - m.MemoryUsed()
	work := int64(m.h) + m.controlBytes() + int64(len(m.externs))*externBytes
	free := max(min(max(2*work, int64(m.heapGoal)*cellSize), left*3/4), 0)
	m.externRoom = max(min(max(free, m.externBytes), left/4), 0)
	end := m.h.index() + int(free/cellSize)
	size := end + int(free/cellSize/8) + firstHeap
	if int64(m.h) > left/16 && left > 0 {
		size = m.h.index() + int(left/cellSize) + firstHeap
	}
	if len(m.heap) < end+firstHeap || len(m.heap) > 4*size+busyHeap {
		m.resizeHeap(size)
	}
	m.heapEnd = indexed(end, 0)
	if top := m.stackTop(); len(m.stack) > 16*top+busyHeap {
		m.resizeStack(2*top + firstStack)
	}
	if cap(m.choices) > 16*len(m.choices)+waiterHeap {
		m.choices = slices.Clone(m.choices)
	}
	if left < m.MemoryLimit/5 && work > m.MemoryLimit/8 {
		// So close to the limit, the machine would do little but collect.
		m.outOfMemory()
	}
}

// Shrink collects garbage and gives back all storage that is not in use. The
// machine must not be running.
func (m *Machine) Shrink() {
	fresh := m.borrow()
	m.collect()
	m.release(fresh)
	m.resizeHeap(m.h.index())
	m.heapEnd, m.heapGoal, m.externRoom = m.h, 0, 0
	if m.cp != nil {
		m.resizeStack(m.stackTop())
	}
	m.trail, m.choices, m.externs = exactly(m.trail), exactly(m.choices), exactly(m.externs)
}

func exactly[T any](s []T) []T {
	if len(s) == 0 {
		return nil
	}
	if len(s) == cap(s) {
		return s
	}
	return append(make([]T, 0, len(s)), s...)
}
