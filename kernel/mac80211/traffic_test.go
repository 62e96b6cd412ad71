package mac80211_test

import (
	"slices"
	"strings"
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
	"github.com/wifistack/wifistack/kernel/mac80211"
)

// withDSCP returns the start of an IPv4 packet.
func withDSCP(dscp byte) string { return string([]byte{0x45, dscp << 2}) }

func (w *world) classOf(from, to *node, dscp byte) uint8 {
	from.send(to.addr, withDSCP(dscp))
	return w.lastData().TID()
}

func TestAPacketsClassFollowsItsDSCPOrTheMap(t *testing.T) {
	w := joined(t, plain)
	classes := func() []uint8 {
		return []uint8{w.classOf(w.phone, w.ap, 0), w.classOf(w.phone, w.ap, 10), w.classOf(w.phone, w.ap, 46),
			w.classOf(w.phone, w.ap, 63)}
	}
	assert.Equal(t, []uint8{0, 1, 5, 7}, classes())
	none := [2]uint8{255, 255}
	qosMap := &cfg80211.QoSMap{Exceptions: [][2]uint8{{46, 6}},
		Ranges: [8][2]uint8{none, none, none, {0, 50}, none, none, none, none}}
	require.NoError(t, w.phone.SetQoSMap(qosMap))
	assert.Equal(t, []uint8{3, 3, 6, 7}, classes())

	require.NoError(t, w.phone.Disconnect(dot11.ReasonDeauthLeaving, 0))
	w.phone.join(cfg80211.AssocRequest{})
	assert.Equal(t, []uint8{0, 1, 5, 7}, classes(), "the map ends with its link")
}

func TestAStationUsesAGuardedCategoryOnlyForItsAdmittedTime(t *testing.T) {
	const voice, demanded = 48, 0x10
	wmm := frame.Elements{}.WithWMMParameters()
	wmm[len(wmm)-4] |= demanded
	w := joined(t, network{span: plain.span, wmm: wmm})
	assert.EqualValues(t, 5, w.classOf(w.phone, w.ap, voice), "video is the next best")
	assert.EqualValues(t, 6, w.classOf(w.ap, w.phone, voice), "the access point needs no leave")

	stream := cfg80211.Stream{ID: 3, Priority: 6, Admitted: 32 * time.Microsecond}
	require.NoError(t, w.phone.AddStream(stream))
	assert.ErrorIs(t, w.phone.AddStream(stream), linux.EBUSY)
	var classes []uint8
	for _, pause := range []time.Duration{0, 0, 0, time.Second} { // each packet takes 24 µs
		w.kernel.Sleep(pause)
		classes = append(classes, w.classOf(w.phone, w.ap, voice))
	}
	assert.Equal(t, []uint8{6, 6, 5, 6}, classes)

	require.NoError(t, w.phone.DelStream(3))
	assert.ErrorIs(t, w.phone.DelStream(3), linux.ENOENT)
	assert.EqualValues(t, 5, w.classOf(w.phone, w.ap, voice))
}

func TestAClassWithoutAcknowledgementSaysSo(t *testing.T) {
	w := joined(t, plain)
	require.NoError(t, w.phone.SetNoAck(1<<5))
	for dscp, want := range map[byte]bool{0: false, 40: true} {
		w.phone.send(w.ap.addr, withDSCP(dscp))
		assert.Equal(t, want, w.lastData().tx.NoAck)
		assert.Equal(t, want, w.lastData().QoS&frame.QoSNoAck != 0)
	}
}

func (w *world) setThresholds(fragment, rts uint32) {
	params := cfg80211.WiphyParams{RetryShort: 5, RetryLong: 2, FragThreshold: fragment, RTSThreshold: rts}
	require.NoError(w.t, w.phone.core.SetParams(0, params))
}

func TestALongFrameIsAnnouncedAndTriedLessOften(t *testing.T) {
	w := joined(t, plain)
	w.setThresholds(cfg80211.ThresholdOff, 500)
	for size, want := range map[int]mac80211.Tx{400: {Attempts: 5}, 600: {RTS: true, Attempts: 2}} {
		w.phone.send(w.ap.addr, strings.Repeat("x", size))
		assert.Equal(t, want, mac80211.Tx{RTS: w.lastData().tx.RTS, Attempts: w.lastData().tx.Attempts})
	}
}

