package hwsim_test

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

var order = binary.NativeEndian

// rig is the family over fake radios.
type rig struct {
	*hwsim.Driver
	t         testing.TB
	host      *sim.Host
	bus       *netlink.Bus
	core      *cfg80211.Core
	params    []hwsim.Params
	netgroups []uint32
}

type hardware struct{ wiphy *cfg80211.Wiphy }

func (h hardware) Wiphy() *cfg80211.Wiphy { return h.wiphy }
func (hardware) Debugfs() []debugfs.Entry { return nil }
func (h hardware) Unplug()                { h.wiphy.Unregister() }

func newRig(tb testing.TB) *rig {
	r, home := &rig{t: tb, host: simtest.NewHost(tb)}, new(netdev.Namespace)
	r.bus, r.core = netlink.New(r.host.Kernel(), home), cfg80211.New(r.host.Kernel(), home)
	var err error
	r.Driver, err = hwsim.Register(r.bus, home, func(_ hwsim.ID, group uint32, p hwsim.Params) (hwsim.Hardware, error) {
		r.params, r.netgroups = append(r.params, p), append(r.netgroups, group)
		desc := cfg80211test.Hardware()
		desc.Placement = p.Placement
		return hardware{r.core.Register(desc, p.Addr, new(cfg80211test.Driver))}, nil
	})
	require.NoError(tb, err)
	return r
}

func (r *rig) dial(uid sim.UID) *sim.Socket {
	socket, err := r.bus.Dial(r.host.Spawn("program", uid))
	require.NoError(r.t, err)
	return socket
}

// ask returns the payload of the first message that comes back.
func (r *rig) ask(socket *sim.Socket, command uint8, flags uint16, attrs []byte) []byte {
	message := order.AppendUint32(nil, uint32(linux.NLMSG_HDRLEN+linux.GENL_HDRLEN+len(attrs)))
	message = order.AppendUint16(order.AppendUint16(message, uint16(netlink.FirstFamily)), linux.NLM_F_REQUEST|flags)
	message = append(order.AppendUint64(message, 0), command, 1, 0, 0)
	require.NoError(r.t, socket.Send(append(message, attrs...), sim.Forever))
	return r.next(socket)
}

func (r *rig) next(socket *sim.Socket) []byte {
	message, err := socket.Recv(sim.Forever)
	require.NoError(r.t, err)
	return message[linux.NLMSG_HDRLEN:order.Uint32(message)]
}

// newRadio returns the radio's number, or a negative errno.
func (r *rig) newRadio(socket *sim.Socket, attrs []byte) int {
	return int(int32(order.Uint32(r.ask(socket, nlnames.HwsimNewRadio, linux.NLM_F_ACK, attrs))))
}

func TestARadioEndsWithItsSocketAndWatchersHearBoth(t *testing.T) {
	const configGroup = 1 << 1
	r := newRig(t)
	watcher, owner := r.dial(0), r.dial(0)
	bind := order.AppendUint32(order.AppendUint64(nil, linux.AF_NETLINK), configGroup)
	require.NoError(t, watcher.Send(bind, sim.Forever))
	assert.Zero(t, r.newRadio(owner, nil))
	attrs := nlattr.New().Flag(nlnames.HwsimDestroyRadioOnClose, true).U32(nlnames.HwsimChannels, 2)
	assert.Equal(t, 1, r.newRadio(owner, attrs.Text(nlnames.HwsimRadioName, "a/b").List()))
	assert.Equal(t, dot11.MAC{2, 0, 0, 0, 1, 0}, r.params[1].Addr)
	owner.Close()

	r.next(watcher)
	came, went := r.next(watcher), r.next(watcher)
	assert.Equal(t, []byte{nlnames.HwsimNewRadio, nlnames.HwsimDelRadio}, []byte{came[0], went[0]})
	assert.True(t, nlattr.List(came[linux.GENL_HDRLEN:]).Has(nlnames.HwsimUseChanctx))
	assert.Equal(t, []byte("a!b"), nlattr.List(went[linux.GENL_HDRLEN:]).Bytes(nlnames.HwsimRadioName))
	assert.Len(t, r.core.Wiphys(), 1)
	assert.Equal(t, 2, r.newRadio(r.dial(0), nil), "no number is used twice")
}

func TestANewRadioHasTheModulesChannelsUnlessItSays(t *testing.T) {
	r := newRig(t)
	r.Channels = 3
	r.newRadio(r.dial(0), nil)
	r.newRadio(r.dial(0), nlattr.New().U32(nlnames.HwsimChannels, 1).List())
	assert.Equal(t, []int{3, 1}, []int{r.params[0].Channels, r.params[1].Channels})
}

func TestANamespaceSeesAndTakesAlongOnlyItsOwn(t *testing.T) {
	r, away := newRig(t), new(netdev.Namespace)
	for _, ns := range []*netdev.Namespace{away, nil, away, nil} {
		_, err := r.NewRadio(hwsim.Params{Placement: cfg80211.Placement{Namespace: ns}})
		require.NoError(t, err)
	}
	assert.Equal(t, []uint32{1, 0, 1, 0}, r.netgroups)
	first := r.ask(r.dial(0), nlnames.HwsimGetRadio, linux.NLM_F_DUMP, nil)
	assert.Equal(t, "phy1", nlattr.List(first[linux.GENL_HDRLEN:]).Text(nlnames.HwsimRadioName))

	require.NoError(t, r.core.MoveWiphy(3, away))
	r.NamespaceEnds(away)
	require.Len(t, r.Radios(), 2)
	assert.Equal(t, hwsim.ID(3), r.Radios()[1].ID, "it was made at home")
}

func TestWhatIsNotBuiltOrNotAllowedIsRefused(t *testing.T) {
	const app = 10001
	r := newRig(t)
	assert.Equal(t, -int(linux.EPERM), r.newRadio(r.dial(app), nil))
	for _, attrs := range []*nlattr.Builder{
		nlattr.New().Flag(nlnames.HwsimMLOSupport, true), nlattr.New().Flag(nlnames.HwsimRegStrictReg, true),
		nlattr.New().Text(nlnames.HwsimRegHintAlpha2, "DE"), nlattr.New().U32(nlnames.HwsimRegCustomReg, 1),
	} {
		assert.Equal(t, -int(linux.EOPNOTSUPP), r.newRadio(r.dial(0), attrs.List()))
	}
	assert.Empty(t, r.Radios())
}

func FuzzNewRadio(f *testing.F) {
	f.Add([]byte(nlattr.Array(nlattr.New(), nlnames.HwsimCipherSupport, dot11.CipherCCMP).
		U32(nlnames.HwsimIfTypeSupport, 12).Text(nlnames.HwsimRadioName, "phy0").List()))
	f.Fuzz(func(t *testing.T, attrs []byte) {
		r := newRig(t)
		made := r.newRadio(r.dial(0), attrs[:min(len(attrs), 4096)]) == 0
		assert.Equal(t, made, len(r.Radios()) == 1)
	})
}
