package hostapd

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// portCounters are a port's statistics.
type portCounters struct {
	received, sent, starts, logoffs, invalid, lengthErrors   int
	identityResponses, responses, identityRequests, requests int
	challenges, successes, failures, reauthentications       int
	version                                                  uint8
}

// counter is one line of a MIB.
type counter struct {
	name  string
	value int
}

func writeCounters(w io.Writer, prefix string, counters []counter) {
	for _, c := range counters {
		fmt.Fprintf(w, "%s%s=%d\n", prefix, c.name, c.value)
	}
}

// mibStates are the values of dot1xAuthPaeState and dot1xAuthBackendAuthState (IEEE 802.1X-2004).
var mibStates = [...]struct{ port, backend int }{
	awaitingStation: {4, 1}, awaitingServer: {4, 2}, awaitingKeys: {4, 6}, portAuthenticated: {5, 6}, portHeld: {7, 6},
}

// describe follows ieee802_1x_get_mib_sta.
func (a *eapAuthenticator) describe(w io.Writer) {
	const authorized, unauthorized = 1, 2
	c, status := &a.counts, unauthorized
	if a.link.authorized && a.state != portHeld {
		status = authorized
	}
	period := int(a.bss.config.RADIUS.reauthPeriod().Seconds())
	writeCounters(w, "dot1x", []counter{
		{"PaePortNumber", int(a.link.aid)}, {"PaePortProtocolVersion", rsn.AuthenticatorVersion},
		{"AuthPaeState", mibStates[a.state].port}, {"AuthBackendAuthState", mibStates[a.state].backend},
		{"AuthAuthControlledPortStatus", status}, {"AuthServerTimeout", int(serverTimeout.Seconds())},
		{"AuthReAuthPeriod", period},
	})
	fmt.Fprintf(w, "dot1xAuthReAuthEnabled=%s\n", strings.ToUpper(strconv.FormatBool(period > 0)))
	writeCounters(w, "dot1xAuth", []counter{
		{"EapolFramesRx", c.received}, {"EapolFramesTx", c.sent},
		{"EapolStartFramesRx", c.starts}, {"EapolLogoffFramesRx", c.logoffs},
		{"EapolRespIdFramesRx", c.identityResponses}, {"EapolRespFramesRx", c.responses},
		{"EapolReqIdFramesTx", c.identityRequests}, {"EapolReqFramesTx", c.requests},
		{"InvalidEapolFramesRx", c.invalid}, {"EapLengthErrorFramesRx", c.lengthErrors},
		{"LastEapolFrameVersion", int(c.version)}, {"AuthReauthsWhileAuthenticated", c.reauthentications},
		{"BackendResponses", c.identityResponses + c.responses}, {"BackendAccessChallenges", c.challenges},
		{"BackendAuthSuccesses", c.successes}, {"BackendAuthFails", c.failures},
	})
	fmt.Fprintf(w, "dot1xAuthSessionId=%016X\ndot1xAuthSessionTime=%d\ndot1xAuthSessionUserName=%s\n",
		a.sessionID, int((a.bss.proc.Now() - a.link.since).Seconds()),
		ctrl.Escape(cmp.Or(a.link.session.identity, a.talk.identity, "N/A")))
	fmt.Fprintf(w, "last_eap_type_as=%s\nlast_eap_type_sta=%s\n",
		describeMethod(a.talk.serverMethod), describeMethod(a.talk.stationMethod))
}

// describeMIB answers MIB.
func (b *bss) describeMIB() string {
	var w strings.Builder
	if o := b.offer; len(o.akms) > 0 {
		fmt.Fprintf(&w, "dot11RSNAOptionImplemented=TRUE\ndot11RSNAPreauthenticationImplemented=FALSE\n"+
			"dot11RSNAEnabled=%s\ndot11RSNAConfigGroupCipher=%s\ndot11RSNAConfigPMKLifetime=%d\n",
			strings.ToUpper(strconv.FormatBool(o.rsn.Group != 0)), rsn.RSN.Selector(uint32(o.group)),
			int(rsn.PMKLifetime.Seconds()))
	}
	if b.radius != nil {
		b.radius.describe(&w)
	}
	return w.String()
}

// describeCache answers PMKSA.
func (b *bss) describeCache() string {
	var w strings.Builder
	w.WriteString("Index / SPA / PMKID / expiration (in seconds) / opportunistic\n")
	for i, entry := range b.pmksa.Entries(b.proc.Now()) {
		fmt.Fprintf(&w, "%d %s %x %d 0\n", i, entry.Peer, entry.PMKID, int((entry.Expires - b.proc.Now()).Seconds()))
	}
	return w.String()
}
