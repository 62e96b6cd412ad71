// Package nlclient is how emulated programs talk to nl80211: mdlayher/genetlink
// on a sim socket, and the messages that several of them need.
//
// A client has one socket, which carries requests, answers and events and owns
// whatever NL80211_ATTR_SOCKET_OWNER ties to it. The kernel traces the bytes in
// both directions, so a client traces only its own steps.
package nlclient

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/sim"
)

// DefaultTimeout is how long a request waits for its answer.
const DefaultTimeout = 5 * time.Second

// Group names one of nl80211's multicast groups.
type Group string

// The groups that have events.
const (
	GroupConfig     Group = linux.NL80211_MULTICAST_GROUP_CONFIG // radios and interfaces
	GroupScan       Group = linux.NL80211_MULTICAST_GROUP_SCAN
	GroupRegulatory Group = linux.NL80211_MULTICAST_GROUP_REG
	GroupMLME       Group = linux.NL80211_MULTICAST_GROUP_MLME // connections, stations, TX status, signal
)

// Event is a message that answers no request.
type Event struct {
	Command uint8
	Attrs   nlattr.List
	// Err is ENOBUFS if events were lost. Any other error means that the socket has closed.
	Err error
}

// Index returns the interface that the event is about, or 0.
func (e Event) Index() uint32 { return e.Attrs.U32(linux.NL80211_ATTR_IFINDEX) }

// Requester carries commands to nl80211. [Client] is one, and documents the methods.
type Requester interface {
	Do(command uint8, attrs *nlattr.Builder) error
	Get(command uint8, attrs *nlattr.Builder) (nlattr.List, error)
	Dump(command uint8, attrs *nlattr.Builder) ([]nlattr.List, error)
}

// Client is a connection to nl80211. Tasks may share it: they take turns.
// A refusal wraps the kernel's [linux.Errno], and a timeout [sim.ErrTimeout].
type Client struct {
	proc   *sim.Process
	socket *socket
	family genetlink.Family
	turn   sim.Mutex
	closed bool
}

// Open connects to the kernel and looks nl80211 up.
func Open(proc *sim.Process, dial func(*sim.Process) (*sim.Socket, error)) (*Client, error) {
	raw, err := dial(proc)
	if err != nil {
		return nil, fmt.Errorf("open a netlink socket: %w", err)
	}
	s := &socket{proc: proc, raw: raw, onEvent: func(netlink.Message) {}}
	c := &Client{proc: proc, socket: s}
	c.family, err = s.family(linux.NL80211_GENL_NAME)
	if err != nil {
		c.Close()
		return nil, fmt.Errorf("find nl80211: %w", err)
	}
	return c, nil
}

// Close closes the socket. No event is delivered afterwards.
func (c *Client) Close() {
	c.closed = true
	c.socket.raw.Close()
}

// Subscribe joins the groups, and has loop call handle for each of their events
// and each addressed to this socket, in order. handle may make requests.
func (c *Client) Subscribe(loop *sim.Loop, handle func(Event), groups ...Group) error {
	var mask uint32
	for _, group := range groups {
		i := slices.IndexFunc(c.family.Groups, func(g genetlink.MulticastGroup) bool { return g.Name == string(group) })
		if i < 0 {
			return fmt.Errorf("join nl80211's group %q: %w", group, linux.ENOENT)
		}
		mask |= 1 << (c.family.Groups[i].ID - 1)
	}
	post := func(event Event) {
		loop.Post(func() {
			if !c.closed {
				handle(event)
			}
		})
	}
	c.socket.onEvent = func(m netlink.Message) {
		switch {
		case m.Header.Type == netlink.Error:
			post(Event{Err: linux.ENOBUFS})
		case uint16(m.Header.Type) == c.family.ID && len(m.Data) >= linux.GENL_HDRLEN:
			post(Event{Command: m.Data[0], Attrs: m.Data[linux.GENL_HDRLEN:]})
		}
	}
	loop.Watch(c.socket.raw, func() {
		c.proc.Scheduler().Lock(&c.turn, "nl80211")
		defer c.turn.Unlock()
		_, err := c.socket.read(sim.NoWait)
		if err != nil && !errors.Is(err, sim.ErrTimeout) {
			c.socket.raw.Close()
			post(Event{Err: err})
		}
	})
	return Bind(c.socket.raw, mask)
}

// Do sends a command and waits for its acknowledgement. attrs may be nil.
func (c *Client) Do(command uint8, attrs *nlattr.Builder) error {
	_, err := c.execute(command, attrs, netlink.Acknowledge)
	return err
}

// Get sends a command that has a reply, and returns that.
func (c *Client) Get(command uint8, attrs *nlattr.Builder) (nlattr.List, error) {
	replies, err := c.execute(command, attrs, 0)
	if len(replies) == 0 {
		return nil, err
	}
	return replies[0], nil
}

// Dump sends a command with NLM_F_DUMP, and returns every part of the answer.
func (c *Client) Dump(command uint8, attrs *nlattr.Builder) ([]nlattr.List, error) {
	return c.execute(command, attrs, netlink.Dump)
}

func (c *Client) execute(command uint8, attrs *nlattr.Builder, flags netlink.HeaderFlags) ([]nlattr.List, error) {
	c.proc.Scheduler().Lock(&c.turn, "nl80211")
	defer c.turn.Unlock()
	request := genetlink.Message{Header: genetlink.Header{Command: command}, Data: attrs.List()}
	messages, err := c.socket.execute(c.family.ID, request, flags)
	if err != nil {
		return nil, fmt.Errorf("nl80211 %s: %w", nlnames.Command(command), err)
	}
	replies := make([]nlattr.List, len(messages))
	for i, m := range messages {
		replies[i] = m.Data
	}
	return replies, nil
}

// SetCountry asks for a country's radio rules.
func (c *Client) SetCountry(country dot11.Country) error {
	return c.Do(linux.NL80211_CMD_REQ_SET_REG, nlattr.New().Text(linux.NL80211_ATTR_REG_ALPHA2, string(country)))
}
