// Package hostapd is the daemon that makes a radio an access point. Routers and
// a phone's hotspot run the same one.
//
// The kernel sends the beacons and carries the data. Everything else happens
// here, in user space: answering probes, authentication, association, the key
// handshakes, relaying EAP to a RADIUS server, helping stations to roam, and
// noticing those that have gone.
//
// The core takes typed calls and emits typed events. It has two front ends: the control socket, and
// Android's AIDL service, which [StartHAL] runs.
//
// It models hostap 2.10: hostapd/main.c, config_file.c and ctrl_iface.c, and
// src/ap/hostapd.c, beacon.c, dfs.c, ieee802_11.c, sta_info.c, wpa_auth.c, ieee802_1x.c,
// wpa_auth_ft.c, rrm.c and wnm_ap.c.
//
// For 802.1X it has one RADIUS server, and no EAP server of its own, accounting, VLANs, preauthentication or
// opportunistic key caching. A failure also drops the user's cached keys. 802.11r goes over the air only, and its
// reassociation deadline is announced but not enforced. Where the real daemon serves several interfaces, each has a
// daemon here: see [Config.Peers]. Without being listed, those are its neighbours, the candidates in its answer to a
// BSS transition query, and where it pushes keys. Band steering passes over a peer that is full or filters the
// station out, and can give in: see [Steering].
//
// On a radar channel it listens before it beacons, and moves when radar is heard. Unlike
// the real daemon it takes a narrower channel over one that needs a check, keeps its band
// and its generations through CHAN_SWITCH, and does not scan before it uses 40 MHz.
//
// It also departs in these ways. It serves one network, with CCMP, TKIP or WEP. A station enters the
// kernel's table at association, not at authentication. A wrong SAE password is
// refused with status 15, as in later releases. It never asks for anti-clogging
// tokens. After its interface went down it waits for ENABLE. And it can pose as any
// network: see [Config.AdvertisedElements].
package hostapd

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// ErrExited is the result of a start-up that was cut short by the end of the process.
var ErrExited = errors.New("hostapd exited")

// Daemon is a running hostapd. It ends with its process; on SIGTERM it first
// tells its stations. Any task may call its methods.
type Daemon struct {
	proc    *sim.Process
	loop    *sim.Loop
	log     *zap.Logger
	driver  Driver
	dfs     DFSDriver
	config  Config
	control *ctrl.Server
	radius  *radiusClient // nil without a server
	// setNeighbors are those of SET_NEIGHBOR, newest first.
	setNeighbors []neighborEntry
	// observe is the second front end, beside the control socket.
	observe func(event)

	state state
	radio Radio // unless disabled
	bss   *bss  // nil unless enabled
	// cacTime is how long the channel's check for radar takes, and cacEnd when one under way ends.
	cacTime, cacEnd time.Duration

	started  bool // start-up is over, for better or worse
	startErr error
	startup  sim.Cond
}

// Start runs hostapd in p. If start-up fails, p exits and [Daemon.Wait] tells why.
func Start(p *sim.Process, driver Driver, config Config) *Daemon {
	return start(p, driver, func() (Config, error) { return config, config.check() })
}

// StartFile is [Start] with the path of hostapd.conf on the device.
func StartFile(p *sim.Process, driver Driver, devicePath string) *Daemon {
	return start(p, driver, func() (Config, error) {
		text, err := readFile(p, devicePath)
		if err != nil {
			return Config{}, fmt.Errorf("could not open configuration file %s: %w", devicePath, err)
		}
		config, err := ParseConfig(text)
		if err != nil {
			return Config{}, fmt.Errorf("%s: %w", devicePath, err)
		}
		return config, nil
	})
}

// readFile leaves it to the caller to name the file in an error.
func readFile(p *sim.Process, devicePath string) (string, error) {
	text, err := p.Host().Files().ReadFile(devicePath)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return string(text), err
}

func newDaemon(p *sim.Process, loop *sim.Loop, driver Driver, observe func(event)) *Daemon {
	return &Daemon{proc: p, loop: loop, log: p.Logger("hostapd"), driver: driver, dfs: asDFS(driver), observe: observe}
}

