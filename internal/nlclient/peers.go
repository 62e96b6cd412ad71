package nlclient

import (
	"encoding/binary"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/phy"
)

// Station is the kernel's account of a peer.
type Station struct {
	Addr                 dot11.MAC
	Connected, Inactive  time.Duration
	Signal               dot11.DBm
	SignalAvg            dot11.DBm // 0 if the driver keeps none
	BeaconSignalAvg      dot11.DBm // likewise
	TxRate, RxRate       phy.Rate
	RxBytes, TxBytes     uint64
	RxPackets, TxPackets uint32
	TxRetries, TxFailed  uint32
}

func parseStation(part nlattr.List) Station {
	a := part.Nested(linux.NL80211_ATTR_STA_INFO)
	rate := func(attr uint16) phy.Rate { return parseRate(a.Nested(attr)) }
	return Station{
		Addr:            part.MAC(linux.NL80211_ATTR_MAC),
		Connected:       time.Duration(a.U32(linux.NL80211_STA_INFO_CONNECTED_TIME)) * time.Second,
		Inactive:        time.Duration(a.U32(linux.NL80211_STA_INFO_INACTIVE_TIME)) * time.Millisecond,
		Signal:          dot11.DBm(int8(a.U8(linux.NL80211_STA_INFO_SIGNAL))),
		SignalAvg:       dot11.DBm(int8(a.U8(linux.NL80211_STA_INFO_SIGNAL_AVG))),
		BeaconSignalAvg: dot11.DBm(int8(a.U8(linux.NL80211_STA_INFO_BEACON_SIGNAL_AVG))),
		TxRate:          rate(linux.NL80211_STA_INFO_TX_BITRATE), RxRate: rate(linux.NL80211_STA_INFO_RX_BITRATE),
		RxBytes: a.U64(linux.NL80211_STA_INFO_RX_BYTES64), TxBytes: a.U64(linux.NL80211_STA_INFO_TX_BYTES64),
		RxPackets: a.U32(linux.NL80211_STA_INFO_RX_PACKETS), TxPackets: a.U32(linux.NL80211_STA_INFO_TX_PACKETS),
		TxRetries: a.U32(linux.NL80211_STA_INFO_TX_RETRIES), TxFailed: a.U32(linux.NL80211_STA_INFO_TX_FAILED),
	}
}

// Station describes one peer. It is ENOENT for a stranger.
func (i Interface) Station(peer dot11.MAC) (Station, error) {
	reply, err := i.client.Get(linux.NL80211_CMD_GET_STATION, i.Attrs().MAC(linux.NL80211_ATTR_MAC, peer))
	return parseStation(reply), err
}

// Stations describes every peer.
func (i Interface) Stations() ([]Station, error) {
	parts, err := i.client.Dump(linux.NL80211_CMD_GET_STATION, i.Attrs())
	return parseEach(parts, parseStation), err
}

// Authorize opens or closes a peer's port to data.
func (i Interface) Authorize(peer dot11.MAC, authorized bool) error {
	const mask = 1 << linux.NL80211_STA_FLAG_AUTHORIZED
	var set uint32
	if authorized {
		set = mask
	}
	attrs := i.Attrs().MAC(linux.NL80211_ATTR_MAC, peer)
	return i.client.Do(linux.NL80211_CMD_SET_STATION, nlattr.Array(attrs, linux.NL80211_ATTR_STA_FLAGS2, mask, set))
}

// Key is a key to install.
type Key struct {
	Peer     dot11.MAC // zero for a group key
	Index    uint8
	Cipher   dot11.Cipher
	Data     []byte
	Sequence uint64 // the last packet number already received
}

// withKey adds a key's slot to a command, and what fill says of the key.
func withKey(b *nlattr.Builder, index uint8, fill func(*nlattr.Builder)) *nlattr.Builder {
	return b.Nest(linux.NL80211_ATTR_KEY|linux.NLA_F_NESTED, func() { fill(b.U8(linux.NL80211_KEY_IDX, index)) })
}

func (i Interface) keyAttrs(peer dot11.MAC, index uint8, fill func(*nlattr.Builder)) *nlattr.Builder {
	b := i.Attrs()
	if !peer.IsZero() {
		b.MAC(linux.NL80211_ATTR_MAC, peer)
	}
	return withKey(b, index, fill)
}

// describe leaves out the sequence of a WEP key, which the kernel would refuse.
func (k Key) describe(b *nlattr.Builder) {
	const sequenceLen = 6
	b.Bytes(linux.NL80211_KEY_DATA, k.Data).U32(linux.NL80211_KEY_CIPHER, uint32(k.Cipher))
	if !crypt.IsWEP(k.Cipher) {
		b.Bytes(linux.NL80211_KEY_SEQ, binary.LittleEndian.AppendUint64(nil, k.Sequence)[:sequenceLen])
	}
}

// AddTo adds a WEP key to the attributes of AUTHENTICATE.
func (k Key) AddTo(b *nlattr.Builder) { withKey(b, k.Index, k.describe) }

// NewKey installs a key.
func (i Interface) NewKey(key Key) error {
	return i.client.Do(linux.NL80211_CMD_NEW_KEY, i.keyAttrs(key.Peer, key.Index, key.describe))
}

// DelKey removes a key. peer is zero for a group key.
func (i Interface) DelKey(peer dot11.MAC, index uint8) error {
	return i.client.Do(linux.NL80211_CMD_DEL_KEY, i.keyAttrs(peer, index, func(*nlattr.Builder) {}))
}

// SetDefaultKey picks the group key to send with: 0 to 3 for data, 4 or 5 for management frames.
func (i Interface) SetDefaultKey(index uint8) error {
	return i.client.Do(linux.NL80211_CMD_SET_KEY, i.keyAttrs(dot11.MAC{}, index, func(b *nlattr.Builder) {
		b.Flag(linux.NL80211_KEY_DEFAULT, index < 4).Flag(linux.NL80211_KEY_DEFAULT_MGMT, index >= 4)
	}))
}

// KeySequence returns the last packet number sent under a group key.
func (i Interface) KeySequence(index uint8) (uint64, error) {
	reply, err := i.client.Get(linux.NL80211_CMD_GET_KEY, i.Attrs().U8(linux.NL80211_ATTR_KEY_IDX, index))
	var sequence [8]byte
	copy(sequence[:], reply.Bytes(linux.NL80211_ATTR_KEY_SEQ))
	return binary.LittleEndian.Uint64(sequence[:]), err
}
