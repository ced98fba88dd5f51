package objects

// list is a queue of processes, linked through themselves, so that joining and
// leaving cost no memory and constant time. A process is in at most one list.
type list struct {
	first, last *Process
	length      int
}

type links struct {
	in         *list
	prev, next *Process
}

func (l *list) push(p *Process) {
	p.in, p.prev = l, l.last
	if l.last == nil {
		l.first = p
	} else {
		l.last.next = p
	}
	l.last = p
	l.length++
}

func (l *list) pop() *Process {
	p := l.first
	if p != nil {
		p.unlink()
	}
	return p
}

func (l *list) empty() bool { return l.first == nil }

// unlink takes p out of whichever list it is in.
func (p *Process) unlink() {
	l := p.in
	if l == nil {
		return
	}
	if p.prev == nil {
		l.first = p.next
	} else {
		p.prev.next = p.next
	}
	if p.next == nil {
		l.last = p.prev
	} else {
		p.next.prev = p.prev
	}
	l.length--
	p.links = links{}
}
