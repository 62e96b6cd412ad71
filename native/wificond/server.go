// Package wificond is the daemon through which Android 13 and 15 scan, and the
// framework's end of it. [Start] runs the daemon, which turns Binder calls into
// nl80211 commands and nl80211 events into callbacks. A [Manager] calls it from
// system_server.
//
// It models system/connectivity/wificond, and WifiNl80211Manager.java in
// frameworks/base.
//
// Departures: one netlink socket carries both requests and events. wificond
// never takes the interface down, and has no access point interfaces. A check of
// the caller's uid stands in for SELinux. A scheduled scan has one signal
// threshold for all bands, and its default channels are all those without radar
// below 6 GHz, where Android has a fixed list.
package wificond

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mdlayher/netlink"
	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/sim"
)

const firstAppUID = 10000

// Config is what the daemon needs from its host.
type Config struct {
	Binder *binder.Driver
	// Dial opens a generic netlink socket for a process.
	Dial func(*sim.Process) (*sim.Socket, error)
}

// server is IWificond. It and everything under it run on one thread.
type server struct {
	proc    *sim.Process
	ipc     *binder.Process
	log     *zap.Logger
	netlink *netlinkManager
	clients []*clientInterface
	// stopsAsked counts the SCHED_SCAN_STOPPED events to come that are our own doing.
	stopsAsked int
}

// Start makes p wificond. It returns once the service is published.
func Start(p *sim.Process, config Config) error {
	socket, err := config.Dial(p)
	if err != nil {
		return fmt.Errorf("start wificond: open a netlink socket: %w", err)
	}
	s := &server{proc: p, ipc: binder.Open(p, config.Binder), log: p.Logger("wificond")}
	loop := p.NewLoop()
	s.ipc.ServeOn(loop)
	s.netlink = &netlinkManager{
		proc: p, loop: loop, socket: socket,
		handlers: map[uint32]func(netlink.Message){}, onBroadcast: s.broadcastHandler,
	}
	if err := s.netlink.start(); err != nil {
		return fmt.Errorf("start wificond: %w", err)
	}
	p.Go("wificond", loop.Serve)
	return servicemanager.AddService(s.ipc, aidl.ServiceName, aidl.NewStub(s.ipc, s))
}

// broadcastHandler hands a multicast message to the interface that it is about.
func (s *server) broadcastHandler(event nlclient.Event) {
	switch {
	case errors.Is(event.Err, linux.ENOBUFS):
		s.log.Warn("Netlink events were lost")
		s.stopsAsked = 0
		for _, c := range s.clients {
			c.eventsLost()
		}
	case event.Err != nil:
		s.abort("The netlink socket has closed, restarting wificond")
	case event.Command == linux.NL80211_CMD_SCHED_SCAN_STOPPED && s.stopsAsked > 0:
		s.stopsAsked--
	default:
		for _, c := range s.clients {
			if c.iface.Index == event.Index() {
				c.handle(event)
			}
		}
	}
}

// abort is a failed CHECK: the process ends, and init starts another.
func (s *server) abort(reason string) {
	s.log.Error(reason)
	s.proc.Trace(traceAbort, "%s", reason)
	s.proc.Kill()
}

// enforceSystem keeps apps from scanning behind the back of the permission checks.
func (s *server) enforceSystem() error {
	if uid := s.ipc.Caller().UID; uid >= firstAppUID {
		return binder.SecurityException.Errorf("uid %d may not call wificond: use WifiManager", uid)
	}
	return nil
}

func (s *server) CreateClientInterface(name string) (binder.Binder, error) {
	if _, err := s.TearDownClientInterface(name); err != nil {
		return nil, err
	}
	s.proc.Trace(traceCreateInterface, "%s", name)
	c, err := newClientInterface(s, name)
	if err != nil {
		return nil, err
	}
	s.clients = append(s.clients, c)
	return c.stub, nil
}

func (s *server) TearDownClientInterface(name string) (bool, error) {
	at := slices.IndexFunc(s.clients, func(c *clientInterface) bool { return c.iface.Name == name })
	if err := s.enforceSystem(); err != nil || at < 0 {
		return false, err
	}
	s.clients[at].scanner.invalidate()
	s.clients = slices.Delete(s.clients, at, at+1)
	return true, nil
}

func (s *server) TearDownInterfaces() error {
	if err := s.enforceSystem(); err != nil {
		return err
	}
	for _, c := range s.clients {
		c.scanner.invalidate()
	}
	s.clients = nil
	return nil
}

func (s *server) GetClientInterfaces() (stubs []binder.Binder, err error) {
	if err := s.enforceSystem(); err != nil {
		return nil, err
	}
	for _, c := range s.clients {
		stubs = append(stubs, c.stub)
	}
	return stubs, nil
}

func (s *server) GetAvailable2gChannels() ([]dot11.Freq, error) {
	return s.channels(dot11.Band2GHz, false)
}

func (s *server) GetAvailable5gNonDFSChannels() ([]dot11.Freq, error) {
	return s.channels(dot11.Band5GHz, false)
}

func (s *server) GetAvailableDFSChannels() ([]dot11.Freq, error) {
	return s.channels(dot11.Band5GHz, true)
}

func (s *server) GetAvailable6gChannels() ([]dot11.Freq, error) {
	return s.channels(dot11.Band6GHz, false)
}

// channels asks the kernel each time, because the country can change.
func (s *server) channels(band dot11.Band, radar bool) (freqs []dot11.Freq, err error) {
	all, err := nlclient.Interfaces(s.netlink)
	if err != nil || len(all) == 0 {
		return nil, err
	}
	wiphy, err := all[0].Radio()
	if err != nil {
		return nil, err
	}
	for _, channel := range wiphy.Channels {
		if !channel.Disabled && channel.Radar == radar && channel.Freq.Band() == band {
			freqs = append(freqs, channel.Freq)
		}
	}
	return freqs, nil
}
