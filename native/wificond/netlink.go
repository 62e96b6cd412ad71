package wificond

import (
	"errors"
	"fmt"
	"time"

	"github.com/mdlayher/netlink"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/sim"
)

const (
	netlinkTimeout = 4 * time.Second
	// broadcastSequence marks a message that answers no request.
	broadcastSequence = 0
)

// netlinkManager is NetlinkManager. wificond uses no netlink library: it numbers
// its requests, and keeps a handler for each number until the answer is complete.
type netlinkManager struct {
	proc   *sim.Process
	loop   *sim.Loop
	socket *sim.Socket
	family netlink.HeaderType // nl80211's

	sequence uint32
	handlers map[uint32]func(netlink.Message)
	// onBroadcast runs in the loop, so never in the middle of a request.
	onBroadcast func(nlclient.Event)
}

// packet is NL80211Packet: a request, with the next sequence number.
func (m *netlinkManager) packet(family netlink.HeaderType, command uint8, attrs *nlattr.Builder) netlink.Message {
	const version = 1
	m.sequence = max(m.sequence+1, broadcastSequence+1)
	data := append([]byte{command, version, 0, 0}, attrs.List()...)
	header := netlink.Header{
		Length: uint32(linux.NLMSG_HDRLEN + len(data)), Type: family, Flags: netlink.Request, Sequence: m.sequence,
	}
	return netlink.Message{Header: header, Data: data}
}

// sendMessageAndGetAckOrError is for a command that has no reply. Without the
// flag the kernel would answer only a failure, and success would be silence.
func (m *netlinkManager) sendMessageAndGetAckOrError(request netlink.Message) error {
	request.Header.Flags |= netlink.Acknowledge
	m.proc.Trace(traceGetAck, "with NLM_F_ACK")
	response, err := m.sendMessageAndGetSingleResponseOrError(request)
	switch {
	case err != nil:
		return err
	case response.Header.Type != netlink.Error:
		return fmt.Errorf("the kernel answered with a message of type %d, not an acknowledgement", response.Header.Type)
	}
	return refusal(response)
}

// sendMessageAndGetSingleResponseOrError returns the one answer, which may be an NLMSG_ERROR.
func (m *netlinkManager) sendMessageAndGetSingleResponseOrError(request netlink.Message) (netlink.Message, error) {
	m.proc.Trace(traceGetSingle, "exactly one answer is due")
	responses, err := m.sendMessageAndGetResponses(request)
	switch {
	case err != nil:
		return netlink.Message{}, err
	case len(responses) != 1:
		return netlink.Message{}, fmt.Errorf("the kernel answered with %d messages, not one", len(responses))
	}
	return responses[0], nil
}

// sendMessageAndGetResponses reads until the request's handler has been removed, or time is up.
func (m *netlinkManager) sendMessageAndGetResponses(request netlink.Message) ([]netlink.Message, error) {
	sequence := request.Header.Sequence
	m.proc.Trace(traceGetResponses, "sequence %d, for up to %s", sequence, netlinkTimeout)
	deadline := m.proc.Now() + netlinkTimeout
	if err := m.sendMessageInternal(request); err != nil {
		return nil, err
	}
	var responses []netlink.Message
	m.handlers[sequence] = func(response netlink.Message) { responses = append(responses, response) }
	defer delete(m.handlers, sequence)
	for m.handlers[sequence] != nil {
		if err := m.receivePacketAndRunHandler(max(deadline-m.proc.Now(), sim.NoWait)); err != nil {
			return nil, err
		}
	}
	return responses, nil
}

func (m *netlinkManager) sendMessageInternal(request netlink.Message) error {
	datagram, err := request.MarshalBinary()
	if err != nil {
		return err
	}
	m.proc.Trace(traceSend, "a datagram of %d bytes", len(datagram))
	return m.socket.Send(datagram, netlinkTimeout)
}

// receivePacketAndRunHandler reads one datagram, and gives each message in it to whoever waits for it.
func (m *netlinkManager) receivePacketAndRunHandler(timeout time.Duration) error {
	datagram, err := m.socket.Recv(timeout)
	if err != nil {
		return err
	}
	messages, err := nlclient.Split(datagram)
	if len(messages) > 0 {
		m.proc.Trace(traceReceive, "sequence %d, messages: %d", messages[0].Header.Sequence, len(messages))
	}
	for _, message := range messages {
		sequence := message.Header.Sequence
		switch handler := m.handlers[sequence]; {
		case sequence == broadcastSequence:
			m.postBroadcast(message)
		case handler == nil: // the answer to a request that gave up
		default:
			handler(message)
			if message.Header.Flags&netlink.Multi == 0 || message.Header.Type == netlink.Done {
				delete(m.handlers, sequence)
			}
		}
	}
	return err
}

func (m *netlinkManager) postBroadcast(message netlink.Message) {
	switch {
	case message.Header.Type == netlink.Error:
		m.post(nlclient.Event{Err: linux.ENOBUFS})
	case message.Header.Type == m.family && len(message.Data) >= linux.GENL_HDRLEN:
		m.post(nlclient.Event{Command: message.Data[0], Attrs: attributes(message)})
	}
}

func (m *netlinkManager) post(event nlclient.Event) { m.loop.Post(func() { m.onBroadcast(event) }) }

// socketReadable serves the socket while no request is waiting.
func (m *netlinkManager) socketReadable() {
	err := m.receivePacketAndRunHandler(sim.NoWait)
	if err != nil && !errors.Is(err, sim.ErrTimeout) {
		m.socket.Close()
		m.post(nlclient.Event{Err: err})
	}
}
