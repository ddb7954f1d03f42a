package engine

// bitCounterBatch is the most words that a bitSum can take.
const bitCounterBatch = 15

// bitSum counts how often each of 64 bits is set, in 4-bit fields: field i of a counts bit 4i, of b bit 4i+1, and so on.
type bitSum struct{ a, b, c, d uint64 }

func (s bitSum) plus(word uint64) bitSum {
	const ones = 0x1111111111111111
	return bitSum{s.a + word&ones, s.b + word>>1&ones, s.c + word>>2&ones, s.d + word>>3&ones}
}

// bitCounter gathers bitSums, first in 8-bit fields and then in whole numbers.
type bitCounter struct {
	bytes   [8]uint64 // field i of bytes[k] counts bit 8i+k
	batches int
	counts  [64]int64
}

func (c *bitCounter) add(s bitSum) {
	const low = 0x0f0f0f0f0f0f0f0f
	for k, word := range [...]uint64{s.a, s.b, s.c, s.d} {
		c.bytes[k] += word & low
		c.bytes[k+4] += word >> 4 & low
	}
	if c.batches++; c.batches == 255/bitCounterBatch {
		c.totals()
	}
}

// totals returns how often each bit has been set.
func (c *bitCounter) totals() *[64]int64 {
	for k, word := range &c.bytes {
		for i := range 8 {
			c.counts[8*i+k] += int64(uint8(word >> (8 * i)))
		}
	}
	c.bytes, c.batches = [8]uint64{}, 0
	return &c.counts
}
