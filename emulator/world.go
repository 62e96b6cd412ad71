// Package emulator builds a running world from a description: phones with the
// whole Android stack, routers, and the air between them. It is the only place
// where layers are wired to each other.
//
// It models no real source. A fault may add a host to the wire, which answers ARP as Linux does.
//
// The goroutine that calls [Boot] owns the world. It may call any method here
// and of any layer, and the world runs while it is inside a blocking one, such
// as [World.Sleep]. Every other goroutine goes through [World.Do]. Worlds share
// nothing, so several can run in parallel.
package emulator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/shortage"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/trace"
)

// Options are how a world runs. The zero value is silent, on the virtual clock,
// and leaves no file behind.
type Options struct {
	Clock sim.Clock
	// Seed determines every random number, keys included.
	Seed sim.Seed
	// Dir keeps each phone's files, in a folder of the phone's name, from one run
	// to the next. Only one world at a time can use it. If it is empty the
	// files go to a temporary folder, which Close removes; with GOOS=js they stay in memory.
	Dir string
	// Trace, if set, records what happens.
	Trace *trace.Recorder
	// Log, if set, receives the log of every device.
	Log zapcore.Core
	// Capture, if set, receives the air and netlink as pcapng from the first moment on.
	Capture io.Writer
	// OnCaptureFailure, if set, is told at once why a capture cannot be written,
	// and Close then does not report it. It runs inside the world and must not
	// wait. A failure that ends [World.Run] is reported there instead.
	OnCaptureFailure func(error)
	// OnShortage, if set, is told of [World.Shortage] at once, and Close then does not report it. It runs inside the
	// world and must not wait. A shortage during the boot is Boot's error instead.
	OnShortage func(error)
	// Layers puts layers of one's own into every phone.
	Layers Layers
	// WaitLimit and OnStuck are those of [sim.Config].
	WaitLimit time.Duration
	OnStuck   func(*sim.StuckError)
	// Prepare, if set, is called before any device has started. It is the place
	// for faults that must strike during the boot.
	Prepare func(*World) error
}

// World is a running world.
type World struct {
	sched  *sim.Scheduler
	air    *air.Medium
	layers Layers
	folder folder
	regulation
	// desc is kept in step with the routers, so that a new one is checked against them.
	desc worldfile.World

	phones   []*Phone
	routers  []*Router
	machines []*Machine // those that are neither
	radios   map[string]*air.Radio
	lans     map[dot11.SSID]*lan
	// lansMade numbers the subnets.
	lansMade   int
	departures []departure // oldest first
	// owners finds a radio by its permanent address.
	owners map[dot11.MAC]*air.Radio
	psks   rsn.PSKCache
	ca     *pki.Authority // nil until a certificate is needed

	backbones map[dot11.SSID]*backbone
	jacksMade uint32 // numbers the hosts on them
	radius    []*radiusHost

	capture *recording // nil while nothing is captured
	// lostCapture is why the latest capture ended by itself. untold is the same until someone has been told.
	lostCapture, untold error
	onCaptureFailure    func(error)

	// self owns the timers and random numbers of what no device does: walks and faults.
	self          *sim.Process
	walks         map[*air.Radio]*sim.Timer
	arrivals      sim.Cond
	rules         []*rule
	unwatchFrames func()

	// switched is signalled when any phone's Wi-Fi changes state.
	switched sim.Cond

	short      *shortage.Error // the first
	onShortage func(error)
	// planned is the [Descriptors] of the description at the boot, which still had its steps.
	planned int

	failure error
	stop    context.CancelFunc // ends Run
}

// switchLimit is how long Boot waits for the phones' Wi-Fi. It takes no time unless something fails.
const switchLimit = time.Second

// Boot builds a world and starts its devices. When it returns, the routers are
// on the air and the phones have booted and switched Wi-Fi on.
func Boot(desc worldfile.World, options Options) (*World, error) {
	desc, err := desc.Complete()
	if err != nil {
		return nil, err
	}
	if err := checkFit(desc, options.Layers); err != nil {
		return nil, err
	}
	w := &World{
		layers: options.Layers, desc: desc, regulation: regulationOf(desc.Country),
		radios: map[string]*air.Radio{}, lans: map[dot11.SSID]*lan{}, owners: map[dot11.MAC]*air.Radio{},
		walks: map[*air.Radio]*sim.Timer{}, backbones: map[dot11.SSID]*backbone{},
		onCaptureFailure: options.OnCaptureFailure, planned: Descriptors(desc),
	}
	w.folder, err = openFolder(options.Dir)
	if err != nil {
		return nil, w.bootFailure(err)
	}
	w.sched, err = sim.New(sim.Config{
		Clock: options.Clock, Seed: options.Seed, Date: desc.Date, Trace: options.Trace, Log: options.Log,
		WaitLimit: options.WaitLimit, OnStuck: options.OnStuck, OnShortage: w.runShort,
	})
	if err != nil {
		return nil, errors.Join(w.bootFailure(err), w.folder.close())
	}
	w.air, w.self = air.New(w.sched), w.sched.NewHost("world", w.folder.path()).Kernel()
	booted := false
	defer func() {
		if !booted {
			_ = w.Close() // the reason why the boot failed matters more
		}
	}()
	err = w.bootFailure(w.boot(options))
	if err != nil {
		return nil, err
	}
	booted, w.onShortage = true, options.OnShortage
	return w, nil
}