func TestFragmentsArePutTogetherUnderEachCipher(t *testing.T) {
	long := strings.Repeat("0123456789", 100)
	for _, cipher := range append([]dot11.Cipher{0}, dataCiphers...) {
		w := joined(t, plain)
		if cipher != 0 {
			w.addPairwise(cipher)
		}
		w.setThresholds(401, cfg80211.ThresholdOff)
		w.phone.send(w.ap.addr, long)
		assert.Equal(t, []string{long}, w.ap.packets, crypt.Name(cipher))
		fragments := w.frames(frame.KindQoSData)
		require.Len(t, fragments, 3)
		assert.NotZero(t, fragments[1].Flags&frame.MoreFragments)
		assert.EqualValues(t, 2, fragments[2].Fragment)
	}
}

// These are the attacks of "Fragment and Forge" (Vanhoef, 2021).
func TestFragmentsThatDoNotBelongTogetherAreDropped(t *testing.T) {
	for name, between := range map[string]func(w *world){
		"a new key": func(w *world) {
			key := newKey(dot11.CipherGCMP, 0, w.phone.addr)
			require.NoError(t, w.ap.DelKey(key.KeyID))
			require.NoError(t, w.ap.AddKey(key))
		},
		"a long wait":    func(w *world) { w.kernel.Sleep(3 * time.Second) },
		"a new link":     func(w *world) { w.inject(w.last(frame.KindAssocRequest).Frame) },
		"nothing at all": nil,
	} {
		w := joined(t, plain)
		w.addPairwise(dot11.CipherCCMP)
		w.setThresholds(400, cfg80211.ThresholdOff)
		w.tamper = func(f frame.Frame, bytes []byte) []byte {
			if f.Fragment > 0 {
				return nil
			}
			return bytes
		}
		w.phone.send(w.ap.addr, strings.Repeat("x", 500))
		second := w.lastData().Frame
		if between != nil {
			between(w)
		}
		w.inject(second)
		assert.Equal(t, between == nil, len(w.ap.packets) == 1, name)
	}
}

func TestAnAggregateHoldsSeveralPackets(t *testing.T) {
	w := joined(t, plain)
	aggregate := func(from dot11.MAC, payloads ...string) frame.Frame {
		f := frame.Frame{
			Header: frame.Ethernet{Destination: w.ap.addr, Source: w.phone.addr}.ToAP(frame.KindQoSData, w.ap.addr),
		}
		f.QoS = frame.QoSAggregate
		for _, payload := range payloads {
			body := frame.Ethernet{Type: frame.EtherTypeIPv4, Payload: []byte(payload)}.AppendBody(nil)
			f.Body = append(f.Body, make([]byte, -len(f.Body)&3)...)
			f.Body = frame.Ethernet{Destination: w.ap.addr, Source: from, Type: frame.EtherType(len(body)),
				Payload: body}.Append(f.Body)
		}
		return f
	}
	w.inject(aggregate(w.phone.addr, "one", "and two"))
	w.inject(aggregate(dot11.MAC{2, 9}, "from somebody else"))
	cut := aggregate(w.phone.addr, "whole", "cut short")
	cut.Body = cut.Body[:len(cut.Body)-1]
	w.inject(cut)
	assert.Equal(t, []string{"one", "and two"}, w.ap.packets)
}

func (w *world) sessionFrames() (actions []frame.BlockAck) {
	for _, f := range w.frames(frame.KindAction) {
		if action, err := frame.ParseBlockAck(f.Body); err == nil {
			actions = append(actions, action)
		}
	}
	return actions
}

func TestTheFirstPacketOfAClassStartsASession(t *testing.T) {
	w := joined(t, modern)
	for _, dscp := range []byte{8, 8, 56} { // voice gets none
		w.phone.send(w.ap.addr, withDSCP(dscp))
	}
	assert.Equal(t, []frame.BlockAck{
		{Action: frame.AddBARequest, TID: 1, Token: 1, Window: 64},
		{Action: frame.AddBAResponse, TID: 1, Token: 1, Window: 64},
	}, w.sessionFrames())

	w = joined(t, plain)
	w.phone.send(w.ap.addr, withDSCP(8))
	assert.Empty(t, w.sessionFrames(), "before 802.11n")
	w.inject(w.action(w.phone, w.ap, frame.BlockAck{Action: frame.AddBARequest}.Append(nil)...))
	assert.EqualValues(t, 37, w.sessionFrames()[0].Status, "declined")
}

