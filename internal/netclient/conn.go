package netclient

import (
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

// conn is a connection that keeps to the limits of its call.
type conn struct {
	*inet.Conn
	call    call
	silence time.Duration // how long one read or write may wait
	unwatch func()
}

func (c call) dial(to netip.AddrPort, options Options) (*conn, error) {
	if c.over() != nil {
		return nil, c.over()
	}
	socket, err := c.Interface.DialTCP(c.Process, to)
	if err != nil {
		return nil, err
	}
	opened := &conn{Conn: socket, call: c, silence: options.ReadTimeout}
	opened.unwatch = c.cancel.watch(func() { _ = socket.Close() }) // it may be closed already
	err = socket.Established(c.within(options.ConnectTimeout))
	if err != nil {
		_ = opened.Close() // the first error is the one to report
		return nil, opened.explain(err)
	}
	return opened, nil
}

func (c *conn) Read(b []byte) (int, error) {
	c.limit()
	n, err := c.Conn.Read(b)
	return n, c.explain(err)
}

func (c *conn) Write(b []byte) (int, error) {
	c.limit()
	n, err := c.Conn.Write(b)
	return n, c.explain(err)
}

func (c *conn) Close() error {
	c.unwatch()
	return c.Conn.Close()
}

func (c *conn) limit() {
	if wait := c.call.within(c.silence); wait != sim.Forever {
		_ = c.SetDeadline(c.call.Process.Scheduler().Wall().Add(wait)) // it cannot fail
	}
}

func (c *conn) explain(err error) error {
	if err != nil && c.call.cancel.canceled {
		return ErrCanceled
	}
	return err
}
