package events

// EvenDraws is how many draws one person can have from an even sequence.
const EvenDraws = 6

// Even turns a draw into the rank-th of a sequence whose points are spread evenly, also in pairs of the EvenDraws and their halves.
// Each is the draw plus rank steps, round a circle. So one person's are as random as ever, and the next ranks make up for their luck.
//
// The first step is the golden ratio's. Each further one had the least wrap-around discrepancy beside those before it, of 20,000 tried.
func (d Draw) Even(rank uint32, which int) Draw {
	steps := &evenSteps[which]
	return Draw(uint32(d>>32)+rank*steps[0])<<32 | Draw(uint32(d)+rank*steps[1])
}

var evenSteps = [EvenDraws][2]uint32{{0x9e3779b9, 0x7bfc511d}, {0xb7efba17, 0x36300725}, {0x2d64c06f, 0xaf004dbf}, {0xde742fe3, 0x8dccaf9d}, {0x595971f7, 0xeb14ec7f}, {0x19112dc7, 0xe28f185f}}
