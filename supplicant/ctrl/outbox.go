package ctrl

import (
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
)

const (
	// maxBacklog and maxBacklogBytes bound what is held for one client. They
	// leave room for a full BSS table to be replaced several times over.
	maxBacklog      = 8192
	maxBacklogBytes = 1 << 20
	// patience is how long datagrams may lie unread before they count as stuck.
	patience = 100 * time.Millisecond
	// The kernel does not say when a client reads, so a backlog is retried, at
	// intervals that grow from minRetry to maxRetry.
	minRetry = 100 * time.Microsecond
	maxRetry = time.Second
	// overhead is about what Linux charges for a datagram beside its bytes.
	overhead = 1 << 10
)

// outbox shares a server's send buffer between its clients.
//
// Linux charges a datagram to its sender until it is read, and tells the sender
// only the total. So one client that never reads could use up the buffer, and
// silence the daemon. The outbox lets only a window of bytes lie unread. When
// those get stuck it writes them off, and finds out who is at fault by sending
// each recent client its next message alone and watching the total.
type outbox struct {
	proc    *sim.Process
	socket  *sim.Socket
	gone    func(sim.Addr)
	clients []*recipient // those written to since all was last read, or not trusted

	capacity int        // of the send buffer
	stuck    int        // bytes written off
	unread   int        // the total when last looked at
	sent     int        // roughly, the bytes sent since then
	tested   *recipient // the one whose message is out alone
	moved    time.Duration
	retry    *sim.Timer
	interval time.Duration
}

type standing uint8

const (
	trusted standing = iota
	suspect
	deaf
)

type recipient struct {
	addr     sim.Addr
	standing standing
	backlog  ring.Buffer[causal.Held[string]]
	bytes    int
}

func newOutbox(p *sim.Process, loop *sim.Loop, socket *sim.Socket, gone func(sim.Addr)) *outbox {
	o := &outbox{proc: p, socket: socket, gone: gone}
	o.capacity = socket.Backlog().Limit
	o.retry = loop.NewTimer(o.tryAgain)
	return o
}

func (o *outbox) send(to sim.Addr, text string) {
	i := slices.IndexFunc(o.clients, func(r *recipient) bool { return r.addr == to })
	if i < 0 {
		i = len(o.clients)
		o.clients = append(o.clients, &recipient{addr: to})
	}
	r := o.clients[i]
	if r.backlog.Len() >= maxBacklog || r.bytes >= maxBacklogBytes {
		return
	}
	r.backlog.Push(causal.Hold(o.proc, text))
	r.bytes += len(text)
	if r.standing != deaf {
		o.interval = minRetry
	}
	if !o.carefree() {
		o.review()
	}
	o.flush()
}

// carefree spares most messages the system calls of measuring: all had been
// read at the last look, and too little has gone since to fill the window.
func (o *outbox) carefree() bool {
	return o.unread == 0 && o.tested == nil && o.sent < o.capacity/32
}

func (o *outbox) tryAgain() {
	o.review()
	o.flush()
}

func (o *outbox) flush() {
	// One message each per round, so that a flood's replies delay nobody.
	for sent := true; sent; {
		sent = false
		for _, r := range o.clients {
			if r.backlog.Len() > 0 && o.admits(r) {
				delivered := o.deliver(r)
				sent = sent || delivered
			}
		}
	}
	// Only a deaf client may wait long: each one that is found out holds up the others.
	if slices.ContainsFunc(o.clients, func(r *recipient) bool { return r.backlog.Len() > 0 && r.standing != deaf }) {
		o.interval = min(o.interval, patience/10)
	}
	if !slices.ContainsFunc(o.clients, func(r *recipient) bool { return r.backlog.Len() > 0 }) {
		o.retry.Stop()
	} else if !o.retry.Pending() || o.retry.Remaining() > o.interval {
		o.retry.Reset(o.interval)
		o.interval = min(2*o.interval, maxRetry)
	}
}

// review judges the clients by what has been read since the last look.
func (o *outbox) review() {
	before := o.unread
	o.measure()
	switch {
	case o.unread <= o.stuck:
		if o.tested != nil {
			o.judge(trusted)
		}
		if o.unread < o.stuck { // a deaf client has read, or left
			o.relabel(deaf, suspect)
		}
		o.writeOff()
		o.clients = slices.DeleteFunc(o.clients, func(r *recipient) bool {
			return r.backlog.Len() == 0 && (r.standing == trusted || o.unread == 0)
		})
	case o.unread < before:
		o.moved = o.proc.Now()
	case o.proc.Now()-o.moved < patience:
	case o.tested != nil:
		o.judge(deaf)
		o.writeOff()
	default:
		o.relabel(trusted, suspect)
		o.writeOff()
	}
	if o.unread < before {
		o.interval = minRetry
	}
}

// judge ends the test of the client whose message was out alone.
func (o *outbox) judge(verdict standing) {
	o.tested.standing = verdict
	o.tested = nil
}

// writeOff stops waiting for the bytes that lie unread.
func (o *outbox) writeOff() {
	o.stuck = o.unread
	o.moved = o.proc.Now()
}

func (o *outbox) relabel(from, to standing) {
	for _, r := range o.clients {
		if r.standing == from {
			r.standing = to
		}
	}
}

func (o *outbox) measure() {
	o.sent = 0
	o.unread = o.socket.Backlog().Unread
}

func (o *outbox) admits(r *recipient) bool {
	switch {
	case o.tested != nil || r.standing == deaf:
		return false
	case o.unread <= o.stuck:
		return true
	case r.standing == suspect:
		return false
	}
	// The window shrinks with the room left, so that there is always some.
	return o.unread-o.stuck < (o.capacity-o.stuck)/8
}

// deliver sends r's oldest message, and reports whether it went.
func (o *outbox) deliver(r *recipient) bool {
	defer causal.Here(o.proc).Resume()
	text := r.backlog.At(0).Take()
	err := o.socket.SendTo([]byte(text), r.addr, sim.NoWait)
	switch {
	case errors.Is(err, sim.ErrTimeout):
		return false
	case err != nil:
		*r = recipient{addr: r.addr}
		o.gone(r.addr)
		return false
	}
	r.backlog.Pop()
	r.bytes -= len(text)
	if r.standing == suspect {
		o.tested = r
		o.moved = o.proc.Now()
	}
	if o.carefree() {
		o.sent += len(text) + overhead
		o.moved = o.proc.Now()
	} else {
		o.measure()
	}
	return true
}

// close sends the backlogs as far as the buffer lets it, best clients first.
func (o *outbox) close() {
	slices.SortStableFunc(o.clients, func(a, b *recipient) int { return int(a.standing) - int(b.standing) })
	for _, r := range o.clients {
		for sent := true; sent && r.backlog.Len() > 0; {
			sent = o.deliver(r)
		}
	}
	o.clients = nil
	o.retry.Stop()
}
