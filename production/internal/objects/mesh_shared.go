package objects

// What all nodes have in common: the program, which node 0 sends to the others;
// the operators and flags, which go with the first message after a change; and
// the console and the observer, which are at node 0.

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/term"
)

// Load runs load while nothing else uses the program, and sends all nodes what it has written.
func (m *Mesh) Load(load func(shipment *wire.Writer)) {
	m.gate.Lock()
	defer m.gate.Unlock()
	m.run.mu.Lock()
	defer m.run.mu.Unlock()
	var w wire.Writer
	w.Len(int(packetProgram))
	load(&w)
	m.run.update()
	for _, site := range m.others() {
		m.shareSettings(site)
		m.sendNow(site, &w)
	}
	m.unconfirmed = true
}

func (m *Mesh) takeProgram(in *wire.Reader) {
	m.MeshConfig.Load(in)
	m.run.update()
	m.shadowNamed()
}

// shareClauses sends what a directive has asserted for everyone.
func (m *Mesh) shareClauses(db *machine.Database) {
	if db == nil {
		return
	}
	for _, site := range m.others() {
		w := m.begin(packetClauses)
		m.run.program.Machine.WriteDatabase(w, db, link{m, site})
		m.sendNow(site, w)
	}
	m.unconfirmed = true
}

func (m *Mesh) takeClauses(in *wire.Reader) {
	blank := machine.New(m.run.program.Machine)
	blank.SetDatabase(m.run.user.class.Module.ReadDatabase(in, link{m, 0}))
	blank.Commit()
}

// noteSettings gives a change that was made here a revision that no other node gives.
func (m *Mesh) noteSettings() {
	settings, debugging := m.run.Library.Settings(), m.run.debugging.Load()
	if nodes := uint64(len(m.peers)); settings != m.settings || debugging != m.debugging {
		m.settings, m.debugging, m.revision = settings, debugging, (m.revision/nodes+1)*nodes+uint64(m.self)
	}
}

func (m *Mesh) shareSettings(to int) {
	if m.noteSettings(); m.peers[to].revision == m.revision {
		return
	}
	m.peers[to].revision = m.revision
	var w wire.Writer
	w.Len(int(packetSettings))
	w.Uint(m.revision)
	w.Bool(m.debugging)
	m.settings.Write(&w)
	m.sendNow(to, &w)
}

func (m *Mesh) takeSettings(from int, in *wire.Reader) {
	revision, debugging, settings := in.Uint(), in.Bool(), library.ReadSettings(in)
	m.peers[from].revision = max(m.peers[from].revision, revision)
	if m.noteSettings(); revision > m.revision {
		m.settings, m.debugging, m.revision = settings, debugging, revision
		m.run.Library.Adopt(settings)
		m.run.Debug(debugging)
	}
}

// publish sends node 0 something that must be seen before its consequences.
func (m *Mesh) publish(w *wire.Writer) {
	m.sendNow(0, w)
	m.unconfirmed = true
}

func (m *Mesh) publishText(kind packetKind, text string) {
	w := m.begin(kind)
	w.Text(text)
	m.publish(w)
}

// forwardConsole makes the run's output, events and warnings go to node 0.
func (m *Mesh) forwardConsole() {
	r, l := m.run, link{m, 0}
	r.Write = func(text string) error {
		if !r.watched { // else the event has the text
			m.publishText(packetOutput, text)
		}
		return nil
	}
	r.Warn = func(warning error) {
		if e, ok := errors.AsType[*Exception](warning); ok {
			w := m.begin(packetException)
			l.writeException(w, e)
			m.publish(w)
		}
	}
	r.Observe = func(process string, _ EventKind, event term.Term) {
		w := m.begin(packetEvent)
		w.Text(process)
		l.writeTerm(w, event)
		m.publish(w)
	}
}

func (m *Mesh) takeConsole(kind packetKind, from int, in *wire.Reader) {
	r, l := m.run, link{m, from}
	switch kind {
	case packetOutput:
		r.write(in.Text())
	case packetErrors:
		_, _ = m.Errors.Write(in.Bytes()) // as for any warning
	case packetException:
		r.Warn(l.readException(in))
	case packetHalt:
		r.endWith(&Halt{Status: int(in.Int())})
	case packetEvent:
		by := &proxy{label: in.Text()}
		kind, args, _ := term.Callable(l.readTerm(in))
		if r.emit(kind, by, args...); kind == Wrote {
			r.write(string(args[0].(term.Atom)))
		}
	}
}

// settle makes a running process wait until a party has acted on what it was just told.
// Without that, the process's next event could be seen before the party's.
func (m *Mesh) settle(party Party) {
	if p := proxyOf(party); p != nil && m.run.watched {
		m.await(p.site, topicSettled, nil)
	}
}

// Console returns this node's user_input and user_error.
func (m *Mesh) Console() (io.Reader, io.Writer) {
	if m.self == 0 {
		return &m.input, m.Errors
	}
	return remoteConsole{m}, remoteConsole{m}
}

// lines gives out input a line at a time, so that no node takes more than it needs.
type lines struct {
	sync.Mutex
	*bufio.Reader
}

const linePiece = 4096

func (l *lines) from(input io.Reader) {
	if input == nil {
		input = strings.NewReader("")
	}
	l.Reader = bufio.NewReader(input)
}

func (l *lines) Read(p []byte) (n int, err error) {
	l.Lock()
	defer l.Unlock()
	for n < len(p) && (n == 0 || p[n-1] != '\n') {
		if p[n], err = l.ReadByte(); err != nil {
			break
		}
		n++
	}
	if n > 0 {
		err = nil
	}
	return n, err
}

type remoteConsole struct{ *Mesh }

func (c remoteConsole) Write(p []byte) (int, error) {
	c.run.mu.Lock()
	defer c.run.mu.Unlock()
	c.publishText(packetErrors, string(p))
	return len(p), nil
}

func (c remoteConsole) Read(p []byte) (int, error) {
	c.input.Lock() // first, as its holder may wait for the run's
	defer c.input.Unlock()
	c.run.mu.Lock()
	defer c.run.mu.Unlock()
	if len(c.unread) == 0 {
		c.await(0, topicInput, func(in *wire.Reader) { c.unread = []byte(in.Text()) })
	}
	n := copy(p, c.unread)
	if c.unread = c.unread[n:]; n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

func (m *Mesh) answerInput(to int, id uint64) {
	line := make([]byte, linePiece)
	n, _ := m.input.Read(line) // any error ends the input
	m.run.mu.Lock()
	defer m.run.mu.Unlock()
	w := m.beginAnswer(id)
	w.Text(string(line[:n]))
	m.post(to, w)
}

// Serve runs the processes of a node other than 0, until the context ends or node 0 is lost.
func (m *Mesh) Serve(ctx context.Context) error {
	r := m.run
	r.context.Store(&ctx)
	r.mu.Lock()
	err := r.drive(ctx)
	halt, halted := err.(*Halt)
	if r.open = false; halted {
		w := m.begin(packetHalt)
		w.Int(int64(halt.Status))
		m.publish(w)
	}
	r.mu.Unlock()
	if !halted {
		return err
	}
	select { // to leave now would look like a fault
	case <-ctx.Done():
		return context.Cause(ctx)
	case err := <-m.ended:
		return err
	}
}
