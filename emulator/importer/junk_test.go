package importer_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

// street returns one round of frames from five networks.
func street() [][]byte {
	rsn := frame.Elements(unhex("3014 0100 000fac04 0100 000fac04 0100 000fac02 0000"))
	request := frame.AssocRequest{Elements: frame.Elements{}.WithSSID("attic").WithRates([]frame.Rate{0x82})}
	return [][]byte{
		beacon(1, "open", frame.Elements{}.WithHTOperation(phy.Span{Primary: 2437})),
		// a DS Parameter Set would overrule this
		beacon(2, "secure", rsn.WithDSParams(11)),
		beacon(3, "ends in four bytes", frame.Elements{}.WithDSParams(1).With(frame.IDOperatingClasses, 81, 0)),
		beacon(4, "", frame.Elements{}.WithDSParams(3)),
		management(frame.KindAssocRequest, 4, request.Append(nil)),
		beacon(5, "no channel", nil),
	}
}

// sniffer wraps a frame that may have four bytes after it.
type sniffer struct {
	link layers.LinkType
	wrap func(b []byte, hasTrailer bool) []byte
}

func sniffers() map[string]sniffer {
	flag := func(set bool, bit byte) byte { return map[bool]byte{true: bit}[set] }
	ppi := func(flags byte, b []byte) []byte {
		return slices.Concat(unhex("00002000 69000000 02001400 0000000000000000"), []byte{flags},
			unhex("00 0200 8509 a000 0000 ce a0"), b)
	}
	return map[string]sniffer{
		"plain":    {plainLink, func(b []byte, _ bool) []byte { return b }},
		"radiotap": {radiotapLink, func(b []byte, _ bool) []byte { return heard(2437, -50, 0, b) }},
		"radiotap flagged": {radiotapLink, func(b []byte, has bool) []byte {
			return heard(2437, -50, flag(has, hasFCS), b)
		}},
		"PPI":         {192, func(b []byte, _ bool) []byte { return ppi(0, b) }},
		"PPI flagged": {192, func(b []byte, has bool) []byte { return ppi(flag(has, 1), b) }},
	}
}

// capture records each frame several times, followed by what trailer returns for that round.
func (s sniffer) capture(frames [][]byte, rounds int, trailer func(round int) []byte) []byte {
	var packets [][]byte
	for round := range rounds {
		for _, b := range frames {
			after := trailer(round)
			packets = append(packets, s.wrap(slices.Concat(b, after), len(after) > 0))
		}
	}
	return pcap(s.link, packets...)
}

func noTrailer(int) []byte { return nil }

// wellFormedJunk parses as elements: SSIDs, a channel, RSN, a vendor's, a mesh, FILS, rates and unknown ones.
var wellFormedJunk = []string{
	"00000000", "00026869", "03020d00", "30020100", "30003000", "dd020050", "dd00dd00", "72026869", "07024a50",
	"3d020d00", "01028284", "ab02cdef", "47020300",
}

func TestJunkInPlaceOfTheChecksumChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(int) []byte { return binary.LittleEndian.AppendUint32(nil, random.Uint32()) }
	trailers := map[string]func(int) []byte{"random": noise, "constant": func(int) []byte { return unhex("deadbeef") }}
	for _, junk := range wellFormedJunk {
		trailers["always "+junk] = func(int) []byte { return unhex(junk) }
	}
	for _, junk := range append(wellFormedJunk, "f4022000", "32028c98", "f0020000") {
		for _, when := range []int{0, 199} {
			trailers[fmt.Sprint(junk, " in round ", when)] = func(round int) []byte {
				if round == when {
					return unhex(junk)
				}
				return noise(round)
			}
		}
	}
	for name, sniffer := range sniffers() {
		t.Run(name, func(t *testing.T) {
			want, _ := load(t, sniffer.capture(street(), 1, noTrailer))
			require.Len(t, want.AccessPoints, 5)
			for kind, trailer := range trailers {
				got, notes := load(t, sniffer.capture(street(), 200, trailer))
				require.Equal(t, want, got, kind)
				assert.Contains(t, notes, "despite a wrong checksum", kind)
			}
		})
	}
}

