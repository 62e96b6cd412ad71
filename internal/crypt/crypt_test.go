package crypt

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func (b *base) setPN(pn uint64) { b.sent = pn }

func setPN(k Key, pn uint64) { k.(interface{ setPN(uint64) }).setPN(pn) }

// keyOf returns a key whose bytes are all the same, so that it can open what it sealed, also with TKIP.
func keyOf(suite dot11.Cipher, fill byte, rsc uint64) Key {
	id := uint8(1)
	if IsIntegrity(suite) {
		id = 6
	}
	return must(NewKey(suite, bytes.Repeat([]byte{fill}, KeyLen(suite)), id, rsc))
}

// protect and accept are the two ends of a link that does not fragment.
func protect(k Key, f frame.Frame) frame.Frame {
	if whole, ok := k.(MSDUKey); ok {
		f = whole.Sign(f)
	}
	return must(frame.Parse(must(k.Seal(nil, f))))
}

func accept(k Key, f frame.Frame) (frame.Frame, error) {
	f, err := k.Open(f)
	if whole, ok := k.(MSDUKey); ok && err == nil {
		return whole.Verify(f)
	}
	return f, err
}

func packet(h frame.Header) frame.Frame { return frame.Frame{Header: h, Body: []byte("some payload")} }

func eachSuite(t *testing.T, except func(dot11.Cipher) bool, test func(*testing.T, dot11.Cipher)) {
	for _, suite := range slices.DeleteFunc(Suites(), except) {
		t.Run(Name(suite), func(t *testing.T) { test(t, suite) })
	}
}

func none(dot11.Cipher) bool { return false }

