package capture

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/internal/testenv"
)

var (
	epoch = time.Unix(1_700_000_000, 0)
	// probe is a probe request for "Net".
	probe = []byte("\x40\x00\x00\x00\xff\xff\xff\xff\xff\xff\x02\x00\x00\x02\x00\x01\xff\xff\xff\xff\xff\xff\x00\x00\x00\x03Net")
)

func tshark(t *testing.T, file []byte, args ...string) []string {
	t.Helper()
	cmd := exec.Command(testenv.Program(t, "tshark", "tshark"), append([]string{"-n", "-r", "-", "-T", "fields", "-E", "separator=,"}, args...)...)
	cmd.Stdin = bytes.NewReader(file)
	out, err := cmd.Output()
	require.NoError(t, err)
	return strings.Fields(string(out))
}

// countPackets fails the test unless the file ends where a block does.
func countPackets(t *testing.T, file []byte) int {
	t.Helper()
	reader, err := pcapgo.NewNgReader(bytes.NewReader(file), pcapgo.NgReaderOptions{WantMixedLinkType: true})
	require.NoError(t, err)
	require.Equal(t, file[len(file)-4:], file[len(file)-int(order.Uint32(file[len(file)-4:]))+4:][:4])
	for n := 0; ; n++ {
		if _, _, err := reader.ReadPacketData(); err != nil {
			require.Equal(t, io.EOF, err)
			return n
		}
	}
}

func TestWiresharkReadsTheAir(t *testing.T) {
	var file bytes.Buffer
	w := NewWriter(&file, epoch)
	w.Frame(1500*time.Microsecond, radiotap.Header{TSF: time.Second, Freq: 2437, Signal: -61}, probe)
	w.Frame(time.Second, radiotap.Header{Freq: 5180, Rate: phy.Rate{Kbps: 54000}}, probe)
	require.NoError(t, w.Flush())

	assert.Equal(t, []string{
		"air,1700000000.001500000,1000000,1,6,-61,4e6574,",
		"air,1700000001.000000000,0,54,36,,4e6574,",
	}, tshark(t, file.Bytes(), "-e", "frame.interface_name", "-e", "frame.time_epoch", "-e", "radiotap.mactime", "-e", "radiotap.datarate",
		"-e", "wlan_radio.channel", "-e", "radiotap.dbm_antsignal", "-e", "wlan.ssid", "-e", "_ws.malformed"))
}

func TestWiresharkNamesCommandsOfACaptureStartedLate(t *testing.T) {
	source, err := os.Open(testenv.Shared(t, "reference/linux/netlink-iw.pcap"))
	require.NoError(t, err)
	defer func() { assert.NoError(t, source.Close()) }()
	reader, err := pcapgo.NewReader(source)
	require.NoError(t, err)
	var trigger []byte
	for len(trigger) < 20 || binary.NativeEndian.Uint16(trigger[4:]) <= linux.GENL_ID_CTRL || trigger[16] != linux.NL80211_CMD_TRIGGER_SCAN {
		packet, _, err := reader.ReadPacketData()
		require.NoError(t, err)
		trigger = packet[16:]
	}

	var file bytes.Buffer
	w := NewWriter(&file, epoch)
	w.Netlink(0, ToKernel, trigger)
	w.Family(0, "nl80211", binary.NativeEndian.Uint16(trigger[4:]))
	w.Netlink(0, ToKernel, trigger)
	require.NoError(t, w.Flush())

	assert.Equal(t, []string{"netlink,,", "netlink,,", "netlink,33,"},
		tshark(t, file.Bytes(), "-e", "frame.interface_name", "-e", "nl80211.cmd", "-e", "_ws.malformed"))
}

func TestWiresharkReadsTheWireBetweenFramesOfTheAir(t *testing.T) {
	const arp = "\xff\xff\xff\xff\xff\xff\x02\x00\xfe\x00\x00\x01\x08\x06" +
		"\x00\x01\x08\x00\x06\x04\x00\x01\x02\x00\xfe\x00\x00\x01\xac\x10\x00\x01" +
		"\x00\x00\x00\x00\x00\x00\xac\x10\x00\x02"
	var file bytes.Buffer
	w := NewWriter(&file, epoch)
	for range 2 {
		w.Frame(0, radiotap.Header{Freq: 2412}, probe)
		w.Ethernet(0, []byte(arp))
	}
	require.NoError(t, w.Flush())

	assert.Equal(t, []string{"air,,", "wire,172.16.0.2,", "air,,", "wire,172.16.0.2,"},
		tshark(t, file.Bytes(), "-e", "frame.interface_name", "-e", "arp.dst.proto_ipv4", "-e", "_ws.malformed"))
}

func TestFileIsReadableWhileItGrows(t *testing.T) {
	var file bytes.Buffer
	w := NewWriter(&file, epoch)
	sent := 0
	for ; file.Len() == 0; sent++ {
		w.Frame(0, radiotap.Header{Freq: 2412}, probe)
	}
	assert.Equal(t, sent, countPackets(t, file.Bytes()))
}

// fullDisk is a file with room for so many bytes.
type fullDisk struct {
	*os.File
	room int
}

func (d *fullDisk) Write(b []byte) (int, error) {
	n, err := d.File.Write(b[:min(len(b), d.room)])
	if d.room -= n; n < len(b) {
		err = linux.ENOSPC
	}
	return n, err
}

func TestFullDiskIsReportedAndLeavesWholePackets(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "out.pcapng"))
	require.NoError(t, err)
	disk := &fullDisk{file, 300}
	w := NewWriter(disk, epoch)
	for range 5 {
		w.Frame(0, radiotap.Header{Freq: 2412}, probe)
	}
	require.ErrorIs(t, w.Flush(), linux.ENOSPC)

	disk.room = 1000
	w.Frame(0, radiotap.Header{Freq: 2412}, probe)
	require.ErrorIs(t, w.Flush(), linux.ENOSPC, "a capture with a gap is not a success")
	require.NoError(t, file.Close())
	written, err := os.ReadFile(file.Name())
	require.NoError(t, err)
	assert.Equal(t, 2, countPackets(t, written))
}

func TestNilWriterDropsPackets(t *testing.T) {
	var w *Writer
	w.Frame(0, radiotap.Header{}, probe)
	w.Family(0, "nl80211", 28)
	assert.NoError(t, w.Flush())
}
