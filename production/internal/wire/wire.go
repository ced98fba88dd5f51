// Package wire reads and writes the numbers and strings of which messages between nodes are made.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// ErrMalformed is wrapped by every error of a [Reader].
var ErrMalformed = errors.New("a malformed message")

// Writer is a message being written.
type Writer []byte

// Uint writes a natural number.
func (w *Writer) Uint(n uint64) { *w = binary.AppendUvarint(*w, n) }

// Int writes any integer.
func (w *Writer) Int(n int64) { *w = binary.AppendVarint(*w, n) }

// Len writes a count or an index.
func (w *Writer) Len(n int) { w.Uint(uint64(n)) }

// Bool writes b and returns it, so that it can guard an optional part.
func (w *Writer) Bool(b bool) bool {
	if b {
		w.Uint(1)
	} else {
		w.Uint(0)
	}
	return b
}

// Text writes any bytes.
func (w *Writer) Text(s string) {
	w.Len(len(s))
	*w = append(*w, s...)
}

// Reader takes a message apart. Its methods may be called only under [Read].
type Reader struct{ rest []byte }

// Read gives a message to read, which must consume all of it. A fault ends read at once.
func Read(message []byte, read func(*Reader)) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%w: %v", ErrMalformed, fault)
		}
	}()
	r := &Reader{message}
	read(r)
	r.Require(len(r.rest) == 0, "it goes on past its end")
	return nil
}

// Require refuses the message unless ok.
func (*Reader) Require(ok bool, fault string) {
	if !ok {
		panic(fault)
	}
}

// Remaining returns the number of bytes that are left.
func (r *Reader) Remaining() int { return len(r.rest) }

// Uint reads a natural number.
func (r *Reader) Uint() uint64 {
	n, size := binary.Uvarint(r.rest)
	r.Require(size > 0, "a number is missing")
	r.rest = r.rest[size:]
	return n
}

// Int reads any integer.
func (r *Reader) Int() int64 {
	n := r.Uint()
	return int64(n>>1) ^ -int64(n&1)
}

// Below reads an index.
func (r *Reader) Below(limit int) int {
	n := r.Uint()
	r.Require(n < uint64(limit), "a number is out of range")
	return int(n)
}

// Len reads the count of some items that follow, each of at least a byte.
func (r *Reader) Len() int { return r.Below(len(r.rest)) }

// Bool reads a truth value.
func (r *Reader) Bool() bool { return r.Below(2) == 1 }

// Bytes reads a text, which stays part of the message.
func (r *Reader) Bytes() []byte {
	n := r.Len()
	r.Require(n <= len(r.rest), "a text is cut short")
	text := r.rest[:n]
	r.rest = r.rest[n:]
	return text
}

// Text reads a text.
func (r *Reader) Text() string { return string(r.Bytes()) }
