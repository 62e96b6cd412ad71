//go:build !unix

package outfile

import "io"

// create has no FIFOs to care for. A named pipe of Windows is made by its reader, and opens like a file.
func create(path string, _ onStall) (io.WriteCloser, error) { return createFile(path) }
