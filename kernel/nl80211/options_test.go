package nl80211_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/kernel/nl80211/nl80211test"
	"github.com/wifistack/wifistack/sim/simtest"
)

// spy is the fake core with a control that keeps what the newer handlers pass down.
type spy struct {
	*nl80211test.Core
	control spyControl
}

func (s *spy) Control(id cfg80211.WdevID) (control cfg80211.Control, err error) {
	s.control.Control, err = s.Core.Control(id)
	return &s.control, err
}

type spyControl struct {
	cfg80211.Control
	got any
}

func (c *spyControl) keep(value any) error {
	c.got = value
	return nil
}

func (c *spyControl) StartCAC(channel cfg80211.ChannelDef) error         { return c.keep(channel) }
func (c *spyControl) ReportRadar(channel cfg80211.ChannelDef) error      { return c.keep(channel.Freq) }
func (c *spyControl) SwitchChannel(request cfg80211.ChannelSwitch) error { return c.keep(request) }
func (c *spyControl) SetRates(masks []cfg80211.RateMask) error           { return c.keep(masks) }
func (c *spyControl) SetQoSMap(qosMap *cfg80211.QoSMap) error            { return c.keep(qosMap) }
func (c *spyControl) SetNoAck(classes uint16) error                      { return c.keep(classes) }
func (c *spyControl) SetMulticastToUnicast(enabled bool) error           { return c.keep(enabled) }
func (c *spyControl) SetFourAddress(enabled bool) error                  { return c.keep(enabled) }
func (c *spyControl) AddStream(stream cfg80211.Stream) error             { return c.keep(stream) }
func (c *spyControl) DelStream(id uint8) error                           { return c.keep(id) }
func (c *spyControl) ChooseKey(choice cfg80211.KeyChoice) error          { return c.keep(choice) }
func (c *spyControl) ChangeBSS(params cfg80211.BSSParams) error          { return c.keep(params) }
func (c *spyControl) ChangeStation(params cfg80211.StationParams) error  { return c.keep(params) }

func (c *spyControl) Associate(_ cfg80211.Target, r cfg80211.AssocRequest, _ cfg80211.Port, _ cfg80211.Owner) error {
	return c.keep(r.JoinOptions)
}

// newSpy returns a function that plays a table's row about wlan0, an access point.
func newSpy(t *testing.T) (*spy, func(line string) string) {
	host, ns := simtest.NewHost(t), new(netdev.Namespace)
	s, bus := &spy{Core: nl80211test.NewCore(host.Kernel(), ns)}, netlink.New(host.Kernel(), ns)
	require.NoError(t, nl80211.Register(bus, s))
	s.Devices[0].State.Type, s.Devices[0].State.Beaconing = cfg80211.AP, true
	p, macros := player{kernel: emulated{program: newProgram(t, host, bus)}}, map[string]string{}
	readRows(t, "common.inc", macros)
	return s, func(line string) string { return p.play(parseRows(t, "the test", line, macros)[0]) }
}

