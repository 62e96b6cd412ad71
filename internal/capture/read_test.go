package capture_test

import (
	"bytes"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/testenv"
)

func readAll(file []byte) (all []capture.Packet, err error) {
	packets, err := capture.Read(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	for p, err := range packets {
		if err != nil {
			return all, err
		}
		p.Data = slices.Clone(p.Data)
		all = append(all, p)
	}
	return all, nil
}

var samples = []capture.Packet{
	{Link: capture.Link80211, Time: time.Unix(1700000000, 123456000).UTC(), Data: []byte("whole")},
	{Link: capture.Link80211, Time: time.Unix(1700000001, 0).UTC(), Data: []byte("cut"), Cut: true},
}

// byPcapgo has another implementation write the samples, in each format.
func byPcapgo(tb testing.TB) [][]byte {
	var micro, nano, ng bytes.Buffer
	microWriter, nanoWriter := pcapgo.NewWriter(&micro), pcapgo.NewWriterNanos(&nano)
	require.NoError(tb, microWriter.WriteFileHeader(0, layers.LinkTypeIEEE802_11))
	require.NoError(tb, nanoWriter.WriteFileHeader(0, layers.LinkTypeIEEE802_11))
	ngWriter, err := pcapgo.NewNgWriter(&ng, layers.LinkTypeIEEE802_11)
	require.NoError(tb, err)
	for _, p := range samples {
		info := gopacket.CaptureInfo{Timestamp: p.Time, CaptureLength: len(p.Data), Length: len("whole")}
		require.NoError(tb, microWriter.WritePacket(info, p.Data))
		require.NoError(tb, nanoWriter.WritePacket(info, p.Data))
		require.NoError(tb, ngWriter.WritePacket(info, p.Data))
	}
	require.NoError(tb, ngWriter.Flush())
	return [][]byte{micro.Bytes(), nano.Bytes(), ng.Bytes()}
}

func TestReadsWhatPcapgoWrites(t *testing.T) {
	for _, file := range byPcapgo(t) {
		assert.True(t, capture.IsCapture(file))
		got, err := readAll(file)
		require.NoError(t, err)
		assert.Equal(t, samples, got)

		got, err = readAll(file[:len(file)-1])
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
		assert.Equal(t, samples[:1], got)
	}
	assert.False(t, capture.IsCapture([]byte("\n\r\r\nBSS 02:00:00:00:01:00")))
}

const (
	bigEndianSection = "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c"
	// It keeps two bytes of a packet, counts in quarters of a second, and is 16 seconds behind.
	oddInterface = "00000001 00000028 007f 0000 00000002 0009 0001 82000000 000e 0008 0000000000000010 00000028"
	rareBlocks   = bigEndianSection + oddInterface +
		"00000bad 0000000c 0000000c" + // of an unknown kind
		"00000002 00000024 0000 0009 00000000 00000005 00000001 00000001 61000000 00000024" + // obsolete
		"00000003 00000014 00000003 62620000 00000014" + // simple
		"00000006 00000024 00000000 00000000 00000005 00000002 00000001 63630000 00000024" + // longer than it says
		"0a0d0d0a 1c000000 4d3c2b1a 0200 0000 ffffffffffffffff 1c000000" + // a section of a later version
		"06000000 0c000000 0c000000"
	bigEndianPcap = "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 24000069 00000001 00000002 00000001 00000001 61"
)

func TestReadsWhatIsRarelyWritten(t *testing.T) {
	got, err := readAll(testenv.Hex(rareBlocks))
	require.NoError(t, err)
	assert.Equal(t, []capture.Packet{
		{Link: capture.LinkRadiotap, Time: time.UnixMilli(17250).UTC(), Data: []byte("a")},
		{Link: capture.LinkRadiotap, Data: []byte("bb"), Cut: true},
		{Link: capture.LinkRadiotap, Time: time.UnixMilli(17250).UTC(), Data: []byte("cc")},
	}, got)

	got, err = readAll(testenv.Hex(bigEndianPcap))
	require.NoError(t, err)
	assert.Equal(t, []capture.Packet{{Link: capture.Link80211, Time: time.Unix(1, 2000).UTC(), Data: []byte("a")}}, got)
}

func TestDamageIsNamed(t *testing.T) {
	for blocks, want := range map[string]string{
		"00000006 7fffffff 00000000":                   "a record claims to have 2147483635 bytes",
		"00000006 00000004 00000000":                   "a block is too short for its content",
		"00000003 00000014 00000001 61000000 00000014": "a packet is from interface 0, which is not described",

		"00000001 0000001c 007f 0000 00000000 0009 0001 c0000000 0000001c": "an interface's unit of time is too small",
	} {
		_, err := readAll(testenv.Hex(bigEndianSection + blocks))
		assert.EqualError(t, err, want)
	}
}

// FuzzRead checks that a file which is cut anywhere gives the packets before the cut.
func FuzzRead(f *testing.F) {
	for _, file := range append(byPcapgo(f), testenv.Hex(rareBlocks), testenv.Hex(bigEndianPcap)) {
		f.Add(file, uint(len(file)-1))
	}
	f.Fuzz(func(t *testing.T, file []byte, cut uint) {
		all, _ := readAll(file)
		some, _ := readAll(file[:min(cut, uint(len(file)))])
		require.LessOrEqual(t, len(some), len(all))
		for i := range some {
			require.Equal(t, all[i], some[i])
		}
	})
}