func TestNewKeyRefusesWhatDoesNotFitTheCipher(t *testing.T) {
	for _, c := range []struct {
		suite  dot11.Cipher
		length int
		id     uint8
		want   string
	}{
		{dot11.CipherUseGroup, 0, 0, "unknown"},
		{dot11.CipherWEP40, 13, 0, "5 bytes, not 13"},
		{dot11.CipherCCMP, 16, 4, "0 to 3, not 4"},
		{dot11.CipherBIP, 16, 3, "4 to 7, not 3"},
		{dot11.CipherBIP, 16, 8, "4 to 7, not 8"},
	} {
		_, err := NewKey(c.suite, make([]byte, c.length), c.id, 0)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestAWEPKeyIsTextOrHex(t *testing.T) {
	for text, want := range map[string]string{
		"12345": "12345", "3132333435": "12345", "thirteen-char": "thirteen-char",
		"746869727465656E2D63686172": "thirteen-char",
		"":                           "", "123456": "", "ten-chars!": "", "3132333435z": "",
	} {
		key, err := ParseWEPKey(text)
		assert.Equal(t, want, string(key))
		assert.Equal(t, want == "", err != nil, text)
	}
}

func TestAKeyKeepsItsOwnCopyOfTheMaterial(t *testing.T) {
	material := []byte("hello")
	key := must(NewKey(dot11.CipherWEP40, material, 0, 0))
	material[0]++
	assert.True(t, key.Is([]byte("hello")))
	assert.False(t, key.Is(material))
}

func TestEachTrafficClassHasItsOwnReplayCounter(t *testing.T) {
	except := func(c dot11.Cipher) bool { return IsWEP(c) || IsIntegrity(c) }
	eachSuite(t, except, func(t *testing.T, suite dot11.Cipher) {
		key := keyOf(suite, 0, 0)
		var frames []frame.Frame
		for _, h := range []frame.Header{
			{Kind: frame.KindDeauth}, {Kind: frame.KindData},
			{Kind: frame.KindQoSData}, {Kind: frame.KindQoSData, QoS: 6},
		} {
			frames = append(frames, protect(key, packet(h)))
		}
		for _, want := range []error{nil, ErrReplay} {
			for _, f := range slices.Backward(frames) {
				_, err := accept(key, f)
				assert.ErrorIs(t, err, want)
			}
		}
	})
}

func TestGroupKeyRefusesFramesFromBeforeItWasHandedOver(t *testing.T) {
	eachSuite(t, IsWEP, func(t *testing.T, suite dot11.Cipher) {
		sender, f := keyOf(suite, 0, 0), packet(frame.Header{Kind: frame.KindData})
		old := protect(sender, f)
		receiver := keyOf(suite, 0, sender.PN())
		_, err := accept(receiver, old)
		require.ErrorIs(t, err, ErrReplay)
		assert.Equal(t, f, must(accept(receiver, protect(sender, f))))
	})
}

func TestSealRefusesWhatItCannotNumberOrMeasure(t *testing.T) {
	eachSuite(t, none, func(t *testing.T, suite dot11.Cipher) {
		key := keyOf(suite, 0, 0)
		_, err := key.Seal(nil, frame.Frame{Body: make([]byte, maxBody+1)})
		require.ErrorIs(t, err, ErrTooLong)
		setPN(key, maxPN)
		_, err = key.Seal(nil, frame.Frame{})
		assert.ErrorIs(t, err, ErrExhausted)
	})
}

// The drawn headers have three addresses or four, and any fragment number.
func TestSealedFramesOpenAfterARetransmission(t *testing.T) {
	eachSuite(t, none, func(t *testing.T, suite dot11.Cipher) {
		rapid.Check(t, func(t *rapid.T) {
			f := rapid.Make[frame.Frame]().Draw(t, "frame")
			kinds := []frame.Kind{frame.KindData, frame.KindQoSData, frame.KindAction}
			f.Kind = rapid.SampledFrom(kinds).Draw(t, "kind")
			sealed := protect(keyOf(suite, 0, 0), f)
			sealed.Flags ^= frame.Retry | frame.PowerSave | frame.MoreData
			sealed.Duration++
			require.Equal(t, string(f.Body), string(must(accept(keyOf(suite, 0, 0), sealed)).Body))
			sealed.Body[len(sealed.Body)-1]++
			_, err := keyOf(suite, 0, 0).Open(sealed)
			require.ErrorIs(t, err, ErrMIC)
		})
	})
}

func TestOnlyWEPLetsAPacketBeRedirected(t *testing.T) {
	eachSuite(t, none, func(t *testing.T, suite dot11.Cipher) {
		key := keyOf(suite, 0, 0)
		sealed := protect(key, packet(frame.Header{Kind: frame.KindData, Flags: frame.ToDS}))
		sealed.Addr3[0]++
		_, err := accept(key, sealed)
		assert.Equal(t, IsWEP(suite), err == nil)
	})
}

func TestAMichaelFailureLeavesTheReplayCounterAlone(t *testing.T) {
	key := keyOf(dot11.CipherTKIP, 0, 0)
	genuine := protect(key, packet(frame.Header{Kind: frame.KindQoSData}))
	forged := genuine
	forged.QoS = 5
	for range 2 {
		_, err := accept(key, forged)
		require.ErrorIs(t, err, ErrMichael)
	}
	_, err := accept(key, genuine)
	assert.NoError(t, err)
}

func TestMichaelHasAKeyForEachDirection(t *testing.T) {
	ap := must(NewKey(dot11.CipherTKIP, unhex(tk+"1111111111111111 2222222222222222"), 0, 0))
	station := must(NewKey(dot11.CipherTKIP, unhex(tk+"2222222222222222 1111111111111111"), 0, 0))
	sealed := protect(ap, packet(frame.Header{Kind: frame.KindData}))
	_, err := accept(ap, sealed)
	require.ErrorIs(t, err, ErrMichael)
	_, err = accept(station, sealed)
	assert.NoError(t, err)
}

func TestABeaconsTimestampIsNotSigned(t *testing.T) {
	encrypts := func(c dot11.Cipher) bool { return !IsIntegrity(c) }
	eachSuite(t, encrypts, func(t *testing.T, suite dot11.Cipher) {
		timestampLen := frame.BeaconLayout.Timestamp.Len
		for at, want := range map[int]error{timestampLen - 1: nil, timestampLen: ErrMIC} {
			key := keyOf(suite, 0, 0)
			beacon := protect(key, packet(frame.Header{Kind: frame.KindBeacon}))
			beacon.Body[at]++
			_, err := key.Open(beacon)
			assert.ErrorIs(t, err, want)
		}
	})
}

// The seeds are sealed with other keys, so no mutation of them is genuine.
func FuzzOpen(f *testing.F) {
	for _, suite := range Suites() {
		f.Add(protect(keyOf(suite, 9, 0), packet(frame.Header{Kind: frame.KindQoSData})).Bytes())
		f.Add(protect(keyOf(suite, 9, 0), frame.Frame{Header: frame.Header{Kind: frame.KindBeacon}}).Bytes())
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		forged, err := frame.Parse(b)
		if err != nil {
			return
		}
		KeyID(forged)
		for _, suite := range Suites() {
			key := keyOf(suite, 0, 0)
			require.LessOrEqual(t, key.Number(forged), uint64(maxPN))
			_, err = accept(key, forged)
			require.Error(t, err)
			_, err = accept(key, protect(key, packet(forged.Header)))
			require.NoError(t, err, "the forgery moved a replay counter")
		}
	})
}

func BenchmarkSealAndOpen(b *testing.B) {
	key := keyOf(dot11.CipherCCMP, 0, 0)
	f := frame.Frame{Header: frame.Header{Kind: frame.KindData}, Body: make([]byte, 1508)}
	b.SetBytes(int64(len(f.Body)))
	b.ReportAllocs()
	for b.Loop() {
		must(accept(key, protect(key, f)))
	}
}
