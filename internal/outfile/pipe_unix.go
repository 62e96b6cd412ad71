//go:build unix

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

func create(path string, stall onStall) (io.WriteCloser, error) {
	info, err := os.Stat(path)
	if err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		return openPipe(path, stall)
	}
	return createFile(path)
}

type pipe struct {
	path  string
	stall onStall
	// file is nil until a reader has come, and held is what was written before.
	file *os.File
	held []byte
}

func openPipe(path string, stall onStall) (io.WriteCloser, error) {
	p := &pipe{path: path, stall: stall}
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
	err = p.send(data)
	if errors.Is(err, syscall.EPIPE) {
		return fmt.Errorf("the reader of %s left before the end", p.path)
	}
	return err
}

func (p *pipe) send(data []byte) error {
	for {
		n, err := writeForAWhile(p.file, data)
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
		if n == 0 && p.stall == giveUp {
			return fmt.Errorf("the reader of %s has taken nothing for %v", p.path, patience)
		}
		data = data[n:]
	}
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
