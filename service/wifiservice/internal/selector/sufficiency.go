package selector

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scoring"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	minimumInterval         = 10 * time.Second
	sufficientAfterUserPick = time.Minute
	// activeTraffic is in packets a second.
	activeTraffic = 16

	// A link scores exitScore at the exit threshold, and a point more for each dB.
	maxScore  = 60
	lowScore  = 55
	exitScore = 50
	poorScore = 40
)

func unexpectedlyOffline(config *network.Config) bool {
	return config.HasNoInternetAccess() && !config.NoInternetAccessExpected
}

// connectedScore is where VelocityBasedConnectedScore settles on a steady signal.
func connectedScore(status clientmode.Status) int {
	if status.RSSI == wifi.InvalidRSSI {
		return maxScore
	}
	return min(exitScore+int(status.RSSI-scoring.At(status.Frequency).Exit), maxScore)
}

// HasSufficientLinkQuality reports whether the signal is strong enough to stop looking for better.
func HasSufficientLinkQuality(status clientmode.Status) bool {
	return status.RSSI >= scoring.At(status.Frequency).Sufficient
}

// HasActiveStream reports whether the link carries traffic that a scan or a switch would disturb.
func HasActiveStream(status clientmode.Status) bool {
	return status.Traffic.TxSuccessRate > activeTraffic || status.Traffic.RxSuccessRate > activeTraffic
}

// HasInternetOrExpectNoInternet reports whether the network in use gives what the user expects of it.
func (s *Selector) HasInternetOrExpectNoInternet(status clientmode.Status) bool {
	config := s.networks.ConfiguredNetwork(status.NetworkID)
	return config != nil && !unexpectedlyOffline(config)
}

// IsNetworkSufficient reports whether the link is good enough to keep without a look at the others, and why.
func (s *Selector) IsNetworkSufficient(status clientmode.Status) (sufficient bool, why string) {
	config := s.networks.ConfiguredNetwork(status.NetworkID)
	switch {
	case status.SupplicantState != wifi.SupplicantCompleted:
		return false, "no link"
	case config == nil:
		return false, "the network was removed"
	case s.selectedWithin(config, sufficientAfterUserPick):
		return true, "the user has just chosen it"
	case connectedScore(status) < lowScore:
		return false, fmt.Sprintf("%d dBm scores %d, below %d", status.RSSI, connectedScore(status), lowScore)
	case config.Metered || status.Metered:
		return false, "the network is metered"
	case unexpectedlyOffline(config):
		return false, fmt.Sprintf("no internet, with %d reports of that", config.NoInternetAccessReports)
	case !s.isSufficiencyCheckEnabled():
		return false, "the sufficiency check is disabled"
	case HasSufficientLinkQuality(status):
		return true, fmt.Sprintf("%d dBm", status.RSSI)
	case HasActiveStream(status):
		return true, "the link is busy"
	default:
		return false, fmt.Sprintf("%d dBm is below %d, with little traffic",
			status.RSSI, scoring.At(status.Frequency).Sufficient)
	}
}

// selectedWithin reports whether a network is the user's last choice, made no longer ago than age.
func (s *Selector) selectedWithin(config *network.Config, age time.Duration) bool {
	return s.networks.LastSelectedNetwork() == config.ID && s.proc.Now()-s.networks.LastSelectedTimeStamp() <= age
}

func (s *Selector) isSelectionNeeded(link Link) bool {
	needed, why := false, "skip selection: "
	switch {
	case link.Phase == clientmode.Disconnected:
		return true
	case link.Phase != clientmode.Connected:
		why += "a join or a roam is under way"
	case s.Overrides.NotWhileConnected:
		why += "it is disabled while connected"
	case s.proc.Now() < s.nextSelection:
		why += "the last was under 10 s ago"
	default:
		sufficient, because := s.IsNetworkSufficient(link.Status)
		if sufficient {
			why += "sufficient, " + because
		} else {
			needed, why = true, "not sufficient: "+because
		}
	}
	s.proc.Trace(traceNeeded, "%s", s.log.Note("%s", why))
	return needed
}
