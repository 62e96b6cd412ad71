//go:build !linux || portable

package testenv

// OnLinux is set where a world has real sockets: on Linux, without the build tag "portable".
const OnLinux = false
