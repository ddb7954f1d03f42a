package batch

// bitBatch is the words that a bitCounter takes at once: 15 times 8, so that no 4-bit field overflows.
type bitBatch [120]uint64

// bitCounter counts how often each of 64 bits is set, in all of them at once. Carry-save
// adders (Harley and Seal) turn every eight words into one word of eights, and those are
// summed in 4-bit fields, then in 8-bit fields, and then in whole numbers.
type bitCounter struct {
	ones, twos, fours uint64
	bytes             [8]uint64 // field i of bytes[k] counts the eights of bit 8i+k
	batches           int
	eights            [64]int64
}

// addBits adds three bits in each of 64 places.
func addBits(a, b, c uint64) (carry, sum uint64) { return a&b | (a^b)&c, a ^ b ^ c }

func (c *bitCounter) add(words *bitBatch) {
	var eights [len(words) / 8]uint64
	ones, twos, fours := c.ones, c.twos, c.fours
	for i := range eights {
		w := (*[8]uint64)(words[8*i:])
		var twosA, twosB, foursA, foursB uint64
		twosA, ones = addBits(ones, w[0], w[1])
		twosB, ones = addBits(ones, w[2], w[3])
		foursA, twos = addBits(twos, twosA, twosB)
		twosA, ones = addBits(ones, w[4], w[5])
		twosB, ones = addBits(ones, w[6], w[7])
		foursB, twos = addBits(twos, twosA, twosB)
		eights[i], fours = addBits(fours, foursA, foursB)
	}
	c.ones, c.twos, c.fours = ones, twos, fours

	const every4th, lowNibbles = 0x1111111111111111, 0x0f0f0f0f0f0f0f0f
	var n0, n1, n2, n3 uint64
	for _, word := range &eights {
		n0, n1, n2, n3 = n0+word&every4th, n1+word>>1&every4th, n2+word>>2&every4th, n3+word>>3&every4th
	}
	for k, nibbles := range [...]uint64{n0, n1, n2, n3} {
		c.bytes[k] += nibbles & lowNibbles
		c.bytes[k+4] += nibbles >> 4 & lowNibbles
	}
	if c.batches++; c.batches == 255/len(eights) {
		c.flush()
	}
}

func (c *bitCounter) flush() {
	for k, word := range &c.bytes {
		for i := range 8 {
			c.eights[8*i+k] += int64(uint8(word >> (8 * i)))
		}
	}
	c.bytes, c.batches = [8]uint64{}, 0
}

// totals returns how often each bit has been set.
func (c *bitCounter) totals() (counts [64]int64) {
	c.flush()
	for bit := range counts {
		counts[bit] = 8*c.eights[bit] + int64(c.fours>>bit&1*4+c.twos>>bit&1*2+c.ones>>bit&1)
	}
	return counts
}
