package events

import "slices"

// Event is a person, a kind, and 24 bits whose meaning depends on the kind.
// The top byte belongs to the wheel.
type Event uint64

const (
	kindShift = PersonBits
	dataShift = kindShift + 4
	slotShift = dataShift + 24
)

// NewEvent packs an event. The kind is below 16.
func NewEvent(person uint32, kind uint8, data uint32) Event {
	return Event(person) | Event(kind)<<kindShift | Event(data)<<dataShift
}

// Person returns whose event it is.
func (e Event) Person() uint32 { return uint32(e) & (1<<PersonBits - 1) }

// Kind returns what happens.
func (e Event) Kind() uint8 { return uint8(e>>kindShift) & 15 }

// Data returns the event's own 24 bits.
func (e Event) Data() uint32 { return uint32(e>>dataShift) & (1<<24 - 1) }

const (
	nearWeeks = 256 // a bucket for each of these weeks
	farSpan   = 128 // later events wait in buckets of this many weeks
	farSpans  = 64
	chunkSize = 64

	// Horizon is the longest wait that a Wheel holds.
	Horizon Week = farSpan * (farSpans - 1)
)

// Wheel is a queue of events with a bucket for each week. A bucket is a chain of chunks from
// one arena, so memory follows the events that wait, and the weekly loop allocates nothing.
type Wheel struct {
	now     Week
	buckets [nearWeeks + farSpans]bucket
	arena   []Event
	link    []uint32 // for each chunk, the next in its bucket or in the free chain
	free    uint32
	due     []Event
}

// bucket is a chain from the chunk first to the arena's position end. Chunk 0 is
// never used, so that the zero bucket is empty.
type bucket struct{ first, end uint32 }

// NewWheel returns an empty wheel whose first call of Next gives the week after now.
func NewWheel(now Week) *Wheel {
	return &Wheel{now: now, arena: make([]Event, chunkSize), link: make([]uint32, 1)}
}

// Timed is an event, and the weeks from the present one until it is due: from 1 to Horizon.
type Timed struct {
	Event Event
	Wait  Week
}

// Add files an event.
func (w *Wheel) Add(wait Week, e Event) { w.AddAll([]Timed{{e, wait}}) }

// AddAll files events, in order.
func (w *Wheel) AddAll(batch []Timed) {
	for _, t := range batch {
		week := uint32(w.now + t.Wait)
		near, far := week%nearWeeks, nearWeeks+week/farSpan%farSpans
		b := &w.buckets[far^(far^near)&uint32((t.Wait-nearWeeks)>>31)] // near if the wait is shorter, without a branch
		if b.end%chunkSize == 0 {
			w.extend(b)
		}
		w.arena[b.end] = t.Event | Event(week)<<slotShift
		b.end++
	}
}

func (w *Wheel) extend(b *bucket) {
	chunk := w.free
	if chunk == 0 {
		chunk = uint32(len(w.link))
		w.link = append(w.link, 0)
		w.arena = append(w.arena, make([]Event, chunkSize)...)
	} else {
		w.free = w.link[chunk]
	}
	if b.end == 0 {
		b.first = chunk
	} else {
		w.link[b.end/chunkSize-1] = chunk
	}
	b.end = chunk * chunkSize
}

// Next moves on a week and returns its events, which are valid until the next call.
func (w *Wheel) Next() []Event {
	w.now++
	now := uint32(w.now)
	if now%farSpan == 0 {
		for _, e := range w.drain(nearWeeks + now/farSpan%farSpans) {
			w.Add(Week(e>>slotShift%farSpan), e)
		}
	}
	return w.drain(now % nearWeeks)
}

func (w *Wheel) drain(index uint32) []Event {
	b := w.buckets[index]
	w.due = w.due[:0]
	if b.end == 0 {
		return w.due
	}
	last := (b.end - 1) / chunkSize
	for chunk := b.first; chunk != last; chunk = w.link[chunk] {
		w.due = append(w.due, w.arena[chunk*chunkSize:][:chunkSize]...)
	}
	w.due = append(w.due, w.arena[last*chunkSize:b.end]...)
	w.link[last], w.free = w.free, b.first
	w.buckets[index] = bucket{}
	return w.due
}

// Clone returns an independent copy.
func (w *Wheel) Clone() *Wheel {
	c := *w
	c.arena, c.link, c.due = slices.Clone(w.arena), slices.Clone(w.link), nil
	return &c
}
