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

// KeyLayout is an EAPOL-Key frame's, after the 802.1X header, with the 16-byte MIC of every suite but Suite B 192
// (12.7.2). Its numbers are big-endian, except for RSC. The key data follow.
var KeyLayout = struct {
	Descriptor, Info, KeyLength, Replay, Nonce, IV, RSC, Reserved, MIC, DataLength frame.Field
}{
	Descriptor: frame.Field{Name: "Descriptor", At: 0, Len: 1},
	Info:       frame.Field{Name: "Key information", At: 1, Len: 2},
	KeyLength:  frame.Field{Name: "Key length", At: 3, Len: 2},
	Replay:     frame.Field{Name: "Replay counter", At: 5, Len: 8},
	Nonce:      frame.Field{Name: "Nonce", At: 13, Len: 32},
	IV:         frame.Field{Name: "IV", At: 45, Len: 16},
	RSC:        frame.Field{Name: "Group key's packet number", At: 61, Len: 8},
	Reserved:   frame.Field{Name: "Reserved", At: 69, Len: 8},
	MIC:        frame.Field{Name: "MIC", At: 77, Len: 16},
	DataLength: frame.Field{Name: "Key data length", At: 93, Len: 2},
}

// keyField returns a field of [KeyLayout] within a whole packet.
func keyField(packet []byte, f frame.Field) []byte { return packet[packetHeaderLen:][f.At:f.End()] }

// The values of the descriptor.
const (
	DescriptorRSN = 2
	DescriptorWPA = 254
)

var descriptors = [...]byte{RSN: DescriptorRSN, WPA: DescriptorWPA}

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
	l := &KeyLayout
	packet, err := ParsePacket(b)
	if err != nil || packet.Type != PacketKey || len(packet.Body) < l.DataLength.End() {
		return KeyFrame{}, ErrNotKeyFrame
	}
	protocol := slices.Index(descriptors[:], keyField(b, l.Descriptor)[0])
	data := packet.Body[l.DataLength.End():]
	if protocol < 0 || len(data) != int(be.Uint16(keyField(b, l.DataLength))) {
		return KeyFrame{}, ErrNotKeyFrame
	}
	return KeyFrame{
		Version:   packet.Version,
		Protocol:  Protocol(protocol),
		Info:      KeyInfo(be.Uint16(keyField(b, l.Info))),
		KeyLength: be.Uint16(keyField(b, l.KeyLength)),
		Replay:    be.Uint64(keyField(b, l.Replay)),
		Nonce:     Nonce(keyField(b, l.Nonce)),
		IV:        [16]byte(keyField(b, l.IV)),
		RSC:       binary.LittleEndian.Uint64(keyField(b, l.RSC)),
		Reserved:  [8]byte(keyField(b, l.Reserved)),
		MIC:       [16]byte(keyField(b, l.MIC)),
		Data:      data,
	}, nil
}

// Bytes returns the EAPOL packet.
func (f *KeyFrame) Bytes() []byte {
	l := &KeyLayout
	b := newPacket(f.Version, PacketKey, l.DataLength.End()+len(f.Data))
	keyField(b, l.Descriptor)[0] = descriptors[f.Protocol]
	be.PutUint16(keyField(b, l.Info), uint16(f.Info))
	be.PutUint16(keyField(b, l.KeyLength), f.KeyLength)
	be.PutUint64(keyField(b, l.Replay), f.Replay)
	copy(keyField(b, l.Nonce), f.Nonce[:])
	copy(keyField(b, l.IV), f.IV[:])
	binary.LittleEndian.PutUint64(keyField(b, l.RSC), f.RSC)
	copy(keyField(b, l.Reserved), f.Reserved[:])
	copy(keyField(b, l.MIC), f.MIC[:])
	be.PutUint16(keyField(b, l.DataLength), uint16(len(f.Data)))
	copy(b[packetHeaderLen+l.DataLength.End():], f.Data)
	return b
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
