//go:build linux && !portable

package genl

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

// patience ends a call's wait for its requests, for a program that floods from another thread.
const patience = time.Second

// socket is one that a program believes to be netlink.
type socket struct {
	supervisor *Supervisor
	conn       *netlink.Conn
	fd         int // our end, which conn owns
	kind       int
	// flags has the options at level SOL_NETLINK that are on or off.
	flags     map[int]bool
	delivered ledger
	relay     *relay // nil until it is needed
	// watched is set if the program's receives come to us.
	watched bool
	overrun bool       // the next receive is to fail
	quiet   *sim.Timer // pending while events are withheld
}

func (s *socket) noteOverrun() bool {
	s.overrun = s.watched
	return s.watched
}

func (s *socket) bind(call *seccomp.Call) seccomp.Result {
	addr, err := nlsock.ReadAddress(call)
	if err == nil {
		err = s.conn.Bind(netlink.PortID(addr.Port), addr.Groups)
	}
	return seccomp.Outcome(err)
}

// connect accepts only the kernel as the destination, where messages go anyway.
func (s *socket) connect(call *seccomp.Call) seccomp.Result {
	switch to, err := nlsock.ReadAddress(call); {
	case err != nil:
		return seccomp.Outcome(err)
	case to != nlsock.Address{}:
		return seccomp.Outcome(unix.EPERM)
	}
	return seccomp.Outcome(s.conn.Bind(s.conn.Addr()))
}

func (s *socket) name(call *seccomp.Call) seccomp.Result {
	port, groups := s.conn.Addr()
	return seccomp.Outcome(call.WriteSized(1, nlsock.Address{Port: uint32(port), Groups: groups}.Encode()))
}

func (*socket) peerName(call *seccomp.Call) seccomp.Result {
	return seccomp.Outcome(call.WriteSized(1, nlsock.Address{}.Encode()))
}

func (*socket) copy(call *seccomp.Call) seccomp.Result { return nlsock.Copy(call) }
