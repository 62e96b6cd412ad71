package mac80211_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

var dataCiphers = []dot11.Cipher{
	dot11.CipherWEP40, dot11.CipherWEP104, dot11.CipherTKIP,
	dot11.CipherCCMP, dot11.CipherCCMP256, dot11.CipherGCMP, dot11.CipherGCMP256,
}

func TestEachCipherCarriesPacketsAndKeepsClearOnesOut(t *testing.T) {
	for _, cipher := range dataCiphers {
		t.Run(crypt.Name(cipher), func(t *testing.T) {
			w := joined(t, plain)
			w.ap.send(w.phone.addr, "before")
			unprotected := w.lastData().Frame
			w.addPairwise(cipher)
			w.addGroup(cipher, 1)
			w.phone.send(w.ap.addr, "secret up")
			w.ap.send(w.phone.addr, "secret down")
			w.ap.send(dot11.Broadcast(), "secret for all")
			w.inject(unprotected)
			assert.Equal(t, []string{"secret up"}, w.ap.packets)
			assert.Equal(t, []string{"before", "secret down", "secret for all"}, w.phone.packets)
			for _, tx := range w.sent {
				assert.NotContains(t, string(tx.Bytes), "secret")
			}
		})
	}
}

func TestAGroupKeyDoesNotOpenAUnicastFrame(t *testing.T) {
	w := joined(t, plain)
	w.addGroup(dot11.CipherCCMP, 1)
	forger, err := crypt.NewKey(dot11.CipherCCMP, newKey(dot11.CipherCCMP, 1, dot11.MAC{}).Data, 1, 0)
	require.NoError(t, err)
	for _, to := range []dot11.MAC{w.phone.addr, dot11.Broadcast()} {
		packet := frame.Ethernet{
			Destination: to, Source: w.ap.addr, Type: frame.EtherTypeIPv4, Payload: []byte(to.String()),
		}
		bytes, _ := forger.Seal(nil,
			frame.Frame{Header: packet.FromAP(frame.KindData, w.ap.addr), Body: packet.AppendBody(nil)})
		sealed, _ := frame.Parse(bytes)
		w.inject(sealed)
	}
	assert.Equal(t, []string{dot11.Broadcast().String()}, w.phone.packets)
}

func TestAMichaelFailureIsReported(t *testing.T) {
	w := joined(t, plain)
	w.addPairwise(dot11.CipherTKIP)
	wrong := newKey(dot11.CipherTKIP, 0, w.ap.addr)
	wrong.Data[16]++ // Michael's key for sending
	require.NoError(t, w.phone.AddKey(wrong))
	w.phone.send(w.ap.addr, "forged")
	failure := await[cfg80211.MichaelFailure](w.ap)
	assert.Equal(t, cfg80211.MichaelFailure{Peer: w.phone.addr, Pairwise: true, Sequence: 1}, failure)
	assert.Empty(t, w.ap.packets)

	wrong.Data[0]++ // a frame that does not even decrypt may be noise, and must not stop the network
	require.NoError(t, w.phone.AddKey(wrong))
	w.phone.send(w.ap.addr, "damaged")
	w.phone.send(w.ap.addr, "damaged")
	assert.Empty(t, all[cfg80211.MichaelFailure](w.ap))
}

func TestSharedKeyAuthenticationNeedsTheKey(t *testing.T) {
	key := newKey(dot11.CipherWEP104, 2, dot11.MAC{})
	wrong := newKey(dot11.CipherWEP104, 2, dot11.MAC{})
	wrong.Data[0]++
	both := []dot11.AuthAlgorithm{dot11.AuthOpen, dot11.AuthSharedKey}
	w := newWorld(t)
	w.ap.start(network{span: plain.span, generation: ht, sharedKey: true})
	require.NoError(t, w.ap.AddKey(key))
	require.NoError(t, w.ap.SetDefaultKey(2))

	assert.Equal(t, dot11.StatusUnsupportedAuthAlg, w.phone.tryJoin(cfg80211.AssocRequest{Keys: []cfg80211.Key{key}}))
	assert.Equal(t, dot11.StatusUnspecified,
		w.phone.tryJoin(cfg80211.AssocRequest{Algorithms: both, Keys: []cfg80211.Key{wrong}}))
	w.phone.join(cfg80211.AssocRequest{Algorithms: both, Keys: []cfg80211.Key{key}}).send(w.ap.addr, "up")
	assert.Equal(t, []string{"up"}, w.ap.packets)
	assert.True(t, w.lastData().IsProtected())
	assert.False(t, w.phone.Info().Channel.HT, "WEP rules out HT")
}

