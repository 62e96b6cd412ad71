//go:build linux && !portable

package nlsock

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

// Sending is a send whose caller is waiting.
type Sending struct {
	// Datagrams has one, unless the call is sendmmsg.
	Datagrams [][]byte

	call     *seccomp.Call
	messages []*message
}

// ReadSend fails for arguments that the host's kernel would refuse too.
func ReadSend(call *seccomp.Call) (*Sending, error) {
	messages, err := messagesOf(call)
	if err != nil {
		return nil, err
	}
	s := &Sending{call: call, messages: messages}
	for _, m := range messages {
		datagram, err := m.gather()
		if err != nil {
			return nil, err
		}
		s.Datagrams = append(s.Datagrams, datagram)
	}
	return s, nil
}

func (m *message) gather() (datagram []byte, err error) {
	if m.size() == maxDatagram {
		return nil, unix.EMSGSIZE
	}
	for _, part := range m.parts {
		data, err := m.call.ReadAt(part.Base, int(part.Len))
		if err != nil {
			return nil, err
		}
		datagram = append(datagram, data...)
	}
	return datagram, nil
}

// Do has send take each datagram, by its index, in the kernel's place, and answers the call.
func (s *Sending) Do(send func(n int) error) seccomp.Result {
	return transferAll(s.call, s.messages, func(n int) (int, error) {
		datagram := s.Datagrams[n]
		switch {
		case s.messages[n].flags&unix.MSG_OOB != 0:
			return 0, unix.EOPNOTSUPP
		case len(datagram) == 0:
			return 0, unix.ENODATA
		}
		return len(datagram), send(n)
	})
}