func TestASessionPutsFramesInOrderAndDoesNotWaitForEver(t *testing.T) {
	var swallowed []frame.Frame
	start := func(tamper func(frame.Frame, []byte) []byte) *world {
		w := joined(t, modern)
		w.addPairwise(dot11.CipherCCMP)
		w.phone.send(w.ap.addr, "a0")
		w.tamper, swallowed = tamper, nil
		w.phone.send(w.ap.addr, "b0")
		w.tamper = nil
		w.phone.send(w.ap.addr, "c0")
		return w
	}
	lose := func(kinds ...frame.Kind) func(frame.Frame, []byte) []byte {
		return func(f frame.Frame, bytes []byte) []byte {
			if slices.Contains(kinds, f.Kind) {
				swallowed = append(swallowed, f)
				return nil
			}
			return bytes
		}
	}
	w := start(lose(frame.KindQoSData))
	assert.Equal(t, []string{"a0", "c0"}, w.ap.packets, "the sender has said that it gave up")

	w = start(lose(frame.KindQoSData, frame.KindBlockAckRequest))
	assert.Equal(t, []string{"a0"}, w.ap.packets)
	w.inject(swallowed[0])
	assert.Equal(t, []string{"a0", "b0", "c0"}, w.ap.packets, "or its packet number would be taken for a replay")

	w = start(lose(frame.KindQoSData, frame.KindBlockAckRequest))
	w.kernel.Sleep(100 * time.Millisecond)
	assert.Equal(t, []string{"a0", "c0"}, w.ap.packets)
}

func TestASessionWithATimeoutEndsWhenIdle(t *testing.T) {
	w := joined(t, modern)
	w.inject(w.action(w.phone, w.ap, frame.BlockAck{Action: frame.AddBARequest, TID: 2, Timeout: 100}.Append(nil)...))
	w.kernel.Sleep(time.Second)
	assert.Equal(t, frame.BlockAck{Action: frame.DelBA, TID: 2, Status: 39}, w.sessionFrames()[1])
}

func TestAStationRefusesAMeasurementAndReturnsWhatItDoesNotKnow(t *testing.T) {
	w := joined(t, wide)
	w.inject(w.action(w.ap, w.phone, 0, 0, 9, byte(frame.IDMeasurementRequest), 3, 1, 0, 2))
	assert.Equal(t, []byte{0, 1, 9, byte(frame.IDMeasurementReport), 3, 1, 0x04, 2}, w.last(frame.KindAction).Body)
	w.inject(w.action(w.ap, w.phone, 42, 1))
	assert.Equal(t, []byte{42 | 0x80, 1}, w.last(frame.KindAction).Body)

	require.NoError(t, w.phone.RegisterFrame(uint16(frame.KindAction), []byte{5}, 7))
	w.inject(w.action(w.ap, w.phone, 5, 0))
	assert.Len(t, all[cfg80211.FrameReceived](w.phone), 1, "radio measurements are user space's")
	assert.Len(t, w.frames(frame.KindAction), 2)
}

// No frame makes either end panic, or gets a packet past its key.
func FuzzReceive(f *testing.F) {
	w := joined(f, modern)
	w.setThresholds(256, 0)
	w.phone.send(w.ap.addr, strings.Repeat("forged", 50))
	w.ap.send(w.phone.addr, "forged")
	for _, tx := range append(w.sent, w.ap.hw.beacon) {
		f.Add(tx.Bytes, tx.Bytes)
	}
	announcement := frame.Elements{0, 4}.WithChannelSwitch(frame.ChannelSwitch{To: phy.Span{Primary: 2412}, Count: 1})
	poll := frame.Header{Kind: frame.KindPSPoll, Addr1: w.ap.addr, Addr2: w.phone.addr}
	f.Add(w.action(w.ap, w.phone, announcement...).Bytes(), poll.Append(nil))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		w := joined(t, modern)
		w.addPairwise(dot11.CipherTKIP)
		w.phone.send(w.ap.addr, "up")
		w.ap.send(w.phone.addr, "down")
		for _, bytes := range [][]byte{first, second} {
			w.carry(nil, mac80211.Tx{Bytes: bytes, Freq: modern.span.Primary})
			w.settle()
		}
		w.kernel.Sleep(time.Second)
		assert.NotContains(t, strings.Join(append(w.ap.packets, w.phone.packets...), ""), "forged")
	})
}
