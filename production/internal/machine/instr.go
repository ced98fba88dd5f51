package machine

import "unsafe"

// opcode is the operation of an instruction. Below, a to g are its registers,
// yN is a slot of the current frame, and k is its constant. In tests, arithmetic
// and opPutList, an operand that names the scratch register stands for k.
type opcode uint8

const (
	opFail opcode = iota

	// Moving terms. Unused operands name the scratch register.
	opMove    // a = b
	opMove3   // a = b, c = d, e = f
	opLoad    // a = yb
	opLoad3   // a = yb, c = yd, e = yf
	opSave    // yb = a
	opConst   // a = k
	opNewVar  // a = a new variable
	opNewSlot // a = yb = a new variable
	opFloat   // a = the float with bits k
	opExtern  // a = site.handle

	// Building terms.
	opPutList   // a = [b|c]
	opPutStruct // a = k(site.args...)

	// Unifying.
	opUnify      // a = b
	opGetConst   // a = k
	opGetList    // a = [b|c], both new
	opGetListVal // a = [b|c], c new
	opGetStruct  // a = k(site.args...), where k may be the list's header
	opUnpack     // b, c = the cells at places d and e of a, whose functor is known

	// Tests, which go to jump when they fail.
	opLess      // b < c
	opLessEq    // b =< c
	opEqual     // b =:= c
	opNotEqual  // b =\= c
	opIdentical // a == b, or with c set a \== b
	opIsKind    // the kind of a is in the set b
	opTest      // pred(site.args...), which binds nothing

	// Arithmetic: a = b op c. With g set, operands that are not numbers make a term instead.
	opAdd
	opSub
	opMul
	opIntDiv
	opMod
	opDivide
	opAnd
	opOr
	opXor
	opShiftLeft
	opShiftRight
	opMin
	opMax
	opBinary // any site.function
	opUnary
	opEval // a = the value of b

	// Builtins that run inline.
	opBuiltin // pred(site.args...)
	opCompare // a = the order of b and c
	opArg     // a = argument b of c

	// Frames and calls.
	opAllocate // a frame of a cells, with y0... = b...g
	opCall
	opExecute // a last call
	opDepart  // a last call that first drops the frame
	opProceed
	opReturn // drop the frame and proceed
	opJump
	opNote // the next call is of a predicate that may need to know from where

	// Choices.
	opSwitch  // by the key of a: jump if unbound, other if a list, else site.cases
	opTry     // until the next commit or neck, failure undoes bindings and goes to jump
	opCommit  // the guard has passed, and jump is not needed
	opNeck    // the guard has passed: a choice point for jump, which saves a arguments
	opChoice  // a choice point for jump, within a clause
	opMark    // a = the number of choice points
	opCut     // back to a choice points
	opSoftCut // disable choice point a

	// Entries of predicates, and continuations that the machine makes itself.
	opLink
	opClauses
	opCallBuiltin
	opControl
	opStep // site.step
	opStop // leave the emulator
)

// scratch is the register that takes values nobody wants.
const scratch = 255

type instr struct {
	op                  opcode
	a, b, c, d, e, f, g uint8
	k                   Cell
	jump, other         *instr
	pred                *Pred
	site                *site
}

// next returns the following instruction. Code ends with one that never asks.
func (i *instr) next() *instr { return (*instr)(unsafe.Add(unsafe.Pointer(i), unsafe.Sizeof(*i))) }

// site is the less used part of an instruction.
type site struct {
	args []operand
	regs []uint8 // those in use at a cut

	// For the collector: the slots of the frame that are needed after this instruction.
	live  []uint8
	whole bool // all of them

	// For backtraces.
	framed bool // the clause has its frame while the goal runs
	owner  *Pred
	pos    int

	cases switchTable

	function *function
	operator Cell // the name of an operation to simplify
	handle   Handle
	step     func(*Machine) *instr
}

// operand is an argument of a compound that is built or matched.
type operand struct {
	kind operandKind
	reg  uint8
	k    Cell
}

type operandKind uint8

const (
	operandNew   operandKind = iota // reg receives the argument
	operandValue                    // the argument is reg
	operandConst                    // the argument is k
)

var (
	failInstr    = instr{op: opFail}
	proceedInstr = instr{op: opProceed}
	stopInstr    = instr{op: opStop}
	wholeFrame   = site{whole: true}
)

// step is an instruction written in Go. Its first half stands for a call, so
// that it can be a continuation, whose frame holds only terms.
type step [2]instr

func (s *step) define(run func(*Machine) *instr) {
	*s = step{{site: &wholeFrame}, {op: opStep, site: &site{step: run}}}
}

func (s *step) asContinuation() *instr { return &s[0] }
func (s *step) asCode() *instr         { return &s[1] }

// The steps refer to each other, so they cannot be initialised where they are declared.
var (
	startStep, answerStep, stopStep, resumeStep, redoStep, retryStep  step
	conjunctionStep, thenStep, softThenStep, elseStep                 step
	placeStep, throwStep, catchExitStep, cleanupStep, cleanupExitStep step
	collectStep, exitPortStep, failPortStep, redoPortStep             step
)

func init() {
	answerStep.define((*Machine).answer)
	startStep.define((*Machine).start)
	stopStep.define((*Machine).cutAll)
	resumeStep.define((*Machine).resume)
	redoStep.define((*Machine).redo)
	retryStep.define((*Machine).retryClauses)
	throwStep.define((*Machine).throwPending)
	conjunctionStep.define((*Machine).solveRest)
	thenStep.define((*Machine).solveThen)
	softThenStep.define((*Machine).solveSoftThen)
	elseStep.define((*Machine).solveElse)
	placeStep.define((*Machine).leavePlace)
	catchExitStep.define((*Machine).exitCatch)
	cleanupStep.define((*Machine).cleanUpAndFail)
	cleanupExitStep.define((*Machine).exitCleanup)
	collectStep.define((*Machine).collectSolution)
	exitPortStep.define((*Machine).exitPort)
	failPortStep.define((*Machine).failPort)
	redoPortStep.define((*Machine).redoPort)
}
