package limit

import (
	"errors"
	"strconv"
	"strings"
)

// Bytes is a size, and a flag's value such as "512MiB" or "1.5G".
type Bytes int64

const units = "KMGT"

// String writes the size in the largest binary unit that fits.
func (b *Bytes) String() string {
	size, unit := float64(*b), "B"
	for i := 0; i < len(units) && size >= 1024; i++ {
		size, unit = size/1024, units[i:i+1]+"iB"
	}
	return strconv.FormatFloat(float64(int64(size*100))/100, 'f', -1, 64) + unit
}

// Set reads a size. K, KB and KiB all mean 1024 bytes.
func (b *Bytes) Set(text string) error {
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	scale := 1.0
	for i := range len(units) {
		if number, ok := strings.CutSuffix(text, units[i:i+1]); ok {
			text, scale = number, float64(int64(1)<<(10*(i+1)))
			break
		}
	}
	size, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(size >= 0 && size*scale < 1<<60) {
		return errors.New("want a size such as 512MiB or 2GiB")
	}
	*b = Bytes(size * scale)
	return nil
}

// Type names the kind of value in a command's help.
func (*Bytes) Type() string { return "size" }
