package frame

// BlockAckAction is the second byte of a Block Ack Action frame.
type BlockAckAction uint8

// The actions (IEEE 802.11-2020 9.6.4).
const (
	AddBARequest BlockAckAction = iota
	AddBAResponse
	DelBA
)

// BlockAck is the body of an Action frame that starts or ends a block-ack session.
type BlockAck struct {
	Action BlockAckAction
	TID    uint8
	// To start one:
	Token   uint8
	Window  uint16 // frames
	Timeout uint16 // in time units, or 0 for none
	Start   uint16 // a request's first sequence number
	// Status is a response's status code, or a DelBA's reason.
	Status uint16
	// FromSender marks a DelBA from the end that sends the session's packets.
	FromSender bool
}

// AddBALayout is that of a request or a response, each of which lacks one field.
type AddBALayout struct{ Token, Status, Parameters, Timeout, Start Field }

// The layouts of the two.
var (
	AddBARequestLayout = AddBALayout{
		Token:      Field{"Dialog token", 2, 1},
		Parameters: Field{"Parameters", 3, 2},
		Timeout:    Field{"Timeout", 5, 2},
		Start:      Field{"Starting sequence number", 7, 2},
	}
	AddBAResponseLayout = AddBALayout{
		Token:      Field{"Dialog token", 2, 1},
		Status:     Field{"Status", 3, 2},
		Parameters: Field{"Parameters", 5, 2},
		Timeout:    Field{"Timeout", 7, 2},
	}
)

// DelBALayout is that of the frame that ends a session.
var DelBALayout = struct {
	Parameters, Reason Field
}{
	Parameters: Field{"Parameters", 2, 2},
	Reason:     Field{"Reason", 4, 2},
}

// The parts of the two kinds of parameters.
const (
	immediateAck, addTIDShift, windowShift = 0x0002, 2, 6
	delFromSender, delTIDShift             = 0x0800, 12
)

// AddBAParameters takes those of a request or a response apart.
func AddBAParameters(field uint16) (tid uint8, window uint16) {
	return uint8(field >> addTIDShift & TIDMask), field >> windowShift
}

// DelBAParameters takes a DelBA's apart.
func DelBAParameters(field uint16) (tid uint8, fromSender bool) {
	return uint8(field >> delTIDShift), field&delFromSender != 0
}

func (a BlockAckAction) addLayout() *AddBALayout {
	if a == AddBARequest {
		return &AddBARequestLayout
	}
	return &AddBAResponseLayout
}

func (l *AddBALayout) end() int { return max(l.Timeout.End(), l.Start.End()) }

// ParseBlockAck reads an Action frame's body; any other action is ErrMalformed.
func ParseBlockAck(body []byte) (BlockAck, error) {
	if !DelBALayout.Reason.isIn(body) { // the shortest of the three
		return BlockAck{}, ErrTruncated
	}
	m := BlockAck{Action: BlockAckAction(body[1])}
	l := m.Action.addLayout()
	switch {
	case Category(body[0]) != CategoryBlockAck, m.Action > DelBA:
		return BlockAck{}, ErrMalformed
	case m.Action == DelBA:
		m.TID, m.FromSender = DelBAParameters(DelBALayout.Parameters.u16(body))
		m.Status = DelBALayout.Reason.u16(body)
		return m, nil
	case len(body) < l.end():
		return BlockAck{}, ErrTruncated
	}
	m.TID, m.Window = AddBAParameters(l.Parameters.u16(body))
	m.Token, m.Timeout = l.Token.u8(body), l.Timeout.u16(body)
	m.Status, m.Start = uint16(l.Status.number(body)), uint16(l.Start.number(body))>>FragmentBits
	return m, nil
}

// Append appends the body to b.
func (m BlockAck) Append(b []byte) []byte {
	if m.Action >= DelBA {
		b, body := beginAction(b, CategoryBlockAck, byte(m.Action), DelBALayout.Reason.End())
		DelBALayout.Parameters.put(body, uint64(m.TID)<<delTIDShift|bitIf(m.FromSender, delFromSender))
		DelBALayout.Reason.put(body, uint64(m.Status))
		return b
	}
	l := m.Action.addLayout()
	b, body := beginAction(b, CategoryBlockAck, byte(m.Action), l.end())
	l.Token.put(body, uint64(m.Token))
	l.Status.put(body, uint64(m.Status))
	l.Parameters.put(body, immediateAck|uint64(m.TID)<<addTIDShift|uint64(m.Window)<<windowShift)
	l.Timeout.put(body, uint64(m.Timeout))
	l.Start.put(body, uint64(m.Start)<<FragmentBits)
	return b
}

// BlockAckRequest is the body of the control frame that moves a session on to a sequence number.
type BlockAckRequest struct {
	TID   uint8
	Start uint16
}

// ParseBlockAckRequest reads the body of a Block Ack Request.
func ParseBlockAckRequest(body []byte) (BlockAckRequest, error) {
	if len(body) < 4 {
		return BlockAckRequest{}, ErrTruncated
	}
	return BlockAckRequest{TID: body[1] >> 4, Start: le.Uint16(body[2:]) >> 4}, nil
}

// Append appends the body to b.
func (m BlockAckRequest) Append(b []byte) []byte {
	const compressedBitmap = 0x0004
	return appendFields(b, uint16(m.TID)<<12|compressedBitmap, m.Start<<4)
}
