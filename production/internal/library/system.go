package library

// Time, statistics and random numbers.

import (
	"math/big"
	"math/rand/v2"
	"time"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

func init() {
	machine.DefineFunction("cputime", 0, func(m *machine.Machine, _ cell) cell { return m.Float(cpuTime().Seconds()) })
	machine.DefineFunction("random_float", 0, randomFloat)
	machine.DefineFunction("random", 1, func(m *machine.Machine, limit cell) cell {
		if m.MustInt(limit) <= 0 {
			m.EvaluationError("undefined")
		}
		return m.BigInt(stateOf(m).randomBelow(m.BigValue(limit)))
	})
}

func systemBuiltins() []builtin {
	return []builtin{
		{"statistics", 2, statistics},
		{"get_time", 1, func(m *machine.Machine, args []cell) bool {
			return m.Unify(args[0], m.Float(float64(time.Now().UnixMicro())/1e6))
		}},
		{"random", 1, func(m *machine.Machine, args []cell) bool { return m.Unify(args[0], randomFloat(m, 0)) }},
		{"random_between", 3, randomBetween},
		{"$seed", 1, func(m *machine.Machine, args []cell) bool {
			seed := uint64(m.MustInt(args[0]))
			stateOf(m).draw(func(r *rand.Rand) { *r = *rand.New(rand.NewPCG(seed, 0)) })
			return true
		}},
	}
}

func statistics(m *machine.Machine, args []cell) bool {
	s := stateOf(m)
	var value cell
	switch key := m.MustAtom(args[0]); key {
	case "runtime":
		value = s.totalAndLap(m, key, cpuTime())
	case "walltime":
		value = s.totalAndLap(m, key, time.Since(s.started))
	case "cputime", "process_cputime":
		value = m.Float(cpuTime().Seconds())
	case "inferences":
		value = m.Int(int64(m.Inferences()))
	case "memory":
		value = m.List(m.Int(int64(m.MemoryUsed())), m.Int(m.MemoryLimit-int64(m.MemoryUsed())))
	default:
		return m.DomainError("statistics_key", args[0])
	}
	return m.Unify(args[1], value)
}

// totalAndLap returns the milliseconds in all, and since the key was last asked for.
func (s *State) totalAndLap(m *machine.Machine, key string, total time.Duration) cell {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.elapsed == nil {
		s.elapsed = map[string]time.Duration{}
	}
	lap := total - s.elapsed[key]
	s.elapsed[key] = total
	return m.List(m.Int(total.Milliseconds()), m.Int(lap.Milliseconds()))
}

// draw lends out the run's random generator.
func (s *State) draw(use func(*rand.Rand)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.random == nil {
		seed := rand.Uint64()
		if s.config.Seed != nil {
			seed = *s.config.Seed
		}
		s.random = rand.New(rand.NewPCG(seed, 0))
	}
	use(s.random)
}

func randomBetween(m *machine.Machine, args []cell) bool {
	m.MustInt(args[0])
	m.MustInt(args[1])
	low := m.BigValue(args[0])
	span := new(big.Int).Sub(m.BigValue(args[1]), low)
	if span.Add(span, big.NewInt(1)).Sign() <= 0 {
		return false
	}
	return m.Unify(args[2], m.BigInt(span.Add(low, stateOf(m).randomBelow(span))))
}

func (s *State) randomBelow(limit *big.Int) *big.Int {
	// With 64 bits to spare, the remainder's bias is too small to observe.
	bits := make([]byte, limit.BitLen()/8+9)
	s.draw(func(r *rand.Rand) {
		for i := range bits {
			bits[i] = byte(r.Uint32())
		}
	})
	n := new(big.Int).SetBytes(bits)
	return n.Mod(n, limit)
}

func randomFloat(m *machine.Machine, _ cell) cell {
	var value float64
	stateOf(m).draw(func(r *rand.Rand) { value = r.Float64() })
	return m.Float(value)
}
