package rsn

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
)

var be = binary.BigEndian

// KeyInfo is the Key Information field of an EAPOL-Key frame.
type KeyInfo uint16

// Key Information bits (figure 12-33).
const (
	InfoVersion   KeyInfo = 7 // mask of the descriptor version
	InfoPairwise  KeyInfo = 1 << 3
	InfoKeyIndex  KeyInfo = 3 << keyIndexShift // of the group key, in the first WPA
	InfoInstall   KeyInfo = 1 << 6
	InfoAck       KeyInfo = 1 << 7
	InfoMIC       KeyInfo = 1 << 8
	InfoSecure    KeyInfo = 1 << 9
	InfoError     KeyInfo = 1 << 10
	InfoRequest   KeyInfo = 1 << 11
	InfoEncrypted KeyInfo = 1 << 12

	keyIndexShift = 4
)

// Message is a frame's place in a handshake.
type Message string

// The messages.
const (
	Message1      Message = "1/4"
	Message2      Message = "2/4"
	Message3      Message = "3/4"
	Message4      Message = "4/4"
	GroupMessage1 Message = "group 1/2"
	GroupMessage2 Message = "group 2/2"
	Request       Message = "request"
	MichaelReport Message = "Michael failure report"
)

// Offsets in an EAPOL-Key frame with a 16-byte MIC, from the 802.1X header on.
const (
	offsetDescriptor = 4
	offsetInfo       = 5
	offsetKeyLength  = 7
	offsetReplay     = 9
	offsetNonce      = 17
	offsetIV         = 49
	offsetRSC        = 65
	offsetMIC        = 81
	offsetDataLength = 97
	offsetData       = 99

	descriptorRSN = 2
	descriptorWPA = 254
)

var descriptors = [...]byte{RSN: descriptorRSN, WPA: descriptorWPA}

// ErrNotKeyFrame is returned for a packet that is not a whole EAPOL-Key frame.
var ErrNotKeyFrame = errors.New("not a WPA or RSN EAPOL-Key frame")

// KeyFrame is an EAPOL-Key frame (12.7.2).
type KeyFrame struct {
	Version   uint8 // of IEEE 802.1X
	Protocol  Protocol
	Info      KeyInfo
	KeyLength uint16
	Replay    uint64
	Nonce     Nonce
	IV        [16]byte
	RSC       uint64 // the group key's last packet number
	Reserved  [8]byte
	MIC       [16]byte
	Data      []byte
}

// ParseKeyFrame reads an EAPOL packet, from its version byte on. Padding after it is ignored.
func ParseKeyFrame(b []byte) (KeyFrame, error) {
	if len(b) < offsetData || PacketType(b[1]) != PacketKey {
		return KeyFrame{}, ErrNotKeyFrame
	}
	protocol := slices.Index(descriptors[:], b[offsetDescriptor])
	end := offsetData + int(be.Uint16(b[offsetDataLength:]))
	if protocol < 0 || end > len(b) || end != offsetDescriptor+int(be.Uint16(b[2:])) {
		return KeyFrame{}, ErrNotKeyFrame
	}
	return KeyFrame{
		Version:   b[0],
		Protocol:  Protocol(protocol),
		Info:      KeyInfo(be.Uint16(b[offsetInfo:])),
		KeyLength: be.Uint16(b[offsetKeyLength:]),
		Replay:    be.Uint64(b[offsetReplay:]),
		Nonce:     Nonce(b[offsetNonce:]),
		IV:        [16]byte(b[offsetIV:]),
		RSC:       binary.LittleEndian.Uint64(b[offsetRSC:]),
		Reserved:  [8]byte(b[offsetRSC+8:]),
		MIC:       [16]byte(b[offsetMIC:]),
		Data:      b[offsetData:end],
	}, nil
}

// Bytes returns the EAPOL packet.
func (f *KeyFrame) Bytes() []byte {
	b := append(make([]byte, 0, offsetData+len(f.Data)), f.Version, byte(PacketKey))
	b = append(be.AppendUint16(b, uint16(offsetData-offsetDescriptor+len(f.Data))), descriptors[f.Protocol])
	b = be.AppendUint16(b, uint16(f.Info))
	b = be.AppendUint16(b, f.KeyLength)
	b = be.AppendUint64(b, f.Replay)
	b = binary.LittleEndian.AppendUint64(append(append(b, f.Nonce[:]...), f.IV[:]...), f.RSC)
	b = append(append(b, f.Reserved[:]...), f.MIC[:]...)
	return append(be.AppendUint16(b, uint16(len(f.Data))), f.Data...)
}

// PMKID returns the name of the master key that a message 1 asks for, if it gives one.
func (f *KeyFrame) PMKID() (frame.PMKID, bool) {
	data, err := ParseKeyData(f.Data)
	if f.Message() != Message1 || err != nil || data.PMKID == nil {
		return frame.PMKID{}, false
	}
	return *data.PMKID, true
}

// Message tells which message f is. Messages 2 and 4 differ reliably only in their key data.
func (f *KeyFrame) Message() Message {
	switch ack := f.Info&InfoAck != 0; {
	case f.Info&InfoRequest != 0 && f.Info&InfoError != 0:
		return MichaelReport
	case f.Info&InfoRequest != 0:
		return Request
	case f.Info&InfoPairwise == 0 && ack:
		return GroupMessage1
	case f.Info&InfoPairwise == 0:
		return GroupMessage2
	case ack && f.Info&InfoMIC == 0:
		return Message1
	case ack:
		return Message3
	case len(f.Data) > 0:
		return Message2
	}
	return Message4
}
