package native

import (
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// parseEvent returns nil for a line that the framework has no use for. It goes
// by how a line begins, because anything further on may be part of an SSID.
func parseEvent(line string) Event {
	if rest, ok := strings.CutPrefix(line, "CTRL-EVENT-"); ok {
		name, payload, _ := strings.Cut(rest, " ")
		return parseControlEvent(name, payload)
	}
	if rest, ok := strings.CutPrefix(line, "Trying to associate with "); ok {
		return AssociatingEvent{BSSID: leadingMAC(rest)}
	}
	if rest, ok := strings.CutPrefix(line, "Associated with "); ok {
		return AssociatedEvent{BSSID: leadingMAC(rest)}
	}
	if strings.HasPrefix(line, "WPA:") && strings.HasSuffix(line, "pre-shared key may be incorrect") {
		return AuthFailureEvent{}
	}
	return nil
}

func parseControlEvent(name, payload string) Event {
	f := words(payload)
	switch name {
	case "CONNECTED":
		_, rest, _ := strings.Cut(payload, "Connection to ")
		return ConnectedEvent{BSSID: leadingMAC(rest), NetworkID: NetworkID(f.number("[id", int(NoNetwork)))}
	case "DISCONNECTED":
		return DisconnectedEvent{
			BSSID:            macOrZero(f.get("bssid")),
			Reason:           dot11.Reason(f.number("reason", 0)),
			LocallyGenerated: f.get("locally_generated") == "1",
		}
	case "STATE-CHANGE":
		return parseStateChange(payload)
	case "SCAN-STARTED":
		return ScanStartedEvent{}
	case "SCAN-RESULTS":
		return ScanResultsEvent{}
	case "SCAN-FAILED":
		return ScanFailedEvent{Code: f.number("ret", 0), Retry: f.get("retry") == "1"}
	case "NETWORK-NOT-FOUND":
		return NetworkNotFoundEvent{}
	case "AUTH-REJECT":
		return AuthRejectEvent{
			BSSID:       leadingMAC(payload),
			Algorithm:   dot11.AuthAlgorithm(f.number("auth_type", 0)),
			Transaction: f.number("auth_transaction", 0),
			Status:      statusCode(f),
		}
	case "ASSOC-REJECT":
		return AssocRejectEvent{BSSID: macOrZero(f.get("bssid")), Status: statusCode(f)}
	case "EAP-FAILURE":
		return AuthFailureEvent{}
	case "SSID-TEMP-DISABLED":
		ssid, rest := cutQuotedSSID(payload)
		return TempDisabledEvent{
			NetworkID: f.networkID(),
			SSID:      ssid,
			Failures:  rest.number("auth_failures", 0),
			Duration:  time.Duration(rest.number("duration", 0)) * time.Second,
			Reason:    PauseReason(rest.get("reason")),
		}
	case "SSID-REENABLED":
		ssid, _ := cutQuotedSSID(payload)
		return ReenabledEvent{NetworkID: f.networkID(), SSID: ssid}
	case "NETWORK-ADDED":
		if id, err := strconv.Atoi(payload); err == nil {
			return NetworkAddedEvent{NetworkID: NetworkID(id)}
		}
	case "NETWORK-REMOVED":
		if id, err := strconv.Atoi(payload); err == nil {
			return NetworkRemovedEvent{NetworkID: NetworkID(id)}
		}
	case "SIGNAL-CHANGE":
		return SignalChangeEvent{Above: f.get("above") == "1", Signal: dot11.DBm(f.number("signal", 0))}
	case "CHANNEL-SWITCH":
		return ChannelSwitchEvent{Freq: dot11.Freq(f.number("freq", 0))}
	case "DRIVER-STATE":
		if payload == "HANGED" {
			return DriverHungEvent{}
		}
	case "TERMINATING":
		return SupplicantDisconnectedEvent{Why: strings.TrimLeft(payload, " -")}
	}
	return nil
}

func parseStateChange(payload string) Event {
	head, ssid, _ := strings.Cut(payload, " SSID=")
	f := words(head)
	state := State(f.number("state", -1))
	if state < StateDisconnected || state > StateCompleted {
		return nil
	}
	return StateChangeEvent{
		State: state, NetworkID: f.networkID(), BSSID: macOrZero(f.get("BSSID")), SSID: unescape(ssid),
	}
}

// cutQuotedSSID returns the name within ssid="..." and the fields after it.
func cutQuotedSSID(payload string) (dot11.SSID, fields) {
	_, rest, _ := strings.Cut(payload, `ssid="`)
	end := max(strings.LastIndexByte(rest, '"'), 0)
	return unescape(rest[:end]), words(rest[end:])
}

func leadingMAC(text string) dot11.MAC {
	word, _, _ := strings.Cut(text, " ")
	return macOrZero(word)
}

func statusCode(f fields) dot11.Status {
	return dot11.Status(f.number("status_code", int(dot11.StatusUnspecified)))
}
