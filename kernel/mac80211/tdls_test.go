package mac80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

type tdlsControl interface {
	AddTDLSPeer(cfg80211.TDLSPeerParams) error
	ChangeTDLSPeer(cfg80211.TDLSPeerParams) error
	SendTDLS(cfg80211.TDLSFrame) error
	SetTDLSLink(dot11.MAC, bool) error
}

func (n *node) tdls() tdlsControl { return n.control.(tdlsControl) }

// neighbours is a world with a second station.
type neighbours struct {
	*world
	tablet *node
}

func twoStations(tb testing.TB, n network) neighbours {
	w := joined(tb, n)
	return neighbours{w, w.newNode(cfg80211.Station).join(cfg80211.AssocRequest{})}
}

func (n *node) addPeer(peer *node) {
	params := cfg80211.StationParams{Addr: peer.addr, Mask: cfg80211.TDLSPeer, Set: cfg80211.TDLSPeer}
	require.NoError(n.w.t, n.tdls().AddTDLSPeer(cfg80211.TDLSPeerParams{StationParams: params}))
}

// tell sends a frame, and returns the elements that reached the peer's network stack.
func (n *node) tell(peer *node, action frame.TDLSAction, ies frame.Elements) frame.Elements {
	request := cfg80211.TDLSFrame{Peer: peer.addr, Action: uint8(action), Token: 1, IEs: ies}
	require.NoError(n.w.t, n.tdls().SendTDLS(request))
	n.w.settle()
	require.Len(n.w.t, peer.packets, 1)
	payload := peer.packets[0]
	peer.packets = nil
	return frame.Elements(payload[len(frame.TDLS{Action: action}.Append(nil)):])
}

// learn does what a supplicant does with the peer's offer.
func (n *node) learn(peer *node, offer frame.Elements) {
	const flags = cfg80211.TDLSPeer | cfg80211.Authorized | cfg80211.WME
	require.NoError(n.w.t, n.tdls().ChangeTDLSPeer(cfg80211.TDLSPeerParams{
		StationParams: cfg80211.StationParams{
			Addr: peer.addr, Mask: flags, Set: flags, Rates: offer.Rates(),
			HTCapabilities:  offer.Get(frame.IDHTCapabilities).Data(),
			VHTCapabilities: offer.Get(frame.IDVHTCapabilities).Data(),
		},
		ExtendedCapabilities: offer.Get(frame.IDExtendedCapabilities).Data(),
	}))
	require.NoError(n.w.t, n.AddKey(newKey(dot11.CipherCCMP, 0, peer.addr)))
}

// link runs the setup, with a supplicant's elements in each frame, and returns the elements of the three.
func (w neighbours) link(ies frame.Elements) (request, response, confirm frame.Elements) {
	w.phone.addPeer(w.tablet)
	request = w.phone.tell(w.tablet, frame.TDLSSetupRequest, ies)
	w.tablet.addPeer(w.phone)
	w.tablet.learn(w.phone, request)
	response = w.tablet.tell(w.phone, frame.TDLSSetupResponse, ies)
	w.phone.learn(w.tablet, response)
	confirm = w.phone.tell(w.tablet, frame.TDLSSetupConfirm, ies)
	require.NoError(w.t, w.phone.tdls().SetTDLSLink(w.tablet.addr, true))
	require.NoError(w.t, w.tablet.tdls().SetTDLSLink(w.phone.addr, true))
	return request, response, confirm
}

func linked(tb testing.TB, n network) neighbours {
	w := twoStations(tb, n)
	w.link(nil)
	w.phone.send(w.tablet.addr, "direct")
	require.Equal(tb, []string{"direct"}, w.tablet.packets)
	w.tablet.packets = nil
	return w
}

func elementIDs(elements frame.Elements) (list []frame.ElementID) {
	for e := range elements.All() {
		list = append(list, e.ID())
	}
	return list
}

func TestADirectLinkPassesTheAccessPointBy(t *testing.T) {
	w := linked(t, modern)
	assert.Equal(t, frame.Header{Addr1: w.tablet.addr, Addr2: w.phone.addr, Addr3: w.ap.addr}, addresses(w.lastData()))
	assert.True(t, w.lastData().IsProtected())
	w.phone.send(w.ap.addr, "as before")
	assert.Equal(t, []string{"as before"}, w.ap.packets)

	link := w.tablet.tell(w.phone, frame.TDLSTeardown, nil)
	assert.Equal(t, frame.Elements(nil).WithLinkIdentifier(w.ap.addr, w.phone.addr, w.tablet.addr), link)
	require.NoError(t, w.phone.tdls().SetTDLSLink(w.tablet.addr, false))
	w.phone.send(w.tablet.addr, "relayed")
	assert.Equal(t, w.ap.addr, w.lastData().Addr2)
	assert.Equal(t, []string{"relayed"}, w.tablet.packets)
}

