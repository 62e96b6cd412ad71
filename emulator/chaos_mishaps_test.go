package emulator_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// mishaps are the requests and faults of every profile. Any request may be refused, which is no failure.
func (c *chaos) mishaps() []func() {
	return slices.Concat([]func(){
		c.query, c.join, c.join, c.leave, c.toggle, c.changeSetting, c.editSpare,
		c.typeCommand, c.typeCommand, c.typeSelection, c.typeNetwork, c.inspect, c.handle, c.record,
		c.kill, c.kill, c.freeze, c.breakDriver, c.hangCommand, c.spoilFrames, c.spoilFrames, c.refuse, c.refuse,
	}, c.routerMishaps(), c.networkMishaps(), c.neighbourMishaps())
}

// call makes a request on a thread of its own, as the other side may be frozen.
func (c *chaos) call(name string, request func(*manager.Manager) error) {
	c.callFrom(c.Manager, name, request)
}

func (c *chaos) callFrom(m *manager.Manager, name string, request func(*manager.Manager) error) {
	c.note("%s", name)
	m.Context().Process().Go("request", func() {
		if err := request(m); err != nil {
			c.note("  %s: %v", name, err)
		}
	})
}

func (c *chaos) query() {
	switch c.random.IntN(3) {
	case 0:
		c.call("StartScan", (*manager.Manager).StartScan)
	case 1:
		c.call("Scan", func(m *manager.Manager) error { _, err := m.Scan(10 * time.Second); return err })
	default:
		c.call("PacketCounts", func(m *manager.Manager) error {
			_, err := m.PacketCounts()
			return errors.Join(err, m.PingSupplicant())
		})
	}
}

func (c *chaos) join() {
	switch id := wifi.NetworkID(c.random.IntN(5)); id {
	case 3:
		c.call("Reconnect", (*manager.Manager).Reconnect)
	case 4:
		c.call("Reassociate", (*manager.Manager).Reassociate)
	default:
		c.call(fmt.Sprint("Connect ", id), func(m *manager.Manager) error { return m.Connect(id) })
	}
}

func (c *chaos) leave() {
	if c.disconnected = true; c.oneIn(2) {
		c.call("Disconnect", (*manager.Manager).Disconnect)
	} else {
		c.typeIn("DISCONNECT")
	}
}

func (c *chaos) toggle() {
	on := !c.oneIn(3)
	c.switchedOff = c.switchedOff || !on
	c.call(fmt.Sprint("SetWifiEnabled ", on), func(m *manager.Manager) error { return m.SetWifiEnabled(on) })
}

func (c *chaos) hotspot() {
	config := wifi.APConfiguration{
		SSID: guestNetwork.SSID, Security: oneOf(c, dot11.WPA2, dot11.WPA2WPA3), Passphrase: guestNetwork.Passphrase,
		Channel: oneOf[dot11.Channel](c, 1, 6, 13, 36, 60),
	}
	on := c.oneIn(2)
	c.switchedOff = c.switchedOff || on
	c.call(fmt.Sprint("SetWifiApEnabled ", on, config.Channel), func(m *manager.Manager) error { return m.SetWifiApEnabled(&config, on) })
}

func (c *chaos) changeSetting() {
	if c.oneIn(2) {
		country := oneOf(c, chaosCountries...)
		c.travelled = true
		c.call("SetCountryCode "+string(country), func(m *manager.Manager) error { return m.SetCountryCode(country) })
		return
	}
	on := c.oneIn(2)
	c.call(fmt.Sprint("SetScanAlwaysAvailable ", on), func(m *manager.Manager) error { return m.SetScanAlwaysAvailable(on) })
}

// spareNetwork comes and goes. No router offers it.
var spareNetwork = wifi.Configuration{SSID: "Spare", Security: dot11.WPA2, Passphrase: "not-in-range"}

func (c *chaos) editSpare() {
	if c.editing {
		return
	}
	c.editing = true
	verb := oneOf(c, "save", "add", "disable", "remove")
	c.call(verb+" Spare", func(m *manager.Manager) error {
		defer func() { c.editing = false }()
		list, err := m.ConfiguredNetworks()
		switch at := slices.IndexFunc(list, func(n wifi.Configuration) bool { return n.SSID == spareNetwork.SSID }); {
		case err != nil:
			return err
		case verb == "save":
			_, err = m.Save(spareNetwork)
		case verb == "add":
			_, err = m.AddNetwork(spareNetwork)
		case at < 0:
			return nil
		case verb == "disable":
			return m.DisableNetwork(list[at].ID)
		default:
			err = m.RemoveNetwork(list[at].ID)
		}
		if c.spare = nil; err == nil {
			c.spare = new(verb != "remove")
		}
		return err
	})
}

