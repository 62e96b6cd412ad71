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

const (
	immediateAck  = 0x0002
	delFromSender = 0x0800
)

// ParseBlockAck reads an Action frame's body; any other action is ErrMalformed.
func ParseBlockAck(body []byte) (BlockAck, error) {
	if len(body) < 6 {
		return BlockAck{}, ErrTruncated
	}
	m := BlockAck{Action: BlockAckAction(body[1])}
	switch {
	case Category(body[0]) != CategoryBlockAck, m.Action > DelBA:
		return BlockAck{}, ErrMalformed
	case m.Action == DelBA:
		params := le.Uint16(body[2:])
		m.TID, m.FromSender, m.Status = uint8(params>>12), params&delFromSender != 0, le.Uint16(body[4:])
		return m, nil
	case len(body) < 9:
		return BlockAck{}, ErrTruncated
	}
	params := le.Uint16(body[3:])
	m.Token, m.Timeout, m.Start = body[2], le.Uint16(body[5:]), le.Uint16(body[7:])>>4
	if m.Action == AddBAResponse {
		params, m.Status, m.Timeout, m.Start = le.Uint16(body[5:]), le.Uint16(body[3:]), le.Uint16(body[7:]), 0
	}
	m.TID, m.Window = uint8(params>>2&0x0f), params>>6
	return m, nil
}

// Append appends the body to b.
func (m BlockAck) Append(b []byte) []byte {
	b = append(b, byte(CategoryBlockAck), byte(m.Action))
	params := immediateAck | uint16(m.TID)<<2 | m.Window<<6
	switch {
	case m.Action == AddBARequest:
		return appendFields(append(b, m.Token), params, m.Timeout, m.Start<<4)
	case m.Action == AddBAResponse:
		return appendFields(append(b, m.Token), m.Status, params, m.Timeout)
	case m.FromSender:
		return appendFields(b, uint16(m.TID)<<12|delFromSender, m.Status)
	}
	return appendFields(b, uint16(m.TID)<<12, m.Status)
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
