package objects

// A call borrows a machine that has room to work in. A process that waits long
// gives that room back, so that a million objects can be alive at once.

import "github.com/dlpsem/dlpsem/production/internal/machine"

const (
	spareMachines  = 64
	roomyMachines  = 2048     // the processes that waited last keep their room
	smallFootprint = 64 << 10 // to shrink a machine that holds more would take too long
)

func (r *Run) takeMachine(p *Process) (m *machine.Machine) {
	if n := len(r.spare) - 1; n >= 0 {
		m, r.spare = r.spare[n], r.spare[:n]
	} else {
		m = machine.New(r.program.Machine)
	}
	m.Host, m.MemoryLimit = p, r.Memory
	return m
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
	if len(r.spare) < spareMachines && p.machine.MemoryUsed() < smallFootprint {
		p.machine.Host = nil
		r.spare = append(r.spare, p.machine)
	}
	p.machine, p.to = nil, nil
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
	if old.state != running && old.machine != nil && old.machine.MemoryUsed() < smallFootprint {
		old.machine.Shrink()
	}
}
