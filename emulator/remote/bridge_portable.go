//go:build !linux || portable

package remote

import (
	"bytes"
	"context"
	"io"
	"net"
	"time"

	"github.com/wifistack/wifistack/sim"
)

// unsentLimit is how many replies wait for a client that does not read, before its command does.
const unsentLimit = 256

// bridge is a TCP connection as a task sees it. A task must not block outside the scheduler, so two goroutines do
// the reading and the writing, and tell the world through [sim.Scheduler.Do].
type bridge struct {
	sched    *sim.Scheduler
	conn     *net.TCPConn
	received *sim.Queue[[]byte]
	unsent   chan []byte
	drained  sim.Cond
	// ended means that nothing more will be received, and closed that nothing more may be sent.
	ended, closed bool
}

// bridgeInto hands a connection to serve, and carries its bytes until both sides have finished or ctx is done.
func bridgeInto(ctx context.Context, p *sim.Process, conn *net.TCPConn, serve func(connection)) {
	b := &bridge{
		sched: p.Scheduler(), conn: conn,
		received: sim.NewQueue[[]byte](p, "a client"), unsent: make(chan []byte, unsentLimit),
	}
	err := b.sched.Do(func() { serve(b) })
	if err != nil {
		return
	}
	read := make(chan struct{})
	go func() {
		defer close(read)
		b.readAll()
	}()
	b.writeAll(ctx)
	// Closing with bytes unread would reset the connection, and the client could lose the last reply.
	_ = conn.CloseWrite()
	_ = conn.SetReadDeadline(time.Now().Add(requestTimeout))
	<-read
}

func (b *bridge) readAll() {
	buffer := make([]byte, 4096)
	for {
		n, err := b.conn.Read(buffer)
		if err != nil {
			_ = b.sched.Do(b.endInput) // a world that has closed need not know
			return
		}
		data := bytes.Clone(buffer[:n])
		_ = b.sched.Do(func() { b.received.Put(data) })
	}
}

func (b *bridge) writeAll(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case message, open := <-b.unsent:
			if !open {
				return
			}
			b.write(message)
		}
	}
}

func (b *bridge) write(message []byte) {
	_, err := b.conn.Write(message)
	if err != nil {
		b.conn.Close() // the session learns of it from Recv
	}
	if len(b.unsent) == 0 {
		_ = b.sched.Do(b.drained.Broadcast)
	}
}

// Recv returns the next bytes, or io.EOF once either side has closed.
func (b *bridge) Recv(timeout time.Duration) ([]byte, error) {
	data, ok := b.received.Get(timeout)
	switch {
	case ok:
		return data, nil
	case b.ended:
		return nil, io.EOF
	}
	return nil, sim.ErrTimeout
}

// Send waits only while the client is far behind.
func (b *bridge) Send(message []byte, timeout time.Duration) error {
	ready := func() bool { return b.closed || len(b.unsent) < unsentLimit }
	b.sched.WaitUntil(&b.drained, "room at a client", timeout, ready)
	switch {
	case b.closed:
		return net.ErrClosed
	case !ready():
		return sim.ErrTimeout
	}
	b.unsent <- message
	return nil
}

// Close ends the connection once all has been sent.
func (b *bridge) Close() {
	if b.closed {
		return
	}
	b.closed = true
	b.endInput()
	b.drained.Broadcast()
	close(b.unsent)
}

func (b *bridge) endInput() {
	b.ended = true
	b.received.Close()
}