func TestJunkIsToldFromAnElementInASingleBeacon(t *testing.T) {
	plain := sniffers()["plain"]
	want, _ := load(t, plain.capture(street()[:1], 1, noTrailer))
	for _, junk := range wellFormedJunk {
		got, _ := load(t, plain.capture(street()[:1], 1, func(int) []byte { return unhex(junk) }))
		assert.Equal(t, want, got, junk)
	}
	// This could be an element, but an acknowledgement has no room for one.
	withAck := [][]byte{street()[0], frame.ACK(dot11.MAC{2}).Append(nil)}
	got, _ := load(t, plain.capture(withAck, 1, func(int) []byte { return unhex("32028c98") }))
	assert.Equal(t, want, got)
}

func TestALastElementOfFourBytesIsNotJunk(t *testing.T) {
	for name, frames := range map[string][][]byte{"alone": street()[2:3], "among others": street()} {
		world, notes := load(t, sniffers()["plain"].capture(frames, 3, noTrailer))
		assert.Contains(t, string(world.Format()), "3b02 5100", name)
		assert.NotContains(t, notes, "checksum", name)
	}
}

func TestANetworkIsOneWhateverEachInterfaceDoesToItsChecksum(t *testing.T) {
	b := street()[1]
	want, _ := load(t, pcap(plainLink, b))
	got, _ := load(t, pcapng(
		record{plainLink, slices.Concat(b, []byte("junk"))}, record{plainLink, withFCS(b)}, record{plainLink, b},
		record{plainLink, slices.Concat(b, unhex("72026869"))}))
	assert.Equal(t, want, got)

	got, _ = load(t, pcap(plainLink, withFCS(b), withFCS(b), slices.Concat(b, unhex("f4022000"))))
	assert.Equal(t, want, got, "a wrong checksum among right ones")
}

func TestDamageThatNoChecksumRevealsMakesNoCopy(t *testing.T) {
	response := beacon(2, "attic", nil)
	response[0] = byte(frame.KindProbeResponse)
	var packets [][]byte
	for _, b := range [][]byte{
		beacon(1, "hnme", nil), beacon(1, "home", nil), beacon(1, "home", nil), beacon(2, "", nil),
	} {
		packets = append(packets, heard(2412, -50, 0, append(b, "junk"...)))
	}
	packets = append(packets, heard(2417, -50, 0, append(response, "junk"...))) // on the neighbouring channel
	world, notes := load(t, pcap(radiotapLink, packets...))
	assert.Equal(t, []string{
		`02:00:00:00:00:01 "home" 2412 -50 open [ESS]`, `02:00:00:00:00:02 "attic" 2417 -50 open [ESS]`,
	}, listing(world))
	assert.Contains(t, notes, "has another in better frames: 1 (hnme)")
}

func TestAnImportedWorldStartsWhateverItsBeaconsSay(t *testing.T) {
	var packets [][]byte
	for i, interval := range []uint16{0, 1, 10001, 65535} {
		es := frame.Elements{}.WithSSID("x")
		for range 12 {
			es = es.WithVendor(0x020000ff, make([]byte, 240)...)
		}
		body := frame.Beacon{Interval: interval, Capability: 0xffff, Elements: es}.Append(nil)
		packets = append(packets, heard(2412, -128, 0, management(frame.KindBeacon, byte(i), body)))
	}
	for channel := range uint16(59) {
		packets = append(packets, heard(5955+20*channel, 127, 0, beacon(byte(10+channel), "open on 6 GHz", nil)))
	}
	desc, _ := load(t, pcap(radiotapLink, packets...))
	routers := boot(t, desc).Routers()
	require.Len(t, routers, len(packets))
	for _, router := range routers {
		assert.True(t, router.On())
	}
}
