package engine

import (
	"bytes"
	"slices"

	"github.com/wifistack/wifistack/emulator"
)

// sectionSize bounds the memory of a world that runs for days. Up to twice as much is kept.
const sectionSize = 16 << 20

// capture keeps the newest part of a world's capture. Sections of pcapng may be joined, and each can stand alone.
type capture struct {
	sectionSize int
	world       *emulator.World
	// older and newer are whole sections. The last of newer is still being written.
	older   []byte
	newer   bytes.Buffer
	trimmed bool
}

func (c *capture) start(w *emulator.World) error {
	c.world = w
	return w.StartCapture(&c.newer)
}

// between ends a section, which flushes it, and starts the next.
func (c *capture) between(do func()) error {
	if err := c.world.StopCapture(); err != nil {
		return err
	}
	do()
	return c.start(c.world)
}

func (c *capture) trim() error {
	if c.newer.Len() < c.sectionSize {
		return nil
	}
	return c.between(func() {
		c.trimmed = c.older != nil
		c.older = c.newer.Bytes()
		c.newer = bytes.Buffer{}
	})
}

func (c *capture) file() ([]byte, error) {
	var file []byte
	err := c.between(func() { file = slices.Concat(c.older, c.newer.Bytes()) })
	return file, err
}
