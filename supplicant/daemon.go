// Package supplicant is wpa_supplicant, the daemon that finds networks and joins
// them. It works the radio through a [Driver]. The kernel sends the frames and
// carries the data; choosing an access point, authenticating and agreeing on keys
// happen here.
//
// Its core takes typed calls and emits typed events (notify.go). Two front ends of
// equal rank stand on that: the control sockets, which speak text (control*.go), and
// the AIDL service that Android 15 calls (aidl*.go).
//
// It models hostap 2.10 as built for Android, so it has STATE-CHANGE events and
// the DRIVER command: wpa_supplicant/wpa_supplicant.c, ctrl_iface.c, scan.c,
// bss.c, events.c and sme.c, src/rsn_supp/wpa.c and src/drivers/driver_nl80211.c. The
// service models wpa_supplicant/aidl in Android's external/wpa_supplicant_8.
//
// It departs from them in these ways. It joins open, WEP, WPA-PSK, WPA2-PSK, SAE, OWE
// and 802.1X networks, with CCMP or TKIP, and says why it passes over any other. It tries
// Shared Key only if auth_alg allows it. During TKIP's countermeasures it passes over
// networks that use TKIP, and may join others. It caches the master keys of SAE, and of
// EAP without 802.11r. The state stays COMPLETED while keys are renewed. A roam that fails
// is reported as a disconnection. It scans 6 GHz where neighbour reports point.
// There is no entropy file: random numbers follow from the world's seed, so they
// must never protect a real secret. An access point that failed stays on the ignore
// list until the next connection. With ap_scan=2 it probes for each network by name,
// where the real daemon leaves that to a driver that SoftMAC radios lack.
//
// 802.1X models src/eapol_supp/eapol_supp_sm.c, with PEAP, TTLS and TLS. The daemon never asks
// for a missing identity or password, but passes over the network. Files of certificates and
// keys lie on the device. Roaming models src/rsn_supp/wpa_ft.c, wpa_supplicant/rrm.c and
// wnm_sta.c. A fast transition goes over the air, and one that is refused is followed at once
// by a full authentication. 802.11k and 802.11v are offered only to an access point that has
// them. Of 802.11k it has neighbour reports, and declines every measurement.
//
// The service reports a refused or unanswered authentication as a rejected association,
// as it does on phones, whose firmware authenticates. It keeps quiet about a refusal that
// the daemon answers at once with another try, as when a cached key has been forgotten.
// An interface that it adds has no file, only the settings of Android's template that
// matter here. The Transition Disable KDE is not parsed.
//
// No setting is ignored in silence; one table, in internal/support, says what each
// does. A file is often another machine's, and refusing it would lock its user out
// of every network in it. So a file always opens, and saving it loses nothing: a
// setting without effect gets one warning, in the log and to the monitors, and is
// named in STATUS. A command has a caller who can be told at once. So SET and
// SET_NETWORK answer FAIL, and log why, to a value that would be ignored. They take
// a default, and a value that describes what the daemon does anyway. They also take,
// with a warning, the settings of a kind of network that it cannot join, such as
// a mesh: those networks can be kept and edited, and are passed over with a reason.
package supplicant

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// ErrExited is the result of a start-up that was cut short by the end of the process.
var ErrExited = errors.New("wpa_supplicant exited")

// Options is the daemon's command line. Paths are on the device.
type Options struct {
	// Interface is the one to start with (-i). Without it, the daemon waits for INTERFACE_ADD.
	Interface string
	// ConfigFile is its wpa_supplicant.conf (-c). Without it, nothing can be saved.
	ConfigFile string
	// ControlDir holds each interface's socket, whatever the file's ctrl_interface says (-O).
	ControlDir string
	// GlobalSocket, if set, takes commands for any interface (-g).
	GlobalSocket string
	// Binder, if set, is where the daemon publishes its AIDL service, whose addStaInterface takes the
	// place of Interface and ConfigFile.
	Binder *binder.Driver

	// HashPassphrase, if set, does the slow hashing of a WPA2 passphrase, so that
	// the devices of a world can share the work.
	HashPassphrase func(passphrase string, ssid dot11.SSID) [32]byte
	// IPAddress, if set, returns an interface's address for STATUS, like l2_packet_get_ip_addr.
	IPAddress func(ifname string) netip.Addr
	// BeforeCommand, if set, sees each command but ATTACH, DETACH and LEVEL, without
	// its IFNAME= prefix. It runs in the event loop: while it waits, the daemon hangs.
	// It sees an AIDL call as the verb of the command that does the same, such as SELECT_NETWORK.
	BeforeCommand func(command string)
}

