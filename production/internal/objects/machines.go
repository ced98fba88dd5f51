package objects

// A call borrows a machine that has room to work in. A process that waits long
// gives that room back, so that a million objects can be alive at once.

import "github.com/dlpsem/dlpsem/production/internal/machine"

const (
	spareMachines  = 64
	roomyMachines  = 1024     // the processes that waited last keep their room
	smallFootprint = 64 << 10 // to shrink a machine that holds more would take too long
)

// equip gives a machine to a process that has not started, or is frozen.
func (r *Run) equip(p *Process) {
	var m *machine.Machine
	if n := len(r.spare) - 1; n >= 0 {
		m, r.spare = r.spare[n], r.spare[:n]
	} else {
		m = machine.New(r.program.Machine)
	}
	m.Host, m.MemoryLimit, p.machine = p, r.Memory, m
	if p.frozen != nil {
		m.Thaw(p.frozen)
		p.frozen = nil
	}
}

// blank returns a machine that is not in use, and stays so while the lock is held.
func (r *Run) blank() *machine.Machine {
	if len(r.spare) == 0 {
		r.spare = append(r.spare, machine.New(r.program.Machine))
	}
	return r.spare[0]
}

// retire takes back the machine of a process that has finished.
func (r *Run) retire(p *Process) {
	r.keepSpare(p.machine)
	p.machine, p.to = nil, nil
}

func (r *Run) keepSpare(m *machine.Machine) {
	if len(r.spare) < spareMachines {
		m.Host = nil
		r.spare = append(r.spare, m)
	}
}

// park notes that a process waits, and shrinks the one that was noted longest ago.
func (r *Run) park(p *Process) {
	p.parked = true
	if len(r.parked) < roomyMachines {
		r.parked = append(r.parked, p)
		return
	}
	r.oldest = (r.oldest + 1) % roomyMachines
	old := r.parked[r.oldest]
	r.parked[r.oldest], old.parked = p, false
	m := old.machine
	if old.state == running || old.state == ready || m == nil || m.MemoryUsed() >= smallFootprint {
		return
	}
	if old.frozen = m.Freeze(); old.frozen == nil {
		m.Shrink()
	} else {
		r.keepSpare(m)
		old.machine = nil
	}
}
