package events

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The plain queue is a map by week. The wheel goes round three times, with waits at every
// edge of its buckets, and halfway a clone takes its place while the original is spoilt.
func TestWheelMatchesAPlainQueue(t *testing.T) {
	type fields struct{ person, kind, data uint32 }
	byPerson := func(a, b fields) int { return int(a.person) - int(b.person) }
	edges := []Week{1, 2, farSpan - 1, farSpan, nearWeeks - 1, nearWeeks, nearWeeks + 1, Horizon - 1, Horizon}
	random := rand.New(rand.NewPCG(1, 2))

	const start = 5199
	wheel, plain, person := NewWheel(start), map[Week][]fields{}, uint32(1<<PersonBits-1)
	for now := Week(start); now < start+4*Horizon; now++ {
		add := func(wait Week) {
			f := fields{person, random.Uint32N(16), random.Uint32N(1 << 24)}
			person--
			wheel.Add(wait, NewEvent(f.person, uint8(f.kind), f.data))
			plain[now+wait] = append(plain[now+wait], f)
		}
		if now < start+3*Horizon {
			add(edges[random.IntN(len(edges))])
			add(1 + Week(random.IntN(int(Horizon))))
			if wait := 1 + Week(random.IntN(2*nearWeeks)); now%50 == 0 {
				for range random.IntN(3 * chunkSize) {
					add(wait)
				}
			}
		}
		if now == start+2*Horizon {
			original := wheel
			wheel = wheel.Clone()
			for wait := range Horizon {
				original.Next()
				original.Add(wait+1, 0)
			}
		}

		var got []fields
		for _, e := range wheel.Next() {
			got = append(got, fields{e.Person(), uint32(e.Kind()), e.Data()})
		}
		slices.SortFunc(got, byPerson)
		if want := slices.SortedFunc(slices.Values(plain[now+1]), byPerson); !slices.Equal(got, want) {
			t.Fatalf("week %d has the events %v, want %v", now+1, got, want)
		}
		delete(plain, now+1)
	}
	if len(plain) > 0 {
		t.Errorf("%d weeks were never compared", len(plain))
	}
}