func TestOptionsReachTheLayerBelow(t *testing.T) {
	s, play := newSpy(t)
	peer, yes, no := dot11.MAC{2, 0, 0, 0, 0, 0}, new(true), new(false)
	for line, want := range map[string]any{
		"RADAR_DETECT $vht160": cfg80211.ChannelDef{Freq: 5180, HT: true, Width: dot11.Width160, Center1: 5250},
		"RADAR_DETECT WIPHY_FREQ=5280 WIPHY_CHANNEL_TYPE=2": cfg80211.ChannelDef{
			Freq: 5280, HT: true, Width: dot11.Width40, Center1: 5270,
		},
		"NOTIFY_RADAR WIPHY_FREQ=5260": dot11.Freq(5260),
		"CHANNEL_SWITCH WIPHY_FREQ=2412 CH_SWITCH_COUNT=3 CH_SWITCH_BLOCK_TX BEACON_TAIL=xdd00 " +
			"CSA_IES{ BEACON_TAIL=x2503010103 CNTDWN_OFFS_BEACON=x0400 }": cfg80211.ChannelSwitch{
			Channel: cfg80211.ChannelDef{Freq: 2412}, Count: 3, Quiet: true, CountOffsets: []uint16{4},
			During: cfg80211.Beacon{Tail: []byte{37, 3, 1, 1, 3}}, After: cfg80211.Beacon{Tail: []byte{221, 0}},
		},
		"SET_TX_BITRATE_MASK TX_RATES{ 1{ legacy.1=x8c6c ht.2=x07 vht.3=x0300+z14 gi.4=2 } }": []cfg80211.RateMask{{
			Band: dot11.Band5GHz, Legacy: []cfg80211.Rate{60, 540}, HT: []uint8{7},
			VHT: []uint16{3, 0, 0, 0, 0, 0, 0, 0}, ShortGI: no,
		}},
		"SET_QOS_MAP QOS_MAP=x2e06:0007+z14": &cfg80211.QoSMap{
			Exceptions: [][2]uint8{{46, 6}}, Ranges: [8][2]uint8{{0, 7}},
		},
		"SET_QOS_MAP":                  (*cfg80211.QoSMap)(nil),
		"SET_NOACK_MAP NOACK_MAP=0x81": uint16(0x81),
		"SET_MULTICAST_TO_UNICAST MULTICAST_TO_UNICAST_ENABLED": true,
		"ADD_TX_TS MAC=$sta TSID=2 USER_PRIO=6 ADMITTED_TIME=1000": cfg80211.Stream{
			ID: 2, Priority: 6, Admitted: 32 * time.Millisecond,
		},
		"DEL_TX_TS MAC=$sta TSID=2": uint8(2),
		"SET_KEY MAC=$sta KEY{ index.2=1 mode.9=2 }": cfg80211.KeyChoice{
			KeyID: cfg80211.KeyID{Index: 1, Peer: peer}, Multicast: true,
		},
		"SET_KEY KEY_IDX=2 KEY_DEFAULT KEY_DEFAULT_TYPES{ unicast.1 }": cfg80211.KeyChoice{
			KeyID: cfg80211.KeyID{Index: 2}, Unicast: true,
		},
		"SET_BSS BSS_CTS_PROT=1 BSS_SHORT_SLOT_TIME=0 BSS_BASIC_RATES=x0204": cfg80211.BSSParams{
			CTSProtection: yes, ShortSlotTime: no, BasicRates: &[]cfg80211.Rate{10, 20},
		},
		"SET_STATION MAC=$sta STA_FLAGS2=0x4a+0x02 OPMODE_NOTIF=0x11 STA_VLAN=@wlan0": cfg80211.StationParams{
			Addr: peer, Mask: cfg80211.Authorized | cfg80211.WME, Set: cfg80211.Authorized,
			OperatingMode: new(uint8(0x11)), VLAN: s.Devices[0].State.ID,
		},
		"ASSOCIATE $lab DISABLE_VHT USE_RRM FILS_KEK=x07 FILS_NONCES=z32": cfg80211.JoinOptions{
			NoVHT: true, RRM: true, FILSKey: []byte{7}, FILSNonces: make([]byte, 32),
		},
	} {
		s.control.got = nil
		assert.Equal(t, "ok", play("ok wlan0 "+line), line)
		assert.Equal(t, want, s.control.got, line)
	}
}

// These are the events that no table can cause.
func TestRareEventsAreAnnounced(t *testing.T) {
	s, play := newSpy(t)
	peer := dot11.MAC{2, 0, 0, 0, 0, 0}
	for line, event := range map[string]cfg80211.Event{
		"MICHAEL_MIC_FAILURE MAC=$sta KEY_TYPE=1 KEY_IDX=2 KEY_SEQ=x0201+z4": cfg80211.MichaelFailure{
			Peer: peer, Index: 2, Pairwise: true, Sequence: 0x0102,
		},
		"NOTIFY_CQM MAC=$sta CQM{ lost.4=x32+z3 }": cfg80211.PacketsLost{Peer: peer, Count: 50},
		"STA_OPMODE_CHANGED MAC=$sta SMPS_MODE=2 CHANNEL_WIDTH=2 NSS=x01": cfg80211.OpModeChanged{
			Peer: peer, Width: new(dot11.Width40), Streams: 1, SMPS: new(cfg80211.SMPSDynamic),
		},
		"UNEXPECTED_4ADDR_FRAME MAC=$sta": cfg80211.SpuriousFrame{Peer: peer, FourAddress: true},
		"UNEXPECTED_FRAME MAC=$sta":       cfg80211.SpuriousFrame{Peer: peer},
		"UNPROT_BEACON FRAME=x80":         cfg80211.MLMEFrame{Step: cfg80211.UnprotectedBeacon, Frame: []byte{0x80}},
		"REG_BEACON_HINT FREQ_BEFORE{ freq.1=5180 no_ir.3 } FREQ_AFTER{ power.6=2000 }": cfg80211.BeaconHint{
			Before: cfg80211.Channel{Freq: 5180, Flags: cfg80211.NoIR},
			After:  cfg80211.Channel{Freq: 5180, MaxPower: 20},
		},
		"RADAR_DETECT RADAR_EVENT=1 $vht80 CHANNEL_WIDTH=4 CENTER_FREQ2=5530": cfg80211.RadarEvent{
			Kind: cfg80211.CACFinished,
			Channel: cfg80211.ChannelDef{
				Freq: 5180, HT: true, Width: dot11.Width80Plus80, Center1: 5210, Center2: 5530,
			},
		},
		"RADAR_DETECT RADAR_EVENT=3 WIPHY_FREQ=5260 CHANNEL_WIDTH=0": cfg80211.RadarEvent{
			Kind: cfg80211.NOPFinished, Channel: cfg80211.ChannelDef{Freq: 5260},
		},
	} {
		s.Devices[0].Emit(0, event)
		assert.Equal(t, "event", play("event wlan0 "+line), strings.Fields(line)[0])
	}
}