// editSaved changes a network in a way that leaves it fit to join.
func (c *chaos) editSaved() {
	id := c.random.IntN(len(c.saved))
	config := c.configurationOf(c.saved[id])
	config.ID, config.Priority, config.Metered = wifi.NetworkID(id), c.random.Int32N(3), c.oneIn(2)
	c.call(fmt.Sprint("UpdateNetwork ", id), func(m *manager.Manager) error { return m.UpdateNetwork(config) })
}

// ask sends commands from a process as wpa_cli does, and returns the last reply.
// %s stands for the reply to ADD_NETWORK.
func ask(p *sim.Process, commands ...string) (reply string, err error) {
	defer p.Kill()
	client, err := ctrl.Open(p, hal.SocketDir+"/wlan0", nil)
	if err != nil {
		return "", err
	}
	var id string
	for _, command := range commands {
		if reply, err = client.Request(strings.ReplaceAll(command, "%s", id)); err != nil || reply == ctrl.Fail {
			return "", errors.Join(err, errors.New(command+" failed"))
		}
		if command == "ADD_NETWORK" {
			id = strings.TrimSpace(reply)
		}
	}
	return reply, nil
}

func (c *chaos) wpaCLI(commands ...string) error {
	_, err := ask(c.phone.Host().Spawn("wpa_cli", 0), commands...)
	return err
}

func (c *chaos) typeIn(commands ...string) {
	c.note("wpa_cli %q", commands)
	p := c.phone.Host().Spawn("wpa_cli", 0)
	p.Go("main", func() { _, _ = ask(p, commands...) })
}

func (c *chaos) typeCommand() {
	command := oneOf(c, "SAVE_CONFIG", "SAVE_CONFIG", "SAVE_CONFIG", "RECONFIGURE", "SCAN", "ABORT_SCAN", "BSS_FLUSH 0", "PMKSA_FLUSH",
		"REASSOCIATE", "RECONNECT", "ENABLE_NETWORK all", "TERMINATE", "DRIVER STOP", "DRIVER START",
		"ROAM "+oneOf(c, c.Routers()...).AccessPoint().BSSID.String())
	// The framework cannot tell the disconnection that this causes from one that was asked for.
	c.disconnected = c.disconnected || command == "RECONFIGURE"
	c.typeIn(command)
}

func (c *chaos) typeSelection() {
	c.disabled, c.disconnected = true, true
	c.typeIn(fmt.Sprint(oneOf(c, "SELECT_NETWORK ", "DISABLE_NETWORK "), c.random.IntN(len(c.saved))))
}

func (c *chaos) typeNetwork() {
	c.typeIn("ADD_NETWORK", `SET_NETWORK %s ssid "Typed"`, "SET_NETWORK %s key_mgmt NONE", "ENABLE_NETWORK %s", oneOf(c, "SAVE_CONFIG", "REMOVE_NETWORK %s"))
}

func (c *chaos) handle() {
	c.apply(worldfile.Screen{On: c.oneIn(2), Device: oneOf(c, c.phone, oneOf(c, c.Phones()...)).Name()})
	c.apply(oneOf[worldfile.Control](c, worldfile.Plug{Device: "phone"}, worldfile.Unplug{Device: "phone"}))
}

// inspect has every layer describe itself, in whatever state it is.
func (c *chaos) inspect() {
	c.apply(worldfile.List{})
	c.shell(oneOf(c, c.Phones()...), oneOf(c, "dumpsys", "cmd wifi status", "cmd wifi list-scan-results",
		"cmd wifi list-networks", "wpa_cli signal_poll", "wpa_cli scan_results"))
}

func (c *chaos) shell(phone *emulator.Phone, command string) {
	c.drawn.step(worldfile.Shell{Command: command, Device: phone.Name()})
	c.aside(phone.Name()+": "+command, func() error {
		_, err := shell.Run(phone, command)
		return err
	})
}

