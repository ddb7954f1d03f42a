// Package population holds what the duration and ODE models share: age groups,
// demography, sexual behaviour, and the mixing and balancing of partnerships.
//
// A cell is an age group i and an activity class l, at index i×classes + l.
package population

import "fmt"

// Sex indexes everything that differs between women and men.
const (
	Women = iota
	Men
)

// SexNames are the sexes as files and tables name them.
var SexNames = [2]string{"female", "male"}

// People enter at EntryAge and leave at ExitAge, through the age groups
// 14-19, 20-24, …, 80-84.
const (
	EntryAge = 14
	ExitAge  = 85
	Groups   = 14
)

// GroupStart is the exact age at which group i begins; GroupStart(Groups) is ExitAge.
func GroupStart(i int) int {
	if i == 0 {
		return EntryAge
	}
	return 15 + 5*i
}

// GroupWidth is the length of group i in years.
func GroupWidth(i int) int { return GroupStart(i+1) - GroupStart(i) }

// GroupOf is the group that holds a completed age.
func GroupOf(age int) int { return max(0, (age-15)/5) }

// GroupName labels group i with its inclusive ages.
func GroupName(i int) string { return fmt.Sprintf("%d-%d", GroupStart(i), GroupStart(i+1)-1) }