// Daemon is a running wpa_supplicant. It ends with its process; on SIGTERM it
// first leaves its networks.
type Daemon struct {
	proc     *sim.Process
	loop     *sim.Loop
	log      *logger
	driver   Driver
	options  Options
	global   *ctrl.Server
	stations []*station // newest first, as the real daemon lists them
	// suspended is when the system last said that it was going to sleep.
	suspended time.Duration

	started  bool // start-up is over, for better or worse
	startErr error
	startup  sim.Cond
}

// Start runs the daemon in p. Its sockets are there when Start returns, and
// commands wait in them until it is ready. If start-up fails, p exits and
// [Daemon.Wait] tells why.
func Start(p *sim.Process, driver Driver, options Options) *Daemon {
	if options.HashPassphrase == nil {
		options.HashPassphrase = new(rsn.PSKCache).PSK
	}
	d := &Daemon{proc: p, loop: p.NewLoop(), log: newLogger(p), driver: driver, options: options}
	p.OnTerminate(d.terminate)
	p.OnExit(d.exited)
	first, err := d.listen()
	p.Go("main", func() {
		if err == nil && first != nil {
			err = first.open()
		}
		if err == nil && options.Binder != nil {
			err = d.publish()
		}
		if err != nil {
			d.endStartup(err)
			d.log.Error("Failed to initialize wpa_supplicant: " + err.Error())
			p.Kill()
			return
		}
		d.run()
	})
	return d
}

// listen is the part of start-up that does not wait.
func (d *Daemon) listen() (first *station, err error) {
	if d.options.GlobalSocket != "" {
		err = d.listenGlobal()
	} else if d.options.Interface == "" && d.options.Binder == nil {
		err = errors.New("nothing to do: set Options.Interface, Options.GlobalSocket or Options.Binder")
	}
	if err != nil || d.options.Interface == "" {
		return nil, err
	}
	return d.newStation(d.options.Interface, d.options.ConfigFile, "")
}

// run follows wpa_supplicant_run. The process exits when the daemon has been told to end.
func (d *Daemon) run() {
	d.proc.Trace(pointRun, "interfaces: %d", len(d.stations))
	d.endStartup(nil)
	d.log.Info("Successfully initialized wpa_supplicant")
	d.loop.ServeThen(d.proc.Kill)
}

// exited frees what the end of the process does not: a conversation of EAP is a coroutine.
func (d *Daemon) exited() {
	d.endStartup(ErrExited)
	for _, s := range d.stations {
		if s.link != nil {
			s.link.stop()
		}
	}
}

func (d *Daemon) endStartup(err error) {
	if !d.started {
		d.started = true
		d.startErr = err
		d.startup.Broadcast()
	}
}

// Wait waits until the daemon answers commands and has published its service,
// or returns why it could not start.
func (d *Daemon) Wait() error {
	d.proc.Scheduler().WaitUntil(&d.startup, "wpa_supplicant to start", sim.Forever, func() bool { return d.started })
	return d.startErr
}

// terminate follows wpa_supplicant_terminate_proc. The end comes in a later turn
// of the loop, so that a command's reply goes out first.
func (d *Daemon) terminate() {
	d.proc.Trace(pointTerminate, "interfaces to close: %d", len(d.stations))
	d.loop.Post(func() {
		for len(d.stations) > 0 {
			d.stations[0].close(true)
		}
		d.global.Close()
		d.loop.Quit()
	})
}

// station returns the interface of that name, or nil.
func (d *Daemon) station(ifname string) *station {
	i := slices.IndexFunc(d.stations, func(s *station) bool { return s.name == ifname })
	if i < 0 {
		return nil
	}
	return d.stations[i]
}