func (w *World) boot(options Options) error {
	if options.Capture != nil {
		if err := w.StartCapture(options.Capture); err != nil {
			return err
		}
	}
	for _, ap := range w.desc.AccessPoints {
		w.sched.SetCause(0) // no device's start follows from another's
		router, err := w.newRouter(ap)
		if err != nil {
			return fmt.Errorf("%s: %w", ap.Name, err)
		}
		router.lan.original = true
		w.routers = append(w.routers, router)
	}
	for _, device := range w.desc.Devices {
		w.sched.SetCause(0)
		phone, err := w.newPhone(device)
		if err != nil {
			return fmt.Errorf("%s: %w", device.Name, err)
		}
		w.phones = append(w.phones, phone)
	}
	if options.Prepare != nil {
		if err := options.Prepare(w); err != nil {
			return err
		}
	}
	for _, router := range w.routers {
		w.sched.SetCause(0)
		if err := router.SetPower(!router.desc.Disabled); err != nil {
			return err
		}
	}
	for _, phone := range w.phones {
		w.sched.SetCause(0)
		if err := phone.boot(); err != nil {
			return fmt.Errorf("%s: %w", phone.Name(), err)
		}
	}
	// One that cannot switch Wi-Fi on keeps trying, which is for the caller to see.
	deadline := w.Now() + switchLimit
	for _, phone := range w.phones {
		w.sched.WaitUntil(&w.switched, "Wi-Fi to come on", max(deadline-w.Now(), sim.NoWait), func() bool {
			return phone.desc.WiFiOff || phone.wifiState == wifi.StateEnabled || phone.wifiState == wifi.StateUnknown
		})
	}
	w.sched.Settle()
	w.sched.SetCause(0)
	return nil
}

// Close ends every process and releases the world's descriptors and temporary
// files. It reports a capture that could not be written, unless Run has, and [World.Shortage].
// Only the owning goroutine may call it.
func (w *World) Close() error {
	if w.sched.Closed() {
		return nil
	}
	var err error
	if w.capture != nil {
		err = w.StopCapture()
		if errors.Is(err, w.failure) {
			err = nil // Run has reported it
		}
	}
	if w.folder.lasts() {
		for _, phone := range w.phones {
			phone.release.shutDown()
		}
	}
	w.sched.Close()
	return errors.Join(w.untoldShortage(), w.untold, err, w.folder.close())
}

// Scheduler returns the scheduler that runs the world.
func (w *World) Scheduler() *sim.Scheduler { return w.sched }

// Air returns the medium that the radios share.
func (w *World) Air() *air.Medium { return w.air }

// Dir returns the folder that holds the phones' files, or "" if they are in memory.
func (w *World) Dir() string { return w.folder.path() }

// Now returns the time since the world began.
func (w *World) Now() time.Duration { return w.sched.Now() }

// Sleep lets the world run for a time.
func (w *World) Sleep(d time.Duration) { w.sched.Sleep(d) }

// Run lets the world run until ctx is done or, on the real clock, until the
// writer given to [World.StartCapture] or as [Options.Capture] fails, which is the
// only error. Only the owning goroutine may call it.
func (w *World) Run(ctx context.Context) error {
	ctx, w.stop = context.WithCancel(ctx)
	defer w.stop()
	if w.failure == nil {
		w.sched.Run(ctx)
	}
	return w.failure
}

func (w *World) fail(err error) {
	w.failure = err
	if w.stop != nil {
		w.stop()
	}
}

// Do runs fn inside the world and waits for it. It is for goroutines other than
// the owner, and works while that is in a blocking call such as [World.Run].
func (w *World) Do(fn func()) error { return w.sched.Do(fn) }

// Phones returns the phones in the order of the description.
func (w *World) Phones() []*Phone { return slices.Clone(w.phones) }

// Routers returns the routers, on or off, oldest first.
func (w *World) Routers() []*Router { return slices.Clone(w.routers) }

// Phone returns the phone with that name, or the first one for "".
func (w *World) Phone(name string) (*Phone, error) {
	if name == "" && len(w.phones) > 0 {
		return w.phones[0], nil
	}
	phone, err := find("phone", w.phones, name)
	return phone, w.unlessRadio(err, name, "a phone")
}

// Router returns the router of the access point with that name.
func (w *World) Router(name string) (*Router, error) {
	router, err := find("access point", w.routers, name)
	return router, w.unlessRadio(err, name, "one of the world's access points")
}
