package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// connection is the state of a CONNECT, for which cfg80211 plays the station
// management entity: scan if need be, authenticate, associate.
type connection struct {
	target  Target
	request AssocRequest
	state   connectState
	scans   int        // so far
	work    *sim.Timer // takes the next step, outside the driver's report
}

type connectState uint8

const (
	awaitingRadio connectState = iota // another scan is running
	scanning
	authenticating
	associating
)

func (c control) Connect(target Target, request AssocRequest, port Port) error {
	i := c.i
	switch err := i.need(Station); {
	case err != nil:
		return err
	case target.SSID == "" || len(target.SSID) > dot11.MaxSSIDLen,
		target.Freq != 0 && !i.wiphy.Channel(target.Freq).Usable():
		return linux.EINVAL
	case slices.ContainsFunc(request.Keys, i.wiphy.desc.unfitForJoining):
		return linux.EINVAL
	case i.conn != nil || i.joining != nil:
		return linux.EINPROGRESS
	case i.current != nil && (request.PrevBSSID.IsZero() || i.current.SSID != target.SSID):
		return linux.EALREADY
	case i.current != nil && !i.connectedTo(request.PrevBSSID):
		return linux.ENOTCONN
	}
	i.proc.Trace(pointConnect, "%s", target.SSID)
	if i.current != nil { // a move within the network is no disconnection, to user space or to the access point
		i.forget()
		leave := LeaveRequest{BSSID: request.PrevBSSID, Reason: dot11.ReasonUnspecified, LocalOnly: true}
		_ = i.ops.Deauthenticate(&leave)
	}
	if len(request.Algorithms) == 0 {
		request.Algorithms = []dot11.AuthAlgorithm{dot11.AuthOpen}
	}
	i.conn, i.port = &connection{target: target, request: request}, port
	err := i.connectStep()
	if err != nil {
		i.forget()
	}
	return err
}

func (i *Interface) connectStep() error {
	conn, c := i.conn, control{i}
	if conn.state == associating {
		return c.Associate(conn.target, conn.request, i.port, i.port.Owner)
	}
	switch e := i.wiphy.find(conn.target); {
	case e != nil:
		conn.state, conn.target.BSSID, conn.target.Freq = authenticating, e.BSSID, e.Freq
		auth := AuthRequest{Algorithm: conn.request.Algorithms[0]}
		if len(conn.request.Keys) > 0 {
			auth.Key = &conn.request.Keys[0]
		}
		return c.Authenticate(conn.target, auth)
	case conn.scans == conn.maxScans():
		i.failed(ConnectResult{BSSID: conn.target.BSSID, Status: dot11.StatusUnspecified, Timeout: TimeoutScan})
		return nil
	case i.wiphy.scan != nil:
		return nil
	}
	params := ScanParams{SSIDs: []dot11.SSID{conn.target.SSID}}
	if conn.target.Freq != 0 {
		params.Freqs = []dot11.Freq{conn.target.Freq}
	}
	conn.state = scanning
	conn.scans++
	return c.Scan(params)
}

// maxScans is 1 in Linux. But one visit to a channel is shorter than a beacon interval,
// and on a busy host a daemon's answer to the probe comes after its end.
func (c *connection) maxScans() int {
	if c.target.Freq != 0 {
		return 4
	}
	return 1
}

func (i *Interface) scheduleConnectStep() {
	conn := i.conn
	conn.work.Stop()
	conn.work = i.proc.AfterFunc(0, func() {
		if i.connectStep() != nil {
			i.failed(ConnectResult{BSSID: conn.target.BSSID, Status: dot11.StatusUnspecified})
		}
	})
}

func (i *Interface) connectAfterScan() {
	if i.conn != nil && i.conn.state <= scanning {
		i.scheduleConnectStep()
	}
}

func (i *Interface) connectAfterAuth(status dot11.Status) {
	switch {
	case i.conn == nil || i.conn.state != authenticating:
	case status == dot11.StatusUnsupportedAuthAlg && len(i.conn.request.Algorithms) > 1:
		i.conn.request.Algorithms = i.conn.request.Algorithms[1:]
		i.scheduleConnectStep()
	case status != dot11.StatusSuccess:
		i.failed(ConnectResult{BSSID: i.conn.target.BSSID, Status: status})
	default:
		i.conn.state = associating
		i.scheduleConnectStep()
	}
}

// connected ends a CONNECT, and has its WEP keys installed once the driver's report is over.
func (i *Interface) connected() {
	conn := i.conn
	i.conn = nil
	if conn == nil || len(conn.request.Keys) == 0 {
		return
	}
	i.proc.AfterFunc(0, func() {
		// The keys were checked, so only the end of the link can make these fail.
		for _, key := range conn.request.Keys {
			_ = control{i}.AddKey(key)
		}
		_ = control{i}.SetDefaultKey(conn.request.Keys[0].Index)
	})
}

func (c control) Disconnect(reason dot11.Reason, caller Owner) error {
	if err := c.i.mayChange(caller); err != nil {
		return err
	}
	if reason == 0 {
		return linux.EINVAL
	}
	c.i.disconnect(reason)
	return nil
}

func (i *Interface) disconnect(reason dot11.Reason) {
	request := LeaveRequest{Reason: reason}
	switch {
	case i.current != nil:
		request.BSSID = i.current.BSSID
	case i.joining != nil:
		request.BSSID = i.joining.BSSID
	case i.conn != nil:
		request.BSSID = i.conn.target.BSSID
	default:
		return
	}
	if i.conn == nil || i.conn.state >= authenticating {
		i.proc.Trace(pointDeauth, "%s, reason %d", request.BSSID, reason)
		_ = i.ops.Deauthenticate(&request) // whatever the driver says, the connection ends
	}
	if i.current != nil {
		i.disconnected(reason, false)
	}
	i.forget()
}
