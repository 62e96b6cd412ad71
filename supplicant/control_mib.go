package supplicant

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// counters run for as long as the daemon has the interface.
type counters struct {
	handshakeFailures int
	eapolSent         int
	// The rest is of 802.1X.
	eapolReceived, invalid, starts, logoffs, responses, identityRequests, otherRequests int
	lastVersion                                                                         uint8
	lastSource                                                                          dot11.MAC
}

// noCipher is the suite that an open network reports.
const noCipher dot11.Cipher = 0x000fac00

// mib answers MIB with the variables of IEEE 802.11's Annex C and of 802.1X that hostap lists.
func (s *station) mib() string { return s.rsnMIB() + s.portMIB() }

// rsnMIB follows wpa_sm_get_mib.
func (s *station) rsnMIB() string {
	var (
		akm             dot11.AKM
		pairwise, group dot11.Cipher
		groupBits       int
		pmkid           string
		protocol        rsn.Protocol
	)
	switch l := s.link; {
	case l == nil:
	case l.pairwise == 0:
		pairwise, group = noCipher, noCipher
	default:
		akm, pairwise, group = l.suite.Selector, l.pairwise, l.group
		protocol = l.protocol
		groupBits = 8 * crypt.KeyLen(group)
		if l.assoc.PMKID != (frame.PMKID{}) {
			pmkid = hex.EncodeToString(l.assoc.PMKID[:])
		}
	}
	// A station asks for one suite of each kind, so it gets what it asked for.
	suites := func(how string) string {
		const format = "dot11RSNAAuthenticationSuite%[1]s=%[2]s\n" +
			"dot11RSNAPairwiseCipher%[1]s=%[3]s\ndot11RSNAGroupCipher%[1]s=%[4]s\n"
		return fmt.Sprintf(format, how, protocol.Selector(uint32(akm)), protocol.Selector(uint32(pairwise)),
			protocol.Selector(uint32(group)))
	}
	return fmt.Sprintf(`dot11RSNAOptionImplemented=TRUE
dot11RSNAPreauthenticationImplemented=FALSE
dot11RSNAEnabled=%s
dot11RSNAPreauthenticationEnabled=FALSE
dot11RSNAConfigVersion=1
dot11RSNAConfigPairwiseKeysSupported=1
dot11RSNAConfigGroupCipherSize=%d
dot11RSNAConfigPMKLifetime=%d
dot11RSNAConfigPMKReauthThreshold=%d
dot11RSNAConfigNumberOfPTKSAReplayCounters=1
dot11RSNAConfigSATimeout=60
%sdot11RSNAPMKIDUsed=%s
%sdot11RSNAConfigNumberOfGTKSAReplayCounters=0
dot11RSNA4WayHandshakeFailures=%d
`, strings.ToUpper(strconv.FormatBool(akm != 0 && protocol == rsn.RSN)), groupBits, s.keyLifetime()/time.Second,
		s.reauthThreshold(), suites("Selected"), pmkid, suites("Requested"), s.counts.handshakeFailures)
}

// portMIB follows eapol_sm_get_mib. Without EAP the frames received
// stay 0: hostap then counts key frames only on their way out.
func (s *station) portMIB() string {
	const backendInitialize, backendIdle = 1, 2
	port, backend, status := portDisconnected, backendInitialize, "Unauthorized"
	switch p, usesEAP := s.port(); {
	case usesEAP:
		port, backend, status = p.state, backendIdle, p.status()
	case s.state == stateCompleted && !s.link.secured():
		port, backend, status = portForcedOpen, backendIdle, "Authorized"
	case s.state == stateCompleted:
		port, backend, status = portAuthenticated, backendIdle, "Authorized"
	case s.state >= stateAssociated:
		port, backend = portConnecting, backendIdle
	}
	c := s.counts
	return fmt.Sprintf(`dot1xSuppPaeState=%d
dot1xSuppHeldPeriod=60
dot1xSuppAuthPeriod=30
dot1xSuppStartPeriod=30
dot1xSuppMaxStart=3
dot1xSuppSuppControlledPortStatus=%s
dot1xSuppBackendPaeState=%d
dot1xSuppEapolFramesRx=%d
dot1xSuppEapolFramesTx=%d
dot1xSuppEapolStartFramesTx=%d
dot1xSuppEapolLogoffFramesTx=%d
dot1xSuppEapolRespFramesTx=%d
dot1xSuppEapolReqIdFramesRx=%d
dot1xSuppEapolReqFramesRx=%d
dot1xSuppInvalidEapolFramesRx=%d
dot1xSuppEapLengthErrorFramesRx=0
dot1xSuppLastEapolFrameVersion=%d
dot1xSuppLastEapolFrameSource=%s
`, port, status, backend, c.eapolReceived, c.eapolSent, c.starts, c.logoffs, c.responses,
		c.identityRequests, c.otherRequests, c.invalid, c.lastVersion, c.lastSource)
}
