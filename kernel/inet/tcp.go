package inet

import (
	"cmp"
	"maps"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/soypat/lneto/tcp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// maxBacklog bounds a listener's connections that are half open or not yet accepted, like somaxconn.
const maxBacklog = 4096

// sockets is an interface's TCP. It exists only while there is a connection or a listener.
type sockets struct {
	conns     map[endpoints]*Conn
	listeners map[Port]*Listener
}

type endpoints struct{ local, remote netip.AddrPort }

func (i *Interface) sockets() *sockets {
	if i.tcp == nil {
		i.tcp = &sockets{conns: map[endpoints]*Conn{}, listeners: map[Port]*Listener{}}
	}
	return i.tcp
}

func (i *Interface) tidySockets() {
	if i.tcp != nil && len(i.tcp.conns)+len(i.tcp.listeners) == 0 {
		i.tcp = nil
	}
}

func (i *Interface) conn(ends endpoints) *Conn {
	if i.tcp == nil {
		return nil
	}
	return i.tcp.conns[ends]
}

func (i *Interface) listener(port Port) *Listener {
	if i.tcp == nil {
		return nil
	}
	return i.tcp.listeners[port]
}

// conns returns the connections in a fixed order.
func (i *Interface) conns() []*Conn {
	if i.tcp == nil {
		return nil
	}
	return slices.SortedFunc(maps.Values(i.tcp.conns), func(a, b *Conn) int {
		return cmp.Or(a.local.Compare(b.local), a.remote.Compare(b.remote))
	})
}

// closeAtExit has the kernel close a process's TCP sockets when it ends.
func (s *Stack) closeAtExit(owner *sim.Process) {
	if slices.Contains(s.owners, owner) {
		return
	}
	s.owners = append(s.owners, owner)
	owner.OnExit(func() {
		s.owners = slices.DeleteFunc(s.owners, func(other *sim.Process) bool { return other == owner })
		for _, i := range slices.Clone(s.interfaces) {
			i.closeSocketsOf(owner)
		}
	})
}

func (i *Interface) closeSocketsOf(owner *sim.Process) {
	if i.tcp == nil {
		return
	}
	for _, port := range slices.Sorted(maps.Keys(i.tcp.listeners)) {
		if l := i.listener(port); l.owner == owner {
			l.Close()
		}
	}
	for _, c := range i.conns() {
		if c.owner == owner {
			_ = c.Close() // it may be closed already
		}
	}
}

// DialTCP begins to open a connection through this interface, as a non-blocking connect does.
// [Conn.Established] waits for the outcome. The connection is closed when its owner ends.
func (i *Interface) DialTCP(owner *sim.Process, to netip.AddrPort) (*Conn, error) {
	_, err := i.nextHop(to.Addr())
	switch {
	case owner.Exited():
		return nil, net.ErrClosed
	case to.Addr().IsLoopback() || to.Addr().IsUnspecified() || to.Port() == 0:
		return nil, linux.ECONNREFUSED // nothing listens there
	case err != nil || !i.addr.IsValid() || to.Addr().IsMulticast() || to.Addr() == Broadcast():
		return nil, linux.ENETUNREACH
	}
	from := func(port Port) endpoints { return endpoints{netip.AddrPortFrom(i.addr.Addr(), uint16(port)), to} }
	port, err := i.ephemeralPort(func(p Port) bool { return i.conn(from(p)) != nil || i.listener(p) != nil })
	if err != nil {
		return nil, err
	}
	c := i.newConn(owner, from(port))
	_ = c.tcb.OpenActive(uint16(port), to.Port(), i.stack.initialSequence()) // the ports and buffers are sound
	i.stack.closeAtExit(owner)
	i.stack.kernel.Trace(&traceConnect, "SYN to %v from port %d", to, port)
	c.output()
	return c, nil
}

func (s *Stack) initialSequence() tcp.Value { return tcp.Value(s.kernel.Rand().Uint32()) }

// Listener is a TCP port that takes connections.
type Listener struct {
	iface *Interface
	owner *sim.Process
	port  Port
	ready *sim.Queue[*Conn]
	// backlog counts the connections that are its own until they are accepted.
	backlog int
}

// ListenTCP takes connections to a port, until the listener is closed or its owner ends.
func (i *Interface) ListenTCP(owner *sim.Process, port Port) (*Listener, error) {
	switch {
	case port == 0:
		return nil, linux.EINVAL
	case i.listener(port) != nil:
		return nil, linux.EADDRINUSE
	}
	l := &Listener{iface: i, owner: owner, port: port, ready: sim.NewQueue[*Conn](owner, "TCP connection")}
	i.sockets().listeners[port] = l
	i.stack.closeAtExit(owner)
	return l, nil
}

// Accept returns the next connection. It fails with [sim.ErrTimeout] or [net.ErrClosed].
func (l *Listener) Accept(timeout time.Duration) (*Conn, error) {
	c, ok := l.ready.Get(timeout)
	switch {
	case l.iface.listener(l.port) != l:
		return nil, net.ErrClosed
	case !ok:
		return nil, sim.ErrTimeout
	}
	c.listener = nil
	l.backlog--
	return c, nil
}

// Close frees the port, and resets the connections that were not accepted.
func (l *Listener) Close() {
	i := l.iface
	if i.listener(l.port) != l {
		return
	}
	delete(i.tcp.listeners, l.port)
	l.ready.Close()
	for _, c := range i.conns() {
		if c.listener == l {
			c.abort(net.ErrClosed)
		}
	}
	i.tidySockets()
}

func (i *Interface) receiveTCP(packet ipv4) {
	in, ok := parseSegment(packet)
	if !ok {
		return
	}
	c, l := i.conn(in.endpoints), i.listener(Port(in.local.Port()))
	switch {
	case c != nil:
		c.input(in)
	case l == nil || in.Flags.HasAny(tcp.FlagACK):
		i.refuse(in)
	case in.Flags&(tcp.FlagSYN|tcp.FlagRST|tcp.FlagFIN) == tcp.FlagSYN && l.backlog < maxBacklog:
		l.open(in)
	}
}

func (l *Listener) open(syn segment) {
	c := l.iface.newConn(l.owner, syn.endpoints)
	c.listener = l
	l.backlog++
	_ = c.tcb.OpenListen(uint16(l.port), l.iface.stack.initialSequence()) // the port and buffers are sound
	err := c.tcb.Recv(syn.marshal())
	if err != nil {
		c.finish(err)
		return
	}
	c.output()
}

// refuse answers a segment that belongs to no connection with a reset (RFC 9293, 3.10.7.1).
func (i *Interface) refuse(in segment) {
	reset := tcp.Segment{SEQ: in.ACK, Flags: tcp.FlagRST}
	switch {
	case in.Flags.HasAny(tcp.FlagRST):
		return
	case !in.Flags.HasAny(tcp.FlagACK):
		reset = tcp.Segment{ACK: tcp.Add(in.SEQ, in.LEN()), Flags: tcp.FlagRST | tcp.FlagACK}
		i.stack.kernel.Trace(&traceSendReset, "RST to %v: %v takes no connection", in.remote, in.local)
	}
	i.sendControl(in.endpoints, reset)
}

// sendControl sends a segment without data, of which lneto's handler need not know.
func (i *Interface) sendControl(ends endpoints, header tcp.Segment) {
	i.sendTCP(ends, encodeSegment(ends.local, ends.remote, header, nil, nil))
}

func (i *Interface) sendTCP(ends endpoints, bytes []byte) {
	packet := ipv4{src: ends.local.Addr(), dst: ends.remote.Addr(), protocol: protocolTCP, payload: bytes}
	packet.seal()
	_ = i.send(packet, dot11.MAC{}) // like any lost segment, it is sent again
}
