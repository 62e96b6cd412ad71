package wifinative

// RegisterHandler has handle hear the supplicant's events, until the interface leaves connectivity mode.
func (n *Native) RegisterHandler(name Iface, handle func(Event)) {
	if c, err := n.clientNamed(name); err == nil {
		c.handle = handle
	}
}

// broadcast is WifiMonitor. It runs on the Wi-Fi thread.
func (n *Native) broadcast(name Iface, event Event) {
	c, err := n.clientNamed(name)
	if err != nil || c.handle == nil {
		return
	}
	if n.proc.Tracing() {
		n.traceEvent(event)
	}
	c.handle(event)
}

// traceEvent leaves out an [AuthenticationFailure], which is traced where its reason is inferred.
func (n *Native) traceEvent(event Event) {
	switch e := event.(type) {
	case StateChange:
		n.proc.Trace(traceStateChange, "%s", e.State)
	case TargetBSSID:
		n.proc.Trace(traceTargetBSSID, "%s", e.BSSID)
	case AssociatedBSSID:
		n.proc.Trace(traceAssociatedBSSID, "%s", e.BSSID)
	case Connection:
		n.proc.Trace(traceConnection, "%s at %s", e.SSID, e.BSSID)
	case Disconnection:
		n.proc.Trace(traceDisconnection, "reason %d, our own choice: %t", e.Reason, e.LocallyGenerated)
	case AssociationRejection:
		n.proc.Trace(traceRejection, "status %d from %s", e.Status, e.BSSID)
	case NetworkNotFound:
		n.proc.Trace(traceNotFound, "%s", e.SSID)
	case AuxiliaryEvent:
		n.proc.Trace(traceAuxiliary, "%s", e.Text)
	case BSSTransition:
		n.proc.Trace(traceBSSTransition, "status %d, disassociation imminent: %t", e.Status, e.DisassociationImminent)
	case FrequencyChange:
		n.proc.Trace(traceFrequency, "%d MHz", e.Frequency)
	}
}
