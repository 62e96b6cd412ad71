package wificond_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

const headersLen = linux.NLMSG_HDRLEN + linux.GENL_HDRLEN

var ownAddr = dot11.MAC{2}

// rig is wificond and its manager on a bare machine, with a tap on the netlink socket.
type rig struct {
	*wificond.Manager
	t       *testing.T
	world   *emulator.World
	machine *emulator.Machine
	host    *bindertest.Host
	daemon  *sim.Process
	client  *nlclient.Client // the test's own way to the kernel
	iface   nlclient.Interface

	// onAnswer, if set, may change or hold up each datagram from the kernel.
	onAnswer func(datagram []byte)
	requests map[uint8]nlattr.List // the latest of each command
	events   *sim.Queue[string]
	probes   []frame.Frame
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newRig(t *testing.T, aps ...worldfile.AccessPoint) *rig {
	r := &rig{t: t, requests: map[uint8]nlattr.List{}}
	r.world = must(emulator.Boot(worldfile.World{AccessPoints: aps, Devices: []worldfile.Device{}}, emulator.Options{}))
	t.Cleanup(func() { assert.NoError(t, r.world.Close()) })
	r.machine = must(r.world.AddMachine("phone"))
	must(r.machine.AddRadio())
	require.NoError(t, r.machine.Cfg80211().SetCountry("US"))
	require.NoError(t, r.machine.Interfaces().ByName("wlan0").SetUp(true))
	r.world.Air().Tap(func(sent air.Transmission) {
		if f := must(frame.Parse(append([]byte(nil), sent.Bytes...))); f.Kind == frame.KindProbeRequest {
			r.probes = append(r.probes, f)
		}
	})
	r.host = bindertest.On(t, r.machine.Host())
	ipc := r.host.Open("system_server", bindertest.SystemUID)
	r.client = must(nlclient.Open(ipc.Owner(), r.machine.Netlink().Dial))
	r.iface = must(r.client.Interface("wlan0"))
	r.Manager, r.events = wificond.NewManager(ipc, "wlan0"), sim.NewQueue[string](ipc.Owner(), "events")
	r.startDaemon()
	require.NoError(t, r.SetUp(r))
	return r
}

func (r *rig) startDaemon() {
	r.daemon = r.host.Spawn("wificond", 1010)
	require.NoError(r.t, wificond.Start(r.daemon, wificond.Config{Binder: r.host.Driver, Dial: r.dial}))
}

func (r *rig) dial(p *sim.Process) (*sim.Socket, error) {
	kernel := must(r.machine.Netlink().Dial(p))
	near, far, err := p.SocketPair(p, "tap")
	relay := func(from, to *sim.Socket, look func([]byte)) {
		p.Go("tap", func() {
			for {
				datagram := append([]byte(nil), must(from.Recv(sim.Forever))...)
				look(datagram)
				assert.NoError(r.t, to.Send(datagram, sim.Forever))
			}
		})
	}
	relay(far, kernel, func(request []byte) {
		if len(request) >= headersLen {
			r.requests[request[linux.NLMSG_HDRLEN]] = request[headersLen:]
		}
	})
	relay(kernel, far, func(answer []byte) {
		if r.onAnswer != nil {
			r.onAnswer(answer)
		}
	})
	return near, err
}

func (r *rig) hear(event string) error  { r.events.Put(event); return nil }
func (r *rig) OnScanResultReady() error { return r.hear("results") }
func (r *rig) OnScanFailed() error      { return r.hear("failed") }
func (r *rig) OnPnoNetworkFound() error { return r.hear("pno found") }
func (r *rig) OnPnoScanFailed() error   { return r.hear("pno failed") }
func (r *rig) OnWificondDied()          { r.events.Put("died") }

// next returns the listener's next event, or "" after ten quiet minutes.
func (r *rig) next() string {
	event, _ := r.events.Get(10 * time.Minute)
	return event
}

// scan returns the names in the table after a scan.
func (r *rig) scan(settings aidl.SingleScanSettings) []dot11.SSID {
	r.probes = nil
	require.NoError(r.t, r.StartScan(settings))
	require.Equal(r.t, "results", r.next())
	return names(must(r.ScanResults()))
}

func names(results []aidl.NativeScanResult) (ssids []dot11.SSID) {
	for _, result := range results {
		if result.SSID != "" {
			ssids = append(ssids, result.SSID)
		}
	}
	return ssids
}

func (r *rig) front(uid sim.UID) aidl.Proxy {
	return aidl.Proxy{Binder: r.host.Get(r.host.Open("client", uid), aidl.ServiceName)}
}
