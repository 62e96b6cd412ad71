package mac80211_test

import (
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// generation is the newest standard that a network has.
type generation int

const (
	legacy generation = iota
	ht
	vht
	he
)

// network is what an access point offers. The rest of this file is just enough of a hostapd to run it.
type network struct {
	span       phy.Span
	generation generation
	rates      []frame.Rate // nil for the band's
	capability frame.Capability
	extra      frame.Elements
	wmm        frame.Elements // nil for the usual parameters
	uapsd      *cfg80211.UAPSD
	// sharedKey refuses open authentication, and challenges instead.
	sharedKey bool
	// answer, if set, may change the body of an association response, given the request.
	answer func(request frame.Frame, body []byte) []byte
}

// The usual networks.
var (
	plain  = network{span: phy.Span{Primary: 2437}}
	modern = network{span: phy.Span{Primary: 2437}, generation: ht}
	wide   = network{span: around(5180, dot11.Width80), generation: vht}
)

func (n network) elements() frame.Elements {
	band := describe().Band(n.span.Primary.Band())
	rates := n.rates
	if rates == nil {
		rates = frame.BandRates(band.ID)
	}
	es := frame.Elements{}.WithRates(rates).WithExtendedRates(rates)
	if n.generation >= ht && band.HT != nil {
		es = es.WithHTCapabilities(frame.TwoStreamHT(band.HT.Info)).WithHTOperation(n.span)
	}
	if n.generation >= vht && band.VHT != nil {
		es = es.With(frame.IDVHTCapabilities, band.VHT...).WithVHTOperation(n.span)
	}
	if n.generation >= he {
		es = es.WithExtension(frame.ExtHECapabilities, band.HE...).WithHEOperation(n.span, 1)
	}
	if n.wmm == nil {
		es = es.WithWMMParameters()
	}
	return append(append(es, n.wmm...), n.extra...)
}

func (n network) channel() cfg80211.ChannelDef {
	def := channel(n.span)
	def.HT = n.generation > legacy
	return def
}

func (n network) beacon(bssid dot11.MAC) cfg80211.Beacon {
	fixed := frame.Beacon{
		Interval: 100, Capability: frame.CapESS | n.capability, Elements: frame.Elements{}.WithSSID("Lab"),
	}
	header := frame.Management(frame.KindBeacon, dot11.Broadcast(), bssid, bssid)
	return cfg80211.Beacon{Head: fixed.Append(header.Append(nil)), Tail: n.elements()}
}

func (n *node) tryStart(offer network) error {
	n.network = offer
	return n.StartAP(cfg80211.APSettings{
		Channel: offer.channel(), SSID: "Lab", Beacon: offer.beacon(n.addr), BeaconInterval: 100, DTIMPeriod: 1,
	}, cfg80211.Port{})
}

func (n *node) start(offer network) {
	require.NoError(n.w.t, n.tryStart(offer))
	for _, kind := range []frame.Kind{frame.KindAuth, frame.KindAssocRequest, frame.KindReassocRequest} {
		require.NoError(n.w.t, n.RegisterFrame(uint16(kind), nil, 1))
	}
	n.core.SetListener(func(origin cfg80211.Origin, event cfg80211.Event) {
		if received, ok := event.(cfg80211.FrameReceived); ok && origin.To == 1 {
			f, _ := frame.Parse(received.Frame)
			n.w.kernel.AfterFunc(0, func() { n.answer(f) })
			return
		}
		n.events.Listen(origin, event)
	})
}

// change has the running access point say something else of itself, and lets a beacon pass.
func (n *node) change(offer network) {
	n.network = offer
	require.NoError(n.w.t, n.ChangeBeacon(offer.beacon(n.addr)))
	n.w.kernel.Sleep(beaconInterval + 1)
}

func (n *node) answer(request frame.Frame) {
	kind, body := frame.KindAuth, []byte(nil)
	if request.Kind == frame.KindAuth {
		body = n.authenticate(request).Append(nil)
	} else {
		kind, body = frame.KindAssocResponse, n.admit(request)
	}
	answer := frame.Frame{Header: frame.Management(kind, request.Addr2, n.addr, n.addr), Body: body}
	_, _ = n.TxMgmt(0, answer.Bytes(), false)
}

var challenge = frame.Elements{}.With(frame.IDChallenge, []byte("say this back to me")...)

func (n *node) authenticate(request frame.Frame) frame.Auth {
	asked, _ := frame.ParseAuth(request.Body)
	answer := frame.Auth{Algorithm: asked.Algorithm, Transaction: asked.Transaction + 1}
	switch {
	case !n.network.sharedKey:
	case asked.Algorithm != dot11.AuthSharedKey:
		answer.Status = dot11.StatusUnsupportedAuthAlg
	case asked.Transaction == 1:
		answer.Data = challenge
	case !request.IsProtected() || string(asked.Data) != string(challenge):
		answer.Status = dot11.StatusChallengeFail
	}
	return answer
}

func (n *node) admit(request frame.Frame) []byte {
	const flags = cfg80211.Authorized | cfg80211.WME
	asked, _ := frame.ParseAssocRequest(request.Kind, request.Body)
	es, aid := asked.Elements, uint16(request.Addr2[4])
	params := cfg80211.StationParams{
		Addr: request.Addr2, AID: aid, Mask: flags, Set: flags, Rates: es.Rates(), UAPSD: n.network.uapsd,
	}
	params.HTCapabilities, _ = es.Find(frame.IDHTCapabilities)
	params.VHTCapabilities, _ = es.Find(frame.IDVHTCapabilities)
	params.HECapabilities, _ = es.FindExtension(frame.ExtHECapabilities)
	_ = n.DelStation(request.Addr2)
	_ = n.AddStation(params)
	body := frame.AssocResponse{AID: aid, Elements: n.network.elements()}.Append(nil)
	if n.network.answer != nil {
		return n.network.answer(request, body)
	}
	return body
}
