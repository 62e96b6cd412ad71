package sim

import (
	"fmt"
	"net"
	"time"

	"github.com/wifistack/wifistack/internal/linux"
)

// Listener is a listening stream socket.
type Listener struct {
	socket   *Socket
	accepted *Queue[*Socket]
}

// Listen returns a stream socket listening at a path on the device. The folder must exist.
func (p *Process) Listen(devicePath string) (*Listener, error) {
	s, err := p.bind(stream, devicePath)
	if err != nil {
		return nil, err
	}
	if _, err := s.orClose("listen", s.end.listen()); err != nil {
		return nil, err
	}
	l := &Listener{socket: s, accepted: NewQueue[*Socket](p, "connection to "+devicePath)}
	s.onReadable = l.acceptAll
	return l, nil
}

// Dial returns a stream socket connected to a path on the device.
func (p *Process) Dial(devicePath string) (*Socket, error) {
	s, err := p.connect(stream, devicePath)
	if err != nil {
		return nil, err
	}
	server := p.sched.sockets.byAddr[Addr(p.host.Path(devicePath))]
	if server == nil {
		return s.orClose("connect", s.expose())
	}
	server.notify()
	if s.peer == nil {
		return s.orClose("connect", fmt.Errorf("accept: %w", linux.EMFILE))
	}
	return s, nil
}

// acceptAll accepts at once, so that a client in this world can be told its peer.
func (l *Listener) acceptAll() {
	s := l.socket
	if s.closed {
		l.accepted.Close()
		return
	}
	for {
		end, from, err := s.end.accept()
		if err != nil {
			_ = s.proc.sched.hostError(err) // mostly it says that nobody else is waiting
			return
		}
		conn := s.proc.own(end, stream, s.name)
		if client := s.proc.sched.sockets.byAddr[from]; client != nil {
			conn.peer, client.peer = client, conn
		} else if conn.expose() != nil {
			conn.Close()
			continue
		}
		l.accepted.Put(conn)
	}
}

// Accept returns the next connection.
func (l *Listener) Accept(timeout time.Duration) (*Socket, error) {
	conn, ok := l.accepted.Get(timeout)
	switch {
	case ok:
		return conn, nil
	case l.socket.closed:
		return nil, fmt.Errorf("accept %s: %w", l.socket.name, net.ErrClosed)
	default:
		return nil, ErrTimeout
	}
}

// Close stops listening and removes the socket's file.
func (l *Listener) Close() { l.socket.Close() }
