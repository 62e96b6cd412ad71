package nlclient

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// Interface is a wireless interface as it was when looked up. Its methods send
// commands about it.
type Interface struct {
	client  Requester
	Index   uint32
	Wiphy   uint32
	Name    string
	Addr    dot11.MAC
	Type    uint32     // an NL80211_IFTYPE value
	Freq    dot11.Freq // 0 if it is on no channel
	Channel ChannelDef // Freq and its width
	SSID    dot11.SSID
	TxPower dot11.DBm
}

func parseInterface(c Requester, a nlattr.List) Interface {
	return Interface{
		client: c, Index: a.U32(linux.NL80211_ATTR_IFINDEX), Wiphy: a.U32(linux.NL80211_ATTR_WIPHY),
		Name: a.Text(linux.NL80211_ATTR_IFNAME), Addr: a.MAC(linux.NL80211_ATTR_MAC),
		Type: a.U32(linux.NL80211_ATTR_IFTYPE),
		Freq: dot11.Freq(a.U32(linux.NL80211_ATTR_WIPHY_FREQ)), SSID: dot11.SSID(a.Bytes(linux.NL80211_ATTR_SSID)),
		TxPower: fromMBm(a.U32(linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL)), Channel: ParseChannelDef(a),
	}
}

func fromMBm(v uint32) dot11.DBm { return dot11.DBm(int32(v) / 100) }

// Interfaces lists the wireless interfaces, whose commands then go through c.
func Interfaces(c Requester) ([]Interface, error) {
	parts, err := c.Dump(linux.NL80211_CMD_GET_INTERFACE, nil)
	return parseEach(parts, func(part nlattr.List) Interface { return parseInterface(c, part) }), err
}

func parseEach[T any](parts []nlattr.List, parse func(nlattr.List) T) []T {
	values := make([]T, len(parts))
	for n, part := range parts {
		values[n] = parse(part)
	}
	return values
}

// Interface is [FindInterface] through the client.
func (c *Client) Interface(name string) (Interface, error) { return FindInterface(c, name) }

// FindInterface finds an interface by name. It is ENODEV if there is none.
func FindInterface(c Requester, name string) (Interface, error) {
	all, err := Interfaces(c)
	if err != nil {
		return Interface{}, err
	}
	for _, i := range all {
		if i.Name == name {
			return i, nil
		}
	}
	return Interface{}, fmt.Errorf("wireless interface %s: %w", name, linux.ENODEV)
}

// Attrs begins the attributes of a command about the interface.
func (i Interface) Attrs() *nlattr.Builder {
	return nlattr.New().U32(linux.NL80211_ATTR_IFINDEX, i.Index)
}

// Refresh looks the interface up again.
func (i Interface) Refresh() (Interface, error) {
	reply, err := i.client.Get(linux.NL80211_CMD_GET_INTERFACE, i.Attrs())
	if err != nil {
		return i, err
	}
	return parseInterface(i.client, reply), nil
}

// SetType gives the interface another role: an NL80211_IFTYPE value.
func (i Interface) SetType(ifType uint32) error {
	return i.client.Do(linux.NL80211_CMD_SET_INTERFACE, i.Attrs().U32(linux.NL80211_ATTR_IFTYPE, ifType))
}

// SetPowerSave lets a station doze between beacons, or not.
func (i Interface) SetPowerSave(enabled bool) error {
	state := uint32(linux.NL80211_PS_DISABLED)
	if enabled {
		state = linux.NL80211_PS_ENABLED
	}
	return i.client.Do(linux.NL80211_CMD_SET_POWER_SAVE, i.Attrs().U32(linux.NL80211_ATTR_PS_STATE, state))
}

// SetTxPower limits the radio's power.
func (i Interface) SetTxPower(limit dot11.DBm) error {
	return i.client.Do(linux.NL80211_CMD_SET_WIPHY, i.Attrs().
		U32(linux.NL80211_ATTR_WIPHY_TX_POWER_SETTING, linux.NL80211_TX_POWER_LIMITED).
		U32(linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL, uint32(limit*100)))
}

// RegisterFrame has the management frames with that frame control field, whose
// bodies begin with match, sent to this client as NL80211_CMD_FRAME.
func (i Interface) RegisterFrame(frameControl uint16, match []byte) error {
	return i.client.Do(linux.NL80211_CMD_REGISTER_FRAME, i.Attrs().
		U16(linux.NL80211_ATTR_FRAME_TYPE, frameControl).Bytes(linux.NL80211_ATTR_FRAME_MATCH, match))
}

// SendFrame sends a management frame on the current channel. With wantStatus,
// NL80211_CMD_FRAME_TX_STATUS follows in [GroupMLME].
func (i Interface) SendFrame(frame []byte, wantStatus bool) error {
	return i.client.Do(linux.NL80211_CMD_FRAME, i.Attrs().
		Bytes(linux.NL80211_ATTR_FRAME, frame).Flag(linux.NL80211_ATTR_DONT_WAIT_FOR_ACK, !wantStatus))
}

// OwnControlPort adds to ASSOCIATE, CONNECT or START_AP what ties the link to this
// client's socket, and has EAPOL frames sent there as NL80211_CMD_CONTROL_PORT_FRAME.
func OwnControlPort(attrs *nlattr.Builder) *nlattr.Builder {
	return attrs.Flag(linux.NL80211_ATTR_SOCKET_OWNER, true).Flag(linux.NL80211_ATTR_CONTROL_PORT_OVER_NL80211, true).
		U16(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE, linux.ETH_P_PAE)
}

// SendEAPOL sends a packet through the control port, with no status report.
func (i Interface) SendEAPOL(to dot11.MAC, packet []byte, encrypt bool) error {
	return i.client.Do(linux.NL80211_CMD_CONTROL_PORT_FRAME, i.Attrs().
		U16(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE, linux.ETH_P_PAE).MAC(linux.NL80211_ATTR_MAC, to).
		Bytes(linux.NL80211_ATTR_FRAME, packet).Flag(linux.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT, !encrypt).
		Flag(linux.NL80211_ATTR_DONT_WAIT_FOR_ACK, true))
}