// This is the order in which wpa_supplicant installs the keys that 802.1X has sent.
func TestEachStationCanHaveAWEPKeyOfItsOwn(t *testing.T) {
	w := joined(t, plain)
	w.addGroup(dot11.CipherWEP104, 2)
	w.addPairwise(dot11.CipherWEP104)
	require.NoError(t, w.phone.ChooseKey(cfg80211.KeyChoice{Unicast: true}))
	w.phone.send(w.ap.addr, "up")
	id, encrypted := crypt.KeyID(w.lastData().Frame)
	w.ap.send(dot11.Broadcast(), "to all")
	assert.True(t, encrypted)
	assert.Zero(t, id)
	assert.Equal(t, []string{"up", "to all"}, append(w.ap.packets, w.phone.packets...))
}

func TestExtendedKeyIDsLoseNoFrameToANewKey(t *testing.T) {
	w := joined(t, plain)
	w.addPairwise(dot11.CipherCCMP)
	keyID := func() uint8 {
		id, _ := crypt.KeyID(w.lastData().Frame)
		return id
	}
	next := newKey(dot11.CipherCCMP, 1, w.phone.addr)
	next.ReceiveOnly = true
	require.NoError(t, w.ap.AddKey(next))
	w.ap.send(w.phone.addr, "old")
	assert.Zero(t, keyID())

	require.NoError(t, w.phone.AddKey(newKey(dot11.CipherCCMP, 1, w.ap.addr)))
	w.phone.send(w.ap.addr, "new")
	w.ap.send(w.phone.addr, "still old")
	require.NoError(t, w.ap.ChooseKey(cfg80211.KeyChoice{KeyID: next.KeyID}))
	w.ap.send(w.phone.addr, "new")
	assert.EqualValues(t, 1, keyID())
	assert.Equal(t, []string{"new"}, w.ap.packets)
	assert.Equal(t, []string{"old", "still old", "new"}, w.phone.packets)
	assert.ErrorIs(t, w.ap.AddKey(newKey(dot11.CipherTKIP, 1, w.phone.addr)), linux.EINVAL)
}

var integrityCiphers = []dot11.Cipher{
	dot11.CipherBIP, dot11.CipherBIPCMAC256, dot11.CipherBIPGMAC128, dot11.CipherBIPGMAC256,
}

func TestOnlyASignedBroadcastEndsAProtectedLink(t *testing.T) {
	for _, cipher := range integrityCiphers {
		w := newWorld(t)
		w.ap.start(plain)
		w.phone.join(cfg80211.AssocRequest{MFP: true})
		w.addPairwise(dot11.CipherCCMP)
		w.addGroup(cipher, 5)
		notice := frame.Frame{
			Header: frame.Management(frame.KindDeauth, dot11.Broadcast(), w.ap.addr, w.ap.addr),
			Body:   frame.Deauth{Reason: dot11.ReasonAPBusy}.Append(nil),
		}
		w.inject(notice)
		assert.True(t, w.phone.device.HasCarrier(), crypt.Name(cipher))
		_, err := w.ap.TxMgmt(0, notice.Bytes(), false)
		require.NoError(t, err)
		assert.Equal(t, dot11.ReasonAPBusy, await[cfg80211.Disconnected](w.phone).Reason)
	}
}

