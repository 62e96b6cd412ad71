//go:build !portable

package main

// onLinux means that a world's sockets are real, so that other programs can join it.
const onLinux = true
