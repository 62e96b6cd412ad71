//go:build !linux || portable

package devicefs

const plainFile = 0
