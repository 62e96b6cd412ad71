package emulator_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/rfkill"
	"github.com/wifistack/wifistack/sim"
)

// chaosBench is a Linux machine beside the phone, with hwsim's radios.
type chaosBench struct {
	*emulator.Machine
	hwsim *hwsim.Driver
	// idle is what its kernel held before it had radios.
	idle sim.Holdings
}

// neighbourMishaps bring the kernel's other modes onto the phone's air, and onto its radio.
func (c *chaos) neighbourMishaps() []func() {
	return []func(){c.startNeighbours, c.startNeighbours, c.borrowRadio, c.replayFrames, c.replaceRadio, c.blockRadio}
}

// benchWithRadios makes the machine if need be, and brings it up to two radios.
func (c *chaos) benchWithRadios() *chaosBench {
	if c.bench == nil {
		machine, err := c.AddMachine("bench")
		require.NoError(c.t, err)
		driver, err := machine.LoadHwsim()
		require.NoError(c.t, err)
		c.bench = &chaosBench{machine, driver, machine.Host().Kernel().Holdings()}
	}
	for len(c.bench.hwsim.Radios()) < 2 {
		channels := oneOf(c, 1, 2)
		params := hwsim.Params{Channels: channels, ChannelContexts: channels > 1, P2PDevice: true}
		_, err := c.bench.hwsim.NewRadio(params)
		require.NoError(c.t, err)
	}
	for _, kind := range c.bench.Cfg80211().Wiphys()[0].IfTypes {
		c.drawn.offered["mode "+kind.String()] = true
	}
	return c.bench
}

// startNeighbours puts both radios in one mode on one channel, so that they find each other.
func (c *chaos) startNeighbours() {
	bench, mode, freq := c.benchWithRadios(), oneOf(c, chaosModes...), c.busyChannel()
	for _, radio := range bench.Cfg80211().Wiphys() {
		c.startProgram(bench.Machine, radio.Index, mode, freq)
	}
}

// borrowRadio is root on the phone, with iw.
func (c *chaos) borrowRadio() {
	for _, radio := range c.phone.Cfg80211().Wiphys() {
		c.startProgram(c.phone.Machine, radio.Index, oneOf(c, chaosModes...), c.busyChannel())
	}
}

func (c *chaos) replayFrames() {
	bench := c.benchWithRadios()
	c.startProgram(bench.Machine, bench.Cfg80211().Wiphys()[0].Index, monitorMode, c.busyChannel())
}

// replaceRadio pulls a radio from under its programs.
func (c *chaos) replaceRadio() {
	c.startNeighbours()
	c.pause()
	c.removeRadio(oneOf(c, c.bench.hwsim.Radios()...).ID)
}

// removeRadio is HWSIM_CMD_DEL_RADIO.
func (c *chaos) removeRadio(id hwsim.ID) {
	const hwsimFamily = netlink.FirstFamily + 1 // after nl80211
	c.note("remove radio %d", id)
	p := c.bench.Host().Spawn("hwsim_ctl", 0)
	defer p.Kill()
	socket, err := c.bench.Netlink().Dial(p)
	require.NoError(c.t, err)
	attrs, order := nlattr.New().U32(nlnames.HwsimRadioID, uint32(id)).List(), binary.NativeEndian
	request := order.AppendUint32(nil, uint32(linux.NLMSG_HDRLEN+linux.GENL_HDRLEN+len(attrs)))
	request = order.AppendUint16(request, uint16(hwsimFamily))
	request = order.AppendUint16(request, linux.NLM_F_REQUEST|linux.NLM_F_ACK)
	request = append(order.AppendUint64(request, 0), nlnames.HwsimDelRadio, 1, 0, 0)
	require.NoError(c.t, socket.Send(append(request, attrs...), sim.Forever))
	_, err = socket.Recv(time.Minute)
	require.NoError(c.t, err)
	require.False(c.t, slices.ContainsFunc(c.bench.hwsim.Radios(), func(r hwsim.Radio) bool { return r.ID == id }))
}

// blockRadio is `rfkill block`, and soon `rfkill unblock`. That leaves the interfaces down, so root brings one up.
func (c *chaos) blockRadio() {
	machine := c.phone.Machine
	if c.oneIn(2) {
		c.startNeighbours()
		c.pause()
		machine = c.bench.Machine
	}
	interfaces := machine.Cfg80211().Interfaces()
	if len(interfaces) == 0 {
		return
	}
	info := oneOf(c, interfaces...)
	control, err := machine.Cfg80211().Control(info.ID)
	require.NoError(c.t, err)
	radio := control.(interface{ Switch() *rfkill.Switch }).Switch()
	c.note("rfkill on %s", machine.Name())
	radio.SetBlocked(true)
	c.pause()
	radio.SetBlocked(false)
	for _, was := range interfaces {
		if device := machine.Interfaces().ByName(was.Name); device != nil && was.Up {
			c.note("  %s up: %v", was.Name, device.SetUp(true))
		}
	}
}

// dismissNeighbours also checks that they leave nothing in their kernel.
func (c *chaos) dismissNeighbours() {
	for _, p := range c.programs {
		p.Kill()
	}
	if c.bench == nil {
		return
	}
	c.Sleep(time.Second)
	for _, radio := range c.bench.hwsim.Radios() {
		c.removeRadio(radio.ID)
	}
	c.eventually("the neighbours' end", time.Minute, func() error {
		held := c.bench.Host().Kernel().Holdings()
		if held.Timers > c.bench.idle.Timers || len(held.Tasks) > len(c.bench.idle.Tasks) || held.Sockets > 0 {
			return fmt.Errorf("their kernel holds %+v, up from %+v", held, c.bench.idle)
		}
		return nil
	})
}
