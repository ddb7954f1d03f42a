package arrowfile

import (
	"encoding/binary"
	"fmt"

	"github.com/zeebo/xxh3"
)

// Digest is a 128-bit XXH3 hash of a table's column names and values. It does not
// depend on compression, or on how the rows are divided into batches.
type Digest struct {
	columns []columnDigest
}

type columnDigest struct {
	hash *xxh3.Hasher
	// Strings are hashed a stretch of equal ones at a time, which is far quicker for keys.
	text    string
	repeats int
	scratch []byte
}

// NewDigest returns the digest of a table with no rows.
func NewDigest(columns []Column) *Digest {
	d := &Digest{make([]columnDigest, len(columns))}
	for i, c := range columns {
		d.columns[i].hash = xxh3.New()
		d.columns[i].write([]byte(c.Name + "\x00"))
	}
	return d
}

// Add takes more rows.
func (d *Digest) Add(b Batch) {
	for i := range b {
		c := &d.columns[i]
		if b[i].Type != String {
			c.write(b[i].numberBytes())
			continue
		}
		for _, text := range b[i].Strings {
			if text != c.text {
				c.scratch = c.appendStretch(c.scratch[:0])
				c.write(c.scratch)
				c.text, c.repeats = text, 0
			}
			c.repeats++
		}
	}
}

// Sum returns the digest of the rows so far, in hexadecimal.
func (d *Digest) Sum() string {
	var all []byte
	for _, c := range d.columns {
		sum := c.hash.Sum128().Bytes()
		all = c.appendStretch(append(all, sum[:]...))
	}
	return fmt.Sprintf("%x", xxh3.Hash128(all).Bytes())
}

func (c *columnDigest) write(p []byte) {
	_, _ = c.hash.Write(p) // a hash never fails
}

func (c *columnDigest) appendStretch(p []byte) []byte {
	p = binary.AppendUvarint(binary.AppendUvarint(p, uint64(c.repeats)), uint64(len(c.text)))
	return append(p, c.text...)
}