func TestAForgedBeaconCannotMoveAStation(t *testing.T) {
	for _, cipher := range integrityCiphers {
		w := joined(t, modern)
		w.addGroup(cipher, 6)
		all[cfg80211.MLMEFrame](w.phone)
		lure := modern.beacon(w.ap.addr)
		away := frame.ChannelSwitch{To: phy.Span{Primary: 2412}}
		forged, _ := frame.Parse(frame.Elements(lure.Head).WithChannelSwitch(away))
		w.inject(forged)
		w.inject(forged)
		w.kernel.Sleep(2 * time.Second)
		assert.EqualValues(t, 2437, w.phone.Info().Channel.Freq, crypt.Name(cipher))
		assert.Greater(t, w.phone.Stations()[0].Beacons, uint64(15), "the genuine ones count")
		reports := all[cfg80211.MLMEFrame](w.phone)
		require.Len(t, reports, 1, "and user space is not flooded")
		assert.Equal(t, cfg80211.UnprotectedBeacon, reports[0].Step)
	}
}

func TestFastTransitionReassociatesWithOrWithoutAuthentication(t *testing.T) {
	for name, overTheAir := range map[string]bool{"over the air": true, "over the DS": false} {
		w := joined(t, plain)
		next := w.newNode(cfg80211.AP)
		next.start(network{span: phy.Span{Primary: 2462}})
		w.phone.scan(2462)
		target := cfg80211.Target{SSID: "Lab", BSSID: next.addr, Freq: 2462}
		mobility := frame.Elements{}.With(frame.IDMobilityDomain, 1, 2, 3)
		if overTheAir {
			require.NoError(t,
				w.phone.Authenticate(target, cfg80211.AuthRequest{Algorithm: dot11.AuthFT, IEs: mobility}))
			w.settle()
			sent, _ := frame.ParseAuth(w.frames(frame.KindAuth)[2].Body)
			assert.Equal(t, frame.Auth{Algorithm: dot11.AuthFT, Transaction: 1, Data: mobility}, sent)
		}
		require.NoError(t,
			w.phone.Associate(target, cfg80211.AssocRequest{PrevBSSID: w.ap.addr, IEs: mobility}, cfg80211.Port{}, 0))
		assert.Equal(t, next.addr, await[cfg80211.ConnectResult](w.phone).BSSID, name)
		w.phone.send(next.addr, "moved")
		assert.Equal(t, []string{"moved"}, next.packets, name)
		assert.Contains(t, string(w.last(frame.KindReassocRequest).Body), string(mobility))
		assert.Empty(t, w.frames(frame.KindDeauth), "the old access point is not told")
	}
}

func TestFILSEncryptsTheAssociationAfterItsSessionElement(t *testing.T) {
	kek, mine, theirs := make([]byte, 32), []byte("the station's 16"), []byte("the access point")
	siv, err := crypt.NewSIV(kek)
	require.NoError(t, err)
	session := frame.Elements{}.WithExtension(frame.ExtFILSSession, 1, 2, 3, 4, 5, 6, 7, 8)
	confirm := frame.Elements{}.WithExtension(3, []byte("key confirmation")...)
	for _, genuine := range []bool{true, false} {
		w := newWorld(t)
		var opened []byte
		w.ap.start(network{span: plain.span, answer: func(request frame.Frame, body []byte) []byte {
			end := bytes.Index(request.Body, session) + len(session)
			opened, _ = siv.Open(request.Body[end:], w.phone.addr[:], w.ap.addr[:], mine, theirs, request.Body[:end])
			body = append(body, session...)
			sealed := siv.Seal(confirm, w.ap.addr[:], w.phone.addr[:], theirs, mine, body)
			if !genuine {
				sealed[0]++
			}
			return append(body, sealed...)
		}})
		options := cfg80211.JoinOptions{FILSKey: kek, FILSNonces: slices.Concat(mine, theirs)}
		request := cfg80211.AssocRequest{IEs: slices.Concat(session, confirm), JoinOptions: options}
		require.NoError(t, w.phone.Connect(cfg80211.Target{SSID: "Lab", Freq: 2437}, request, cfg80211.Port{}))
		result := await[cfg80211.ConnectResult](w.phone)
		assert.True(t, bytes.HasPrefix(opened, confirm))
		assert.NotContains(t, string(w.last(frame.KindAssocRequest).Body), "confirmation")
		assert.Equal(t, genuine, bytes.HasSuffix(result.ResponseIEs, confirm))
		assert.Equal(t, genuine, w.phone.device.HasCarrier())
	}
}
