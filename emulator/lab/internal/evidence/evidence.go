// Package evidence reads the three files of a lab as a student would: the ticket, the
// bug report and the capture. It never sees the world that made them.
package evidence

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// The names of the files.
const (
	ComplaintFile = "complaint.txt"
	ReportFile    = "bugreport.txt"
	CaptureFile   = "capture.pcapng"
)

// Files is what an engineer is handed.
type Files struct{ Complaint, Report, Capture []byte }

// Case is the content of the files, ready to be searched.
type Case struct {
	Ticket
	// Phone has the addresses that the phone uses on networks: its own, and any random ones.
	Phone []dot11.MAC
	// Routers are those that call themselves by the ticket's network name.
	Routers []dot11.MAC

	report report
	frames []*Frame
}

// randomAddress is how Android 15 logs the address that it will show to a network.
const randomAddress = `WifiConfigManager: ([0-9a-f:]{17}) for "`

// Read parses the files, and decrypts what the ticket's passphrase can.
func Read(files Files) (*Case, error) {
	ticket, err := ParseTicket(files.Complaint)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", ComplaintFile, err)
	}
	frames, err := readCapture(files.Capture)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", CaptureFile, err)
	}
	c := &Case{Ticket: ticket, Phone: []dot11.MAC{ticket.Address}, report: readReport(files.Report), frames: frames}
	for _, match := range regexp.MustCompile(randomAddress).FindAllSubmatch(files.Report, -1) {
		address, err := dot11.ParseMAC(string(match[1]))
		if err == nil && !slices.Contains(c.Phone, address) {
			c.Phone = append(c.Phone, address)
		}
	}
	for _, f := range frames {
		announces := f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeResponse
		if announces && f.SSID() == ticket.Network && !slices.Contains(c.Routers, f.Addr2) {
			c.Routers = append(c.Routers, f.Addr2)
		}
	}
	markAcknowledged(frames)
	unpack(frames, ticket)
	return c, nil
}
