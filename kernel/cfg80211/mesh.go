package cfg80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/trace"
)

// MeshOps is for a driver that has [MeshPoint] interfaces.
type MeshOps interface {
	// JoinMesh starts to beacon and to look for neighbours. The setup names its channel and basic rates.
	JoinMesh(iface *Interface, setup MeshSetup, config MeshConfig) (Mesh, error)
}

// Mesh is a driver's operations on an interface that has joined a mesh.
type Mesh interface {
	MeshControl
	// AddPeer and ChangePeer stand in for AddStation and ChangeStation.
	AddPeer(params *StationParams) error
	ChangePeer(params *StationParams) error
	// Leave is the last call. It drops the neighbours, the keys and the paths.
	Leave()
}

// MeshControl is the part of a [Mesh] that nl80211 uses.
type MeshControl interface {
	// Setup is zero, and Config the default, before the interface has joined.
	Setup() MeshSetup
	Config() MeshConfig
	SetConfig(config MeshConfig) error
	// Paths and Proxies return the tables, ordered by address.
	Paths() []MeshPath
	Proxies() []MeshProxy
	// FixPath makes a path that never changes or ends. It is ENOENT unless next is a neighbour.
	FixPath(to, next dot11.MAC) error
	// DelPath forgets a path, and the hosts behind its end. It is ENXIO if there is none.
	DelPath(to dot11.MAC) error
	// FlushPaths empties both tables.
	FlushPaths()
	// ProbeLink sends an Ethernet frame straight to the neighbour that it is for, which keeps the link's metric fresh.
	ProbeLink(packet []byte) error
}

// MeshPath is the way to another station of the mesh, after struct mpath_info.
type MeshPath struct {
	To, Next dot11.MAC // Next is zero until a way has been found
	Flags    MeshPathFlags
	Sequence uint32 // of the far end's last message
	Metric   uint32
	Hops     uint8
	Changes  uint32 // of Next
	Lifetime time.Duration
	// Queued counts the packets that wait for a way. The last search for one was repeated Retries times.
	Queued  int
	Retries uint8
	Timeout time.Duration
}

// MeshPathFlags is the state of a path. The values are those of enum nl80211_mpath_flags.
type MeshPathFlags uint8

// The flags.
const (
	PathActive    MeshPathFlags = 1 << iota // packets can take it
	PathResolving                           // a search is running
	PathNumbered                            // Sequence is known
	PathFixed                               // by user space
	PathResolved                            // a way was found since the last search began
)

// MeshProxy says through which station of the mesh a host outside it is reached.
type MeshProxy struct{ Host, Station dot11.MAC }

// Mesh returns the interface's mesh, which has neither neighbours nor paths until it has joined one.
func (c control) Mesh() (MeshControl, error) {
	switch err := c.i.need(MeshPoint); {
	case err != nil:
		return nil, err
	case c.i.mesh == nil:
		return noMesh{}, nil
	}
	return c.i.mesh, nil
}

type noMesh struct{}

func (noMesh) Setup() MeshSetup             { return MeshSetup{} }
func (noMesh) Config() MeshConfig           { return DefaultMeshConfig() }
func (noMesh) SetConfig(MeshConfig) error   { return linux.ENOLINK }
func (noMesh) Paths() []MeshPath            { return nil }
func (noMesh) Proxies() []MeshProxy         { return nil }
func (noMesh) FixPath(_, _ dot11.MAC) error { return linux.ENOENT }
func (noMesh) DelPath(dot11.MAC) error      { return linux.ENXIO }
func (noMesh) FlushPaths()                  {}
func (noMesh) ProbeLink([]byte) error       { return linux.ENOENT }

// JoinMesh makes the interface a station of a mesh. There is nobody to ask: it beacons, and the others hear it.
func (c control) JoinMesh(setup MeshSetup, config MeshConfig, port Port) error {
	if err := c.i.need(MeshPoint); err != nil {
		return err
	}
	return c.i.joinMesh(setup, config, port)
}

