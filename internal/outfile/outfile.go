// Package outfile opens the files that users name for output, which may be pipes.
//
// [os.Create] will not do. It opens for reading too, so the program is a reader
// of its own pipe, and waits for ever once the real one has left.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
	"time"
)

const (
	// heldLimit is how much is kept for a reader that has yet to come.
	heldLimit = 16 << 20
	// patience is how long one is waited for after that, or at the end. A stall
	// shows within twice that, before a world's clients would give up.
	patience = 3 * time.Second
	// glance is how often it is looked for meanwhile.
	glance = 10 * time.Millisecond
)

// Create makes or empties a file. It does not wait for a named pipe's reader,
// which may come later: Wireshark is often started second.
func Create(path string) (io.WriteCloser, error) { return create(path, writeAll) }

// CreateLive is [Create] for a writer that others wait for, as they do for a
// world. A write fails if the pipe's reader takes nothing for some seconds.
func CreateLive(path string) (io.WriteCloser, error) { return create(path, writeWhileRead) }

// sender passes data to a pipe's reader.
type sender func(file *os.File, data []byte) error

func writeAll(file *os.File, data []byte) error {
	_, err := file.Write(data)
	return err
}

func writeWhileRead(file *os.File, data []byte) error {
	for {
		err := file.SetWriteDeadline(time.Now().Add(patience)) //nolint:forbidigo // the reader is outside any world
		if err != nil {
			return err
		}
		n, err := file.Write(data)
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
		if n == 0 {
			return fmt.Errorf("the reader of %s has taken nothing for %v", file.Name(), patience)
		}
		data = data[n:]
	}
}

func create(path string, send sender) (io.WriteCloser, error) {
	info, err := os.Stat(path)
	if err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		return openPipe(path, send)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, err
	}
	return file, nil
}

type pipe struct {
	path string
	send sender
	// file is nil until a reader has come, and held is what was written before.
	file *os.File
	held []byte
}

func openPipe(path string, send sender) (io.WriteCloser, error) {
	p := &pipe{path: path, send: send}
	err := p.connect()
	if err != nil {
		return nil, err
	}
	return p, nil
}

// connect opens the pipe if it has a reader.
func (p *pipe) connect() error {
	if p.file != nil {
		return nil
	}
	file, err := os.OpenFile(p.path, os.O_WRONLY|syscall.O_NONBLOCK, 0)
	if errors.Is(err, syscall.ENXIO) {
		return nil
	}
	p.file = file
	return err
}

func (p *pipe) Write(data []byte) (int, error) {
	p.held = append(p.held, data...)
	err := p.connect()
	if err == nil && (p.file != nil || len(p.held) > heldLimit) {
		err = p.flush()
	}
	if err != nil {
		return 0, err
	}
	return len(data), nil
}

// flush passes on what is held, or else drops it.
func (p *pipe) flush() error {
	data := p.held
	p.held = p.held[:0]
	err := p.awaitReader()
	if err != nil {
		return err
	}
	err = p.send(p.file, data)
	if errors.Is(err, syscall.EPIPE) {
		return fmt.Errorf("the reader of %s left before the end", p.path)
	}
	return err
}

func (p *pipe) awaitReader() error {
	for range patience / glance {
		err := p.connect()
		if err != nil || p.file != nil {
			return err
		}
		time.Sleep(glance) //nolint:forbidigo // the reader is outside any world
	}
	return fmt.Errorf("nothing has opened the pipe %s; start its reader first", p.path)
}

func (p *pipe) Close() error {
	var err error
	if len(p.held) > 0 {
		err = p.flush()
	}
	if p.file == nil {
		return err
	}
	return errors.Join(err, p.file.Close())
}
