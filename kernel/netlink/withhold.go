package netlink

import "slices"

// withheld is the events of one group that a socket is to get later.
type withheld struct {
	group  GroupID // or 0
	events [][]byte
}

// maxWithheld is room for a few scans. Older events are dropped.
const maxWithheld = 16

func (w *withheld) keep(group GroupID, datagram []byte) bool {
	if group == 0 || group != w.group {
		return false
	}
	w.events = append(w.events[max(len(w.events)+1-maxWithheld, 0):], datagram)
	return true
}

// Withhold collects a group's events for the socket, member or not, until
// [Conn.Deliver]. Linux has no such thing. It is for a program that joins a
// group only after the request whose outcome it awaits, and might be too late.
func (c *Conn) Withhold(f *Family, group string) {
	if i := slices.Index(f.Groups, group); i >= 0 {
		c.withheld = withheld{group: f.firstGroup + GroupID(i)}
	}
}

// Deliver ends [Conn.Withhold]. The socket gets the events if it is a member by now.
func (c *Conn) Deliver() {
	held := c.withheld
	c.withheld = withheld{}
	if held.group != 0 && c.groups&held.group.bit() != 0 && !c.closed {
		for _, datagram := range held.events {
			c.post(parcel{datagram, held.group})
		}
	}
}
