package netlink

import (
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/trace"
)

// FamilyID is the message type that addresses a family.
type FamilyID uint16

// GroupID numbers a multicast group within the bus, from 1.
type GroupID uint32

// FirstFamily is the number of the first family that is registered on a bus.
const FirstFamily FamilyID = 0x20

const (
	firstGroup GroupID = 2 // Linux keeps 1 for the drop monitor
	lastGroup  GroupID = 32
)

// Handler carries out a request. It must not wait. Its error is a
// [linux.Errno] or an [*Error]; any other reaches the caller as EIO.
type Handler func(*Request) error

// Op is one command of a family, after struct genl_ops.
type Op struct {
	Command uint8
	// Do serves the plain request and Dump the one with NLM_F_DUMP. Either may be nil.
	Do, Dump Handler
	// Admin keeps the command from callers without CAP_NET_ADMIN.
	Admin bool
	// Point, if set, records the request in the trace. Dumped does so for a dump's answer.
	Point, Dumped *trace.Point
}

// Family is a protocol on the bus, after struct genl_family.
type Family struct {
	Name    string
	Version uint8
	MaxAttr uint16
	Policy  Policy
	Ops     []Op
	Groups  []string
	// CommandName, if set, names commands in traces and logs.
	CommandName func(uint8) string
	// Release, if set, hears of each socket that has closed.
	Release func(ConnID)
	// Quiet, if set, keeps an EOPNOTSUPP out of the log, for one that the real family gives too.
	Quiet func(command uint8, refusal Error) bool
	// Point, if set, records in the trace that the family was registered.
	Point *trace.Point

	bus        *Bus
	id         FamilyID
	firstGroup GroupID
}

// Register adds a family. It is EEXIST if the name is taken, and ENOSPC if the groups do not fit.
func (b *Bus) Register(f *Family) error {
	if b.find(func(other *Family) bool { return other.Name == f.Name }) != nil {
		return linux.EEXIST
	}
	first, count := b.nextGroup, GroupID(len(f.Groups))
	if first <= controllerGroup && controllerGroup < first+count {
		first = controllerGroup + 1
	}
	if first+count-1 > lastGroup {
		return linux.ENOSPC
	}
	f.bus, f.id, f.firstGroup = b, FirstFamily+FamilyID(len(b.families)-1), first
	b.families, b.nextGroup = append(b.families, f), first+count
	causal.Aside(b.proc, func() {
		if f.Point != nil {
			b.proc.Trace(f.Point, "operations: %d, groups: %d", len(f.Ops), len(f.Groups))
		}
		b.proc.Trace(pointRegister, "%s is family %d", f.Name, f.id)
	})
	b.families[0].Multicast("notify", nil, Event{Command: linux.CTRL_CMD_NEWFAMILY, Attrs: f.describe})
	return nil
}

// ID returns the number that Register gave the family.
func (f *Family) ID() FamilyID { return f.id }

func (f *Family) op(command uint8) *Op {
	for i := range f.Ops {
		if f.Ops[i].Command == command {
			return &f.Ops[i]
		}
	}
	return nil
}

func (f *Family) commandName(command uint8) string {
	if f.CommandName == nil {
		return strconv.Itoa(int(command))
	}
	return f.CommandName(command)
}

// Event is a message that answers no request.
type Event struct {
	Command uint8
	// Attrs builds the attributes. It is called only if somebody listens.
	Attrs func() []byte
	// Point, if set, records the event in the trace.
	Point *trace.Point
	// Untraced keeps an event that comes many times a second out of the trace.
	Untraced bool
}

// Multicast sends an event to the group's members in ns, or in every namespace
// if ns is nil. It never waits: a member whose buffer is full loses the event.
func (f *Family) Multicast(group string, ns *netdev.Namespace, event Event) {
	if i := slices.Index(f.Groups, group); i >= 0 {
		id := f.firstGroup + GroupID(i)
		f.emit(event, id, func(c *Conn) bool {
			return (c.groups&id.bit() != 0 || c.withheld.group == id) && (ns == nil || c.peer.Namespace == ns)
		})
	}
}

// Unicast is Multicast to one socket, if that is still open.
func (f *Family) Unicast(to ConnID, event Event) {
	f.emit(event, 0, func(c *Conn) bool { return c.id == to })
}

func (f *Family) emit(event Event, group GroupID, wants func(*Conn) bool) {
	var datagram []byte
	for _, c := range f.bus.conns {
		if !wants(c) {
			continue
		}
		if datagram == nil {
			datagram = appendGeneric(nil, header{kind: uint16(f.id)}, event.Command, f.Version, event.Attrs())
			if f.bus.proc.Tracing() && !event.Untraced {
				f.bus.record(event.Point, pointEvent, datagram, nil, f.commandName(event.Command))
			}
			f.bus.tap(ToUser, datagram)
		}
		kept := c.withheld.keep(group, datagram)
		if !kept {
			c.post(parcel{datagram, group})
		}
	}
}

func (g GroupID) bit() uint32 { return 1 << (g - 1) }
