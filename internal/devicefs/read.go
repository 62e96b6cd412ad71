package devicefs

import (
	"bytes"
	"io"
)

// opener is the part of sim.Files that [ReadInto] needs.
type opener interface {
	Open(name string) (io.ReadCloser, error)
}

// ReadInto is ReadFile for a file that is read again and again. The result lasts until buffer is next used.
func ReadInto(buffer *bytes.Buffer, files opener, name string) ([]byte, error) {
	file, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	buffer.Reset()
	_, err = buffer.ReadFrom(file)
	return buffer.Bytes(), err
}
