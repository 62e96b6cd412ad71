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
}

func (c call) dial(to netip.AddrPort, options Options) (*conn, error) {
	if c.over() != nil {
		return nil, c.over()
	}
	socket, err := c.Interface.DialTCP(c.Process, to)
	if err != nil {
		return nil, err
	}
	err = socket.Established(c.within(options.ConnectTimeout))
	if err != nil {
		_ = socket.Close() // the first error is the one to report
		return nil, err
	}
	return &conn{Conn: socket, call: c, silence: options.ReadTimeout}, nil
}

func (c *conn) Read(b []byte) (int, error) {
	c.limit()
	return c.Conn.Read(b)
}

func (c *conn) Write(b []byte) (int, error) {
	c.limit()
	return c.Conn.Write(b)
}

func (c *conn) limit() {
	if wait := c.call.within(c.silence); wait != sim.Forever {
		_ = c.SetDeadline(c.call.Process.Scheduler().Wall().Add(wait)) // it cannot fail
	}
}
