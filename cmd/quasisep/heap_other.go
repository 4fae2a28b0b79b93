//go:build !linux

package main

// preferHugePages does nothing, since only Linux takes that advice.
func preferHugePages([]byte) {}
