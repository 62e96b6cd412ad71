package emulator_test

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// chaosMode is a type of interface, and what a program does with it.
type chaosMode struct {
	kind cfg80211.IfType
	use  func(*radioProgram) error
}

var (
	monitorMode = chaosMode{cfg80211.Monitor, (*radioProgram).replay}
	chaosModes  = []chaosMode{
		{cfg80211.Station, (*radioProgram).connect}, {cfg80211.P2PClient, (*radioProgram).connect},
		{cfg80211.AP, (*radioProgram).beacon}, {cfg80211.P2PGO, (*radioProgram).beacon},
		{cfg80211.P2PDevice, (*radioProgram).discover}, {cfg80211.AdHoc, (*radioProgram).joinAdHoc},
		{cfg80211.MeshPoint, (*radioProgram).joinMesh}, {cfg80211.OCB, (*radioProgram).joinOCB}, monitorMode,
	}
)

// decoySSID is that of a saved network, so that the phone has to tell the two apart.
const decoySSID = "HomeNet"

// radioProgram uses an interface of its own, which goes when it dies.
type radioProgram struct {
	*nlclient.Client
	c      *chaos
	proc   *sim.Process
	freq   dot11.Freq
	wdev   uint64
	addr   dot11.MAC
	device *netdev.Device // nil for a P2P device
}

// busyChannel is the phone's, if it has one that a neighbour may use.
func (c *chaos) busyChannel() dot11.Freq {
	router, err := c.Router(c.phone.Status().AccessPoint)
	if err != nil || c.oneIn(4) || router.Channel().Primary > 5240 {
		return oneOf[dot11.Freq](c, 2412, 2437, 2462)
	}
	return router.Channel().Primary
}

func (c *chaos) startProgram(machine *emulator.Machine, radio cfg80211.WiphyIndex, mode chaosMode, freq dot11.Freq) {
	p := &radioProgram{c: c, proc: machine.Host().Spawn("iw", 0), freq: freq}
	name, life := fmt.Sprint("iw", len(c.programs)), oneOf(c, time.Second, 10*time.Second, 30*time.Second)
	c.programs = append(c.programs, p.proc)
	c.note("%s of %s is a %s on %d for %s", name, machine.Name(), mode.kind, freq, life)
	p.proc.AfterFunc(life, p.proc.Kill)
	p.proc.Go("main", func() {
		err := p.addInterface(machine, radio, name, mode.kind)
		if err == nil {
			err = mode.use(p)
		}
		c.note("  %s: %v", name, err)
		if err == nil {
			c.drawn.names["mode "+mode.kind.String()] = true
		}
	})
}

func (p *radioProgram) addInterface(
	machine *emulator.Machine, radio cfg80211.WiphyIndex, name string, kind cfg80211.IfType,
) (err error) {
	p.Client, err = nlclient.Open(p.proc, machine.Netlink().Dial)
	if err != nil {
		return err
	}
	if machine != p.c.phone.Machine {
		_ = p.SetCountry(p.c.desc.Country) // without it, 5 GHz is refused
	}
	reply, err := p.Get(linux.NL80211_CMD_NEW_INTERFACE, nlattr.New().U32(linux.NL80211_ATTR_WIPHY, uint32(radio)).
		Bytes(linux.NL80211_ATTR_IFNAME, []byte(name+"\x00")).U32(linux.NL80211_ATTR_IFTYPE, uint32(kind)).
		Bytes(linux.NL80211_ATTR_SOCKET_OWNER, nil))
	if err != nil {
		return err
	}
	p.wdev, p.addr = reply.U64(linux.NL80211_ATTR_WDEV), reply.MAC(linux.NL80211_ATTR_MAC)
	if kind == cfg80211.P2PDevice {
		return p.Do(linux.NL80211_CMD_START_P2P_DEVICE, p.about())
	}
	p.device = machine.Interfaces().ByName(name)
	if p.device == nil {
		return linux.ENODEV
	}
	return p.device.SetUp(true)
}

func (p *radioProgram) about() *nlattr.Builder {
	return nlattr.New().U64(linux.NL80211_ATTR_WDEV, p.wdev)
}

func (p *radioProgram) tuned() *nlattr.Builder {
	return p.about().U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(p.freq))
}