func TestTheKernelPutsItsElementsAmongTheSupplicants(t *testing.T) {
	w := twoStations(t, network{span: phy.Span{Primary: 5180}})
	ies := frame.Elements(nil).With(frame.IDRSN).With(frame.IDFastTransition).With(frame.IDTimeoutInterval)
	request, response, confirm := w.link(ies)
	assert.Equal(t, []frame.ElementID{1, 36, 48, 127, 221, 55, 56, 59, 45, 72, 101, 197, 191}, elementIDs(request))
	assert.Equal(t, elementIDs(request), elementIDs(response))
	assert.Equal(t, request.Get(frame.IDLinkIdentifier), response.Get(frame.IDLinkIdentifier))
	assert.Equal(t, []byte{1, 13, 36, 4, 149, 5}, request.Get(frame.IDSupportedChannels).Data())
	assert.Equal(t, []frame.ElementID{48, 221, 55, 56, 61, 101, 192}, elementIDs(confirm))

	w.phone.send(w.tablet.addr, "to learn the signal")
	w.phone.send(w.tablet.addr, "wide")
	rate := w.lastData().tx.Rate
	assert.True(t, rate.VHT && rate.Width == dot11.Width80, "the access point has only 802.11a, but the link %v", rate)
}

func TestADiscoveryResponseGoesDirectly(t *testing.T) {
	w := twoStations(t, modern)
	require.NoError(t, w.phone.RegisterFrame(uint16(frame.KindAction), []byte{4, 14}, 1))
	w.phone.tell(w.tablet, frame.TDLSDiscoveryRequest, nil)
	answer := cfg80211.TDLSFrame{Peer: w.phone.addr, Action: uint8(frame.TDLSDiscoveryResponse)}
	require.NoError(t, w.tablet.tdls().SendTDLS(answer))
	f, _ := frame.Parse(await[cfg80211.FrameReceived](w.phone).Frame)
	assert.Equal(t, w.tablet.addr, f.Addr2)
}

func TestAnUnfinishedSetupBlocksThePeerOnlyForAWhile(t *testing.T) {
	w := twoStations(t, modern)
	w.phone.addPeer(w.tablet)
	w.phone.tell(w.tablet, frame.TDLSSetupRequest, nil)
	w.kernel.Sleep(14 * time.Second)
	w.phone.send(w.tablet.addr, "dropped")
	w.kernel.Sleep(time.Second)
	w.phone.send(w.tablet.addr, "relayed")
	assert.Equal(t, []string{"relayed"}, w.tablet.packets)
}

func TestAnUnreachablePeerIsReportedAndToldByWayOfTheAccessPoint(t *testing.T) {
	w := linked(t, modern)
	w.tamper = func(f frame.Frame, bytes []byte) []byte {
		if f.Addr2 == w.phone.addr && f.Addr1 == w.tablet.addr {
			return nil
		}
		return bytes
	}
	for range 99 {
		w.phone.send(w.tablet.addr, "lost")
		w.kernel.Sleep(99 * time.Millisecond)
	}
	assert.Empty(t, all[cfg80211.PacketsLost](w.phone), "a direct link gets ten seconds")
	w.kernel.Sleep(time.Second)
	w.phone.send(w.tablet.addr, "lost")
	assert.Equal(t, w.tablet.addr, await[cfg80211.PacketsLost](w.phone).Peer)
	w.phone.tell(w.tablet, frame.TDLSTeardown, nil)
	assert.Equal(t, w.ap.addr, w.lastData().Addr2)
}

func TestAPeerCannotEndOrMoveTheAssociation(t *testing.T) {
	w := linked(t, modern)
	elsewhere := frame.Elements{0, 4}.WithChannelSwitch(frame.ChannelSwitch{To: phy.Span{Primary: 2412}})
	w.inject(w.action(w.tablet, w.phone, elsewhere...))
	assert.Empty(t, all[cfg80211.ChannelSwitched](w.phone))
	header := frame.Management(frame.KindDeauth, w.phone.addr, w.tablet.addr, w.ap.addr)
	w.inject(frame.Frame{Header: header, Body: frame.Deauth{Reason: 7}.Append(nil)})
	want := cfg80211.TDLSTeardownNeeded{Peer: w.tablet.addr, Reason: 25}
	assert.Equal(t, want, await[cfg80211.TDLSTeardownNeeded](w.phone))
	assert.True(t, w.phone.device.HasCarrier())
}

func TestAChannelSwitchEndsDirectLinks(t *testing.T) {
	w := linked(t, modern)
	require.NoError(t, w.ap.trySwitch(network{span: phy.Span{Primary: 2412}, generation: ht}, 3, false))
	want := cfg80211.TDLSTeardownNeeded{Peer: w.tablet.addr, Reason: 26}
	assert.Equal(t, want, await[cfg80211.TDLSTeardownNeeded](w.phone))
}

func TestADirectLinkHasItsOwnCipherInAWEPNetwork(t *testing.T) {
	w := twoStations(t, modern)
	for _, n := range []*node{w.ap, w.phone, w.tablet} {
		require.NoError(t, n.AddKey(newKey(dot11.CipherWEP40, 0, dot11.MAC{})))
		require.NoError(t, n.SetDefaultKey(0))
	}
	w.link(nil)
	w.phone.send(w.tablet.addr, "under CCMP")
	assert.Equal(t, []string{"under CCMP"}, w.tablet.packets)
}
