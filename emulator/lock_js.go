package emulator

import (
	"fmt"
	"io"
)

func lockDir(path string) (io.Closer, error) {
	return nil, fmt.Errorf("%s: WebAssembly cannot lock a folder; leave Dir empty, and the files stay in memory", path)
}
