package wificond

import (
	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// clientInterface is ClientInterfaceImpl: one interface in station mode.
type clientInterface struct {
	server  *server
	iface   nlclient.Interface
	wiphy   *nlclient.Wiphy
	stub    *binder.Local
	scanner *scanner
	// associated follows the MLME events that wpa_supplicant's work causes.
	associated bool
}

func newClientInterface(s *server, name string) (*clientInterface, error) {
	iface, err := nlclient.FindInterface(s.netlink, name)
	if err != nil {
		return nil, err
	}
	c := &clientInterface{server: s, iface: iface}
	c.wiphy, err = iface.Radio()
	if err != nil {
		return nil, err
	}
	c.stub, c.scanner = aidl.NewClientInterfaceStub(s.ipc, c), newScanner(c)
	// After a restart of wificond the link may be there already.
	if _, err := c.accessPoint(); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *clientInterface) handle(event nlclient.Event) {
	switch event.Command {
	case linux.NL80211_CMD_CONNECT:
		c.associated = event.Attrs.U16(linux.NL80211_ATTR_STATUS_CODE) == 0 &&
			!event.Attrs.Has(linux.NL80211_ATTR_TIMED_OUT)
	case linux.NL80211_CMD_ROAM:
		c.associated = true
	case linux.NL80211_CMD_DISCONNECT, linux.NL80211_CMD_DISASSOCIATE:
		c.associated = false
	case linux.NL80211_CMD_NEW_SCAN_RESULTS, linux.NL80211_CMD_SCAN_ABORTED:
		c.server.proc.Trace(traceBroadcast, "%s", nlnames.Command(event.Command))
		c.scanner.onScanResultsReady(event.Command == linux.NL80211_CMD_SCAN_ABORTED)
	case linux.NL80211_CMD_SCHED_SCAN_RESULTS, linux.NL80211_CMD_SCHED_SCAN_STOPPED:
		c.server.proc.Trace(traceBroadcast, "%s", nlnames.Command(event.Command))
		c.scanner.onSchedScanResultsReady(event.Command == linux.NL80211_CMD_SCHED_SCAN_STOPPED)
	}
}

// eventsLost fails a scan whose end may never be heard of, and looks at the link again.
func (c *clientInterface) eventsLost() {
	if c.scanner.scanStarted {
		c.scanner.onScanResultsReady(true)
	}
	_, _ = c.accessPoint() // on failure the next event or poll corrects it
}

// accessPoint returns the kernel's account of the link, or nil if there is none.
func (c *clientInterface) accessPoint() (*nlclient.Station, error) {
	iface, err := c.iface.Refresh()
	if err != nil {
		return nil, err
	}
	c.iface = iface
	c.associated = iface.Type == linux.NL80211_IFTYPE_STATION && iface.SSID != ""
	if !c.associated {
		return nil, nil
	}
	peers, err := iface.Stations()
	if len(peers) == 0 {
		return nil, err
	}
	return &peers[0], nil
}

func (c *clientInterface) SignalPoll() ([]int32, error) {
	ap, err := c.accessPoint()
	if ap == nil {
		return nil, err
	}
	c.server.proc.Trace(traceSignalPoll, "%d dBm", ap.Signal)
	return []int32{
		int32(ap.Signal), int32(ap.TxRate.Kbps / 1000), int32(c.iface.Freq), int32(ap.RxRate.Kbps / 1000),
	}, nil
}

func (c *clientInterface) GetPacketCounters() ([]int32, error) {
	ap, err := c.accessPoint()
	if ap == nil {
		return nil, err
	}
	return []int32{int32(ap.TxPackets), int32(ap.TxFailed)}, nil
}

func (c *clientInterface) GetMacAddress() ([]byte, error) {
	iface, err := c.iface.Refresh()
	return iface.Addr[:], err
}

func (c *clientInterface) GetInterfaceName() (string, error) { return c.iface.Name, nil }

func (c *clientInterface) GetWifiScannerImpl() (binder.Binder, error) { return c.scanner.stub, nil }
