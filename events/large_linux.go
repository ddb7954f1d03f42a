package events

import "syscall"

// adviseHugePages only gives advice: where it is refused, the run is merely slower.
func adviseHugePages(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