func start(p *sim.Process, driver Driver, load func() (Config, error)) *Daemon {
	d := newDaemon(p, p.NewLoop(), driver, func(event) {})
	p.OnTerminate(func() { d.loop.Post(d.terminate) })
	p.OnExit(func() {
		d.bss, d.state = nil, disabled
		d.endStartup(ErrExited)
	})
	p.Go("main", func() {
		config, err := load()
		if err == nil {
			err = d.setUp(config)
		}
		d.endStartup(err)
		if err == nil {
			d.loop.Run()
		} else {
			d.log.Error("Unable to set up interface: " + err.Error())
		}
		d.control.Close()
		p.Kill()
	})
	return d
}

func (d *Daemon) setUp(config Config) (err error) {
	d.config = config.withDefaults()
	err = d.connect()
	if err != nil {
		return err
	}
	if config.ControlDir != "" {
		socket := ctrl.ServerConfig{Path: path.Join(config.ControlDir, config.Interface), Handle: d.command, ReplyPoint: replyPoint}
		d.control, err = ctrl.Listen(d.proc, d.loop, socket)
		if err != nil {
			return fmt.Errorf("could not open the control socket: %w", err)
		}
	}
	return d.enable()
}

// connect opens what the daemon needs besides the radio.
func (d *Daemon) connect() error {
	err := d.config.checkWiring()
	if err == nil {
		err = d.loadFilter()
	}
	if err != nil {
		return err
	}
	d.listenOnWire()
	return d.connectRADIUS()
}

func (d *Daemon) endStartup(err error) {
	if !d.started {
		d.started, d.startErr = true, err
		d.startup.Broadcast()
	}
}

// Wait waits until the network is on the air or [Daemon.AwaitsChannel], or returns why it could not start.
func (d *Daemon) Wait() error {
	d.proc.Scheduler().WaitUntil(&d.startup, "hostapd to start", sim.Forever, func() bool { return d.started })
	return d.startErr
}

// Enabled reports whether the network is on the air.
func (d *Daemon) Enabled() bool { return d.bss != nil }

// AwaitsChannel reports whether the network will go on the air once a channel is known to be free of radar.
func (d *Daemon) AwaitsChannel() bool { return d.state == waiting || d.state == checking }

// Channel returns the channel that the network is on, or is checking. Radar and CHAN_SWITCH change it.
func (d *Daemon) Channel() Span { return d.config.span() }

// Station is an associated station.
type Station struct {
	Addr dot11.MAC
	AID  uint16
	AKM  dot11.AKM // zero in an open or WEP network
	MFP  bool
	// Authorized is true once it may send data: after the 4-way handshake, if there is one.
	Authorized bool
}

// Stations returns the associated stations, oldest first.
func (d *Daemon) Stations() []Station {
	if d.bss == nil {
		return nil
	}
	var stations []Station
	for _, s := range d.bss.stations.order {
		if l := s.link; l != nil {
			stations = append(stations, Station{Addr: s.addr, AID: l.aid, AKM: l.akm, MFP: l.mfp, Authorized: l.authorized})
		}
	}
	return stations
}

// Deauthenticate has the daemon throw out a station, or every station for the
// broadcast address. It does not wait for that to happen.
func (d *Daemon) Deauthenticate(addr dot11.MAC, reason dot11.Reason) error {
	switch {
	case d.bss == nil:
		return errors.New("the access point is off")
	case addr != dot11.Broadcast() && d.bss.stations.get(addr) == nil:
		return fmt.Errorf("%s is not a station of %s", addr, d.config.SSID)
	}
	d.loop.Post(func() {
		if d.bss != nil {
			d.bss.expel(addr, deauthentication, reason)
		}
	})
	return nil
}

func (d *Daemon) terminate() {
	d.disable(true)
	d.emit(terminating{})
	d.loop.Quit()
}

// succeeded logs the failure of a request that leaves nothing else to be done.
func (d *Daemon) succeeded(action string, err error) bool {
	if err != nil {
		d.log.Warn("Failed to "+action, zap.Error(err))
	}
	return err == nil
}
