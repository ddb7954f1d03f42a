//go:build !linux

package events

func adviseHugePages([]byte) {}