// start gives a command, and then sends a packet to all each second.
func (p *radioProgram) start(command uint8, attrs *nlattr.Builder) error {
	err := p.Do(command, attrs)
	if err != nil {
		return err
	}
	packet := frame.Ethernet{
		Destination: dot11.Broadcast(), Source: p.addr, Type: frame.EtherTypeIPv4, Payload: make([]byte, 28),
	}
	p.proc.Go("chatter", func() {
		for {
			p.proc.Sleep(time.Second)
			_ = p.device.Transmit(packet.Append(nil)) // it may be down
		}
	})
	return nil
}

func (p *radioProgram) connect() error {
	return p.start(linux.NL80211_CMD_CONNECT, p.tuned().Bytes(linux.NL80211_ATTR_SSID, []byte(decoySSID)))
}

func (p *radioProgram) joinAdHoc() error {
	return p.start(linux.NL80211_CMD_JOIN_IBSS, p.tuned().Bytes(linux.NL80211_ATTR_SSID, []byte(decoySSID)).
		Bytes(linux.NL80211_ATTR_FREQ_FIXED, nil).MAC(linux.NL80211_ATTR_MAC, dot11.MAC{2, 0x11, 0x22, 0x33, 0x44, 0x55}))
}

func (p *radioProgram) joinMesh() error {
	return p.start(linux.NL80211_CMD_JOIN_MESH, p.tuned().Bytes(linux.NL80211_ATTR_MESH_ID, []byte(decoySSID)))
}

func (p *radioProgram) joinOCB() error { return p.start(linux.NL80211_CMD_JOIN_OCB, p.tuned()) }

// beacon runs an open network that answers nobody.
func (p *radioProgram) beacon() error {
	const timeAndInterval, ess, rates = "\x00\x00\x00\x00\x00\x00\x00\x00\x64\x00", "\x01\x00", "\x01\x02\x8c\x98"
	head := frame.Management(frame.KindBeacon, dot11.Broadcast(), p.addr, p.addr).Append(nil)
	head = append(head, timeAndInterval+ess+"\x00\x07"+decoySSID+rates...)
	return p.start(linux.NL80211_CMD_START_AP, p.tuned().Bytes(linux.NL80211_ATTR_SSID, []byte(decoySSID)).
		Bytes(linux.NL80211_ATTR_BEACON_HEAD, head).U32(linux.NL80211_ATTR_BEACON_INTERVAL, 100).
		U32(linux.NL80211_ATTR_DTIM_PERIOD, 2))
}

// discover listens on a channel, and sends the phone a GAS request there.
func (p *radioProgram) discover() error {
	const gasRequest = "\x04\x0a\x01\x6c\x02\x00\x00\x00\x00"
	_, err := p.Get(linux.NL80211_CMD_REMAIN_ON_CHANNEL, p.tuned().U32(linux.NL80211_ATTR_DURATION, 500))
	to := dot11.Broadcast()
	if wlan0 := p.c.phone.Interfaces().ByName("wlan0"); wlan0 != nil {
		to = wlan0.Addr()
	}
	request := append(frame.Management(frame.KindAction, to, p.addr, dot11.Broadcast()).Append(nil), gasRequest...)
	_, sendErr := p.Get(linux.NL80211_CMD_FRAME, p.tuned().Bytes(linux.NL80211_ATTR_FRAME, request).
		Bytes(linux.NL80211_ATTR_OFFCHANNEL_TX_OK, nil).U32(linux.NL80211_ATTR_DURATION, 100))
	return errors.Join(err, sendErr)
}

// replay injects the last frame of each kind that was on its channel. A beacon may gain a channel switch.
func (p *radioProgram) replay() error {
	const radiotap = "\x00\x00\x08\x00\x00\x00\x00\x00"
	_ = p.Do(linux.NL80211_CMD_SET_CHANNEL, p.tuned()) // a radio that is in use stays where it is
	heard := map[air.Kind][]byte{}
	stop := p.c.Air().Tap(func(t air.Transmission) {
		if t.Freq == p.freq {
			heard[t.Kind()] = slices.Clone(t.Bytes)
		}
	})
	defer stop()
	p.proc.Sleep(oneOf(p.c, 200*time.Millisecond, 5*time.Second))
	if beacon := heard[air.Beacon]; beacon != nil && p.c.oneIn(2) {
		const channelSwitch = 37
		heard[air.Beacon] = append(beacon, channelSwitch, 3, oneOf[byte](p.c, 0, 1), oneOf[byte](p.c, 3, 48, 200), 2)
	}
	var err error
	for _, kind := range air.Kinds() {
		if heard[kind] != nil {
			err = errors.Join(err, p.device.Transmit(append([]byte(radiotap), heard[kind]...)))
		}
	}
	return err
}
