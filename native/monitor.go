package native

import (
	"fmt"
	"strings"
	"time"
)

const (
	connectAttempts = 6
	connectPause    = time.Second
	// maxRecvErrors is how many failed reads in a row are put up with.
	maxRecvErrors = 10
)

// Monitor is WifiMonitor: a thread that waits for the supplicant's events.
type Monitor struct {
	native *WifiNative
	listen func(Event)
	// session changes with each Start and Stop, and so retires the previous thread.
	session int
}

// NewMonitor returns a stopped monitor. listen runs on the monitor's thread, and
// should only queue the event.
func NewMonitor(native *WifiNative, listen func(Event)) *Monitor {
	return &Monitor{native: native, listen: listen}
}

// Start connects to the supplicant, trying for 5 s. If it succeeds the listener
// gets [SupplicantConnectedEvent], then events until [SupplicantDisconnectedEvent].
func (m *Monitor) Start() error {
	m.Stop()
	n := m.native
	n.proc.Trace(traceStartMonitoring, "%s", n.iface)
	for attempt := 1; ; attempt++ {
		n.proc.Trace(traceConnect, "try %d of %d", attempt, connectAttempts)
		err := n.hal.ConnectToSupplicant()
		if err == nil {
			break
		}
		if attempt == connectAttempts {
			return fmt.Errorf("connect to the supplicant, %d attempts: %w", attempt, err)
		}
		n.proc.Sleep(connectPause)
	}
	session := m.session
	n.proc.Go("WifiMonitor", func() { m.run(session) })
	return nil
}

// Stop closes the connection. The listener hears nothing more, not even of that.
func (m *Monitor) Stop() {
	m.session++
	m.native.hal.CloseSupplicantConnection()
}

// StartMonitoring starts a [Monitor], in place of the one that it started before.
func (n *WifiNative) StartMonitoring(listen func(Event)) error {
	n.StopMonitoring()
	n.monitor = NewMonitor(n, listen)
	return n.monitor.Start()
}

// StopMonitoring undoes StartMonitoring.
func (n *WifiNative) StopMonitoring() {
	if n.monitor != nil {
		n.monitor.Stop()
		n.monitor = nil
	}
}

func (m *Monitor) run(session int) {
	if session == m.session {
		m.listen(SupplicantConnectedEvent{})
	}
	for recvErrors := 0; session == m.session; {
		line, mine := m.stripInterface(m.native.hal.WaitForEvent())
		event := parseEvent(line)
		end, ended := event.(SupplicantDisconnectedEvent)
		// The daemon's end concerns every interface, whichever it names.
		if event == nil || !mine && !ended || session != m.session {
			continue
		}
		recvErrors++
		if end.Why != "recv error" {
			recvErrors = 0
		} else if recvErrors <= maxRecvErrors {
			continue
		}
		m.trace(event, line)
		m.listen(event)
		if ended {
			return
		}
	}
}

// stripInterface removes the IFNAME= prefix. An event without one is for everybody.
func (m *Monitor) stripInterface(line string) (event string, mine bool) {
	rest, addressed := strings.CutPrefix(line, "IFNAME=")
	if !addressed {
		return line, true
	}
	iface, event, _ := strings.Cut(rest, " ")
	return event, iface == m.native.iface
}

func (m *Monitor) trace(event Event, line string) {
	point := traceDispatch
	switch event.(type) {
	case StateChangeEvent, ScanStartedEvent, AssociatingEvent, AssociatedEvent,
		NetworkAddedEvent, NetworkRemovedEvent, NetworkNotFoundEvent:
		point = traceDispatchRoutine
	}
	m.native.proc.Trace(point, "%s", strings.TrimSpace(strings.TrimPrefix(line, "CTRL-EVENT-")))
}