// record has the world write files. They go with its folder.
func (c *chaos) record() {
	if c.recorded {
		return
	}
	c.apply(worldfile.StartCapture{File: filepath.Join(c.Dir(), "chaos.pcapng")})
	c.apply(worldfile.WriteCertificates{Dir: filepath.Join(c.Dir(), "certificates")})
	c.pause()
	c.apply(worldfile.StopCapture{})
}

var chaosDaemons = []string{
	"wifi_hal", "wificond", "wpa_supplicant", "hostapd", "netd", "healthd", "system_server", "servicemanager",
}

// victim is any daemon of any device, and most often one of the phone's.
func (c *chaos) victim() *sim.Process {
	host := c.phone.Host()
	if c.oneIn(4) {
		host = oneOf(c, c.machines()...).Host()
	}
	running := slices.DeleteFunc(host.Processes(), func(p *sim.Process) bool {
		return !slices.Contains(chaosDaemons, p.Name())
	})
	if len(running) == 0 {
		return nil
	}
	return oneOf(c, running...)
}

func (c *chaos) kill() {
	if p := c.victim(); p != nil {
		c.apply(worldfile.Kill{Device: p.Host().Name(), Process: worldfile.Process(p.Name())})
	}
}

func (c *chaos) freeze() {
	if p := c.victim(); p != nil {
		pause := oneOf(c, 50*time.Millisecond, 2*time.Second, 12*time.Second, time.Minute)
		c.note("stop %s of %s for %s", p.Name(), p.Host().Name(), pause)
		p.Stop()
		p.AfterFunc(pause, p.Continue)
	}
}

func (c *chaos) rule() worldfile.Rule {
	return worldfile.Rule{Times: oneOf(c, 0, 1, 3), Probability: oneOf(c, 0.2, 0.5, 1), For: oneOf(c, 5*time.Second, 30*time.Second, time.Minute)}
}

func (c *chaos) breakDriver() {
	device := oneOf(c, "", "phone", "home")
	c.apply(oneOf[worldfile.Fault](c, worldfile.HangDriver{Device: device}, worldfile.HangDriver{Device: device},
		worldfile.FailDriverLoad{Device: device, Rule: c.rule()}))
}

func (c *chaos) hangCommand() {
	hang := worldfile.HangCommand{Device: "phone", Rule: worldfile.Rule{Times: 1, Probability: 0.1}}
	if c.oneIn(3) {
		hang.Command, hang.Rule = oneOf(c, "SCAN", "SIGNAL_POLL", "SELECT_NETWORK", "DISCONNECT"), c.rule()
	}
	c.apply(hang)
}

func (c *chaos) spoilFrames() {
	var frames worldfile.Frames
	if !c.oneIn(3) {
		frames.Kind = oneOf(c, air.Kinds()...)
	}
	if c.oneIn(3) {
		frames.From, frames.To = "phone", oneOf(c, "home", "office")
	}
	if c.oneIn(2) {
		frames.From, frames.To = frames.To, frames.From
	}
	rule, delay := c.rule(), oneOf(c, 3*time.Millisecond, 150*time.Millisecond, 2*time.Second)
	c.apply(oneOf[worldfile.Fault](c,
		worldfile.DropFrames{Frames: frames, Rule: rule}, worldfile.CorruptFrames{Frames: frames, Rule: rule},
		worldfile.DelayFrames{Frames: frames, Rule: rule, By: delay}))
}

// refuse fails a random share of all nl80211 commands, so that none is left out.
func (c *chaos) refuse() {
	device, errno, rule := "phone", oneOf(c, linux.EIO, linux.EBUSY, linux.ENOMEM, linux.EINVAL, linux.ENODEV, linux.ENOENT, linux.EALREADY), c.rule()
	if c.oneIn(3) {
		device = oneOf(c, c.machines()...).Name()
	}
	var commands []worldfile.NL80211Command
	for command := worldfile.NL80211Command(1); command <= linux.NL80211_CMD_PROBE_MESH_LINK; command++ {
		if c.oneIn(6) {
			commands = append(commands, command)
			fault := worldfile.FailNL80211{Device: device, Command: command, Errno: linux.ToHost(errno), Rule: rule}
			c.inject(fault)
			c.drawn.step(fault)
		}
	}
	c.note("%s answers %s to %d %+v", device, linux.ErrnoName(errno), commands, rule)
}
