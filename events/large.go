package events

import "unsafe"

// hugePage is the size of a huge page on common systems.
const hugePage = 2 << 20

// Large makes a slice that will be read at random. Where the system allows, it lies in huge
// pages, which spare a large population most of its address-translation misses.
func Large[T any](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
