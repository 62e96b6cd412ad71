package lab

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/lab/internal/evidence"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiotap"
)

// FuzzEvidence puts a packet into a data frame, to reach what the capture's frames carry.
func FuzzEvidence(f *testing.F) {
	ticket := evidence.Ticket{Number: 1, Opened: time.Unix(0, 0), Network: "Cafe", App: "com.example"}.Format()
	const report = "------ SYSTEM LOG (logcat) ------\nWifiConfigManager: 02:00:00:00:00:09 for \"Cafe\"\n"
	beacon := frame.Header{Kind: frame.KindBeacon}.Append(nil)
	beacon = frame.Beacon{Elements: frame.Elements{}.WithSSID("Cafe")}.Append(beacon)
	const ip = "\x45\x00\x00\x2f\x00\x00\x00\x00\x40%s\x00\x00\x0a\x01\x00\x01\x0a\x01\x00\x02"
	for kind, packets := range map[frame.EtherType][]string{
		frame.EtherTypeEAPOL: {"\x02\x00\x00\x0f\x01\x01\x00\x0f\x19\x00\x16\x03\x03\x00\x04\x0b\x00\x00\x00"},
		frame.EtherTypeARP:   {"\x00\x01\x08\x00\x06\x04\x00\x01sender\x0a\x01\x00\x01target\x0a\x01\x00\x02"},
		frame.EtherTypeIPv4: {
			fmt.Sprintf(ip, "\x01") + "\x03\x00\x00\x00\x00\x00\x00\x00the quoted packet..",
			fmt.Sprintf(ip, "\x06") + "\x00\x50\x10\x00seq.ack.\x50\x18\x00\x00\x00\x00\x00\x00HTTP/1 ",
			fmt.Sprintf(ip, "\x11") + "\x00\x35\x10\x00\x00\x1b\x00\x00" +
				"id\x81\x82\x00\x01\x00\x00\x00\x00\x00\x00\x01a\x00\x00\x01\x00\x01",
		},
	} {
		for _, packet := range packets {
			f.Add(ticket, []byte(report), beacon, uint16(kind), []byte(packet))
		}
	}
	f.Fuzz(func(t *testing.T, ticket, report, first []byte, kind uint16, packet []byte) {
		var file bytes.Buffer
		sniffer, radio := capture.NewWriter(&file, time.Unix(0, 0)), radiotap.Header{Freq: 2437, Signal: -50}
		data := frame.Ethernet{Type: frame.EtherType(kind), Payload: packet}
		sniffer.Frame(0, radio, first)
		sniffer.Frame(0, radio, data.AppendBody(frame.Header{Kind: frame.KindData}.Append(nil)))
		require.NoError(t, sniffer.Flush())

		read, err := evidence.Read(evidence.Files{Complaint: ticket, Report: report, Capture: file.Bytes()})
		if err != nil {
			return
		}
		require.Len(t, read.Frames(), 2)
		for _, exhibit := range read.Frames() {
			assert.NotEmpty(t, exhibit.Frame.String())
		}
		for _, line := range read.Log(".") {
			assert.Contains(t, string(report), line.Text)
		}
	})
}