func (i *Interface) joinMesh(setup MeshSetup, config MeshConfig, port Port) error {
	w := i.wiphy
	setup.Channel = cmp.Or(setup.Channel, i.preset, w.firstOpenChannel())
	switch {
	case !w.desc.Features.Has(FeatureMesh):
		return linux.EOPNOTSUPP
	case i.mesh != nil:
		return linux.EALREADY
	case setup.ID == "", len(setup.ID) > dot11.MaxSSIDLen, setup.DTIMPeriod == 0,
		setup.BeaconInterval < 10, setup.BeaconInterval > 10000, !w.MayBeaconAsPeer(setup.Channel, setup.HandlesDFS),
		setup.MulticastRate != 0 && !w.desc.hasRate(setup.MulticastRate):
		return linux.EINVAL
	case i.check.Pending():
		return linux.EBUSY
	}
	if len(setup.BasicRates) == 0 {
		setup.BasicRates = meshBasicRates(setup.Channel.Freq.Band())
	}
	setup.IEs = slices.Clone(setup.IEs)
	config.AutoOpen = config.AutoOpen && !setup.UserPeering
	i.proc.Trace(pointJoinMesh, "%s on %s", setup.ID, setup.Channel.Span())
	mesh, err := w.ops.(MeshOps).JoinMesh(i, setup, config)
	if err != nil {
		return err
	}
	i.mesh, i.channel, i.port = mesh, setup.Channel, port
	return i.setMulticastRate(setup.MulticastRate)
}

// meshBasicRates are Linux's. On 2.4 GHz they are fewer than the mandatory ones, to match its old releases.
func meshBasicRates(band dot11.Band) []Rate {
	if band == dot11.Band2GHz {
		return []Rate{10}
	}
	return []Rate{60, 120, 240}
}

// firstOpenChannel returns the first on which the radio may speak without more ado, or none.
func (w *Wiphy) firstOpenChannel() ChannelDef {
	for _, band := range w.desc.Bands {
		for _, freq := range band.Freqs {
			if w.Channel(freq).MayProbe() {
				return ChannelDef{Freq: freq}
			}
		}
	}
	return ChannelDef{}
}

// LeaveMesh is ENOTCONN if the interface has joined none.
func (c control) LeaveMesh() error {
	switch err := c.i.need(MeshPoint); {
	case err != nil:
		return err
	case c.i.mesh == nil:
		return linux.ENOTCONN
	}
	c.i.leaveMesh()
	return nil
}

func (i *Interface) leaveMesh() {
	if i.mesh == nil {
		return
	}
	i.proc.Trace(pointLeaveMesh, "%s", i.mesh.Setup().ID)
	i.mesh.Leave()
	i.mesh, i.channel, i.switchingTo, i.port = nil, ChannelDef{}, ChannelDef{}, Port{}
	i.dropQoSMap()
	i.wiphy.core.reviewFindingsSoon()
}

// SetMeshID names a mesh to join, with the defaults, whenever the interface comes up. An empty id names none.
func (c control) SetMeshID(id dot11.SSID) error {
	switch {
	case c.i.kind != MeshPoint:
		return linux.EINVAL
	case c.i.dev.IsUp():
		return linux.EBUSY
	}
	c.i.meshID = id
	return nil
}

func (i *Interface) joinNamedMesh() {
	if i.meshID != "" {
		_ = i.joinMesh(DefaultMeshSetup(i.meshID), DefaultMeshConfig(), Port{}) // the interface comes up all the same
	}
}

var (
	pointJoinMesh = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "__cfg80211_join_mesh", Source: "linux: net/wireless/mesh.c",
		Doc: "cfg80211 has filled in the channel and rates that were left open, and checked that the radio may " +
			"beacon there.",
	}
	pointLeaveMesh = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "__cfg80211_leave_mesh", Source: "linux: net/wireless/mesh.c",
		Doc: "The interface leaves its mesh. The others will find paths around it.",
	}
)
