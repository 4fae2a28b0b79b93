package main

import "golang.org/x/sys/unix"

// preferHugePages asks the system to back the memory with huge pages, so that one fault serves 2 MB and not 4 kB.
// It is only advice: where it is refused, the memory works as before.
func preferHugePages(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE)
}
