package link

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// Version is that of all that nodes send each other. Nodes of different versions refuse each other.
const Version = 1

// Every NATS message starts with the magic, the version, and a checksum of the rest.
const (
	magic    = "DLP"
	sealSize = len(magic) + 1 + 4
)

// ErrMalformed is the error for bytes that no node has sent.
var ErrMalformed = errors.New("a malformed message")

// VersionError is the error for a message of another version.
type VersionError struct{ Version int }

func (e *VersionError) Error() string {
	return fmt.Sprintf("a message of wire version %d, where this program has version %d", e.Version, Version)
}

// Seal returns the NATS message for a body.
func Seal(body []byte) []byte { return seal(append(make([]byte, sealSize), body...)) }

func seal(message []byte) []byte {
	message[copy(message, magic)] = Version
	binary.BigEndian.PutUint32(message[len(magic)+1:], crc32.ChecksumIEEE(message[sealSize:]))
	return message
}

// Open returns the body of a NATS message.
func Open(message []byte) ([]byte, error) {
	switch {
	case len(message) <= len(magic) || string(message[:len(magic)]) != magic:
		return nil, ErrMalformed
	case message[len(magic)] != Version:
		return nil, &VersionError{int(message[len(magic)])}
	case len(message) < sealSize || binary.BigEndian.Uint32(message[len(magic)+1:]) != crc32.ChecksumIEEE(message[sealSize:]):
		return nil, ErrMalformed
	}
	return message[sealSize:], nil
}

type kind byte

const (
	data    kind = iota // a piece of the stream
	pulse               // its sender is alive
	busy                // likewise, and has not finished with what it has received
	gap                 // a piece is missing
	goodbye             // its sender has left, for the reason in the payload
	kinds
)

// frame is the body of a message within a run.
type frame struct {
	kind     kind
	from     int
	offset   uint64 // of the payload, in the sender's stream
	received uint64 // how much the sender has had of the receiver's stream
	payload  []byte
}

const headerSize = 1 + 2 + 8 + 8

// Overhead is what a message takes besides its payload.
const Overhead = sealSize + headerSize

func (f frame) encode(buffer []byte) []byte {
	b := append(append(buffer[:0], make([]byte, sealSize)...), byte(f.kind))
	b = binary.BigEndian.AppendUint16(b, uint16(f.from))
	b = binary.BigEndian.AppendUint64(b, f.offset)
	b = binary.BigEndian.AppendUint64(b, f.received)
	return seal(append(b, f.payload...))
}

func decode(message []byte) (frame, error) {
	b, err := Open(message)
	if err != nil {
		return frame{}, err
	}
	if len(b) < headerSize || kind(b[0]) >= kinds {
		return frame{}, ErrMalformed
	}
	order := binary.BigEndian
	return frame{kind(b[0]), int(order.Uint16(b[1:])), order.Uint64(b[3:]), order.Uint64(b[11:]), b[headerSize:]}, nil
}
