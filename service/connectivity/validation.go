package connectivity

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/internal/monitor"
	"github.com/wifistack/wifistack/service/permission"
)

// promptDelay is how long a network has to prove itself before the user is asked.
const promptDelay = 8 * time.Second

// notification is NetworkNotificationManager.NotificationType. A network has at most one.
type notification string

const (
	noNotification      notification = ""
	signIn              notification = "SIGN_IN"
	noInternet          notification = "NO_INTERNET"
	partialConnectivity notification = "PARTIAL_CONNECTIVITY"
)

// title is what the user reads.
func (n *network) title() string {
	ssid := n.capabilities.Wifi.SSID.String()
	switch n.notification {
	case signIn:
		return "Sign in to Wi-Fi network " + ssid
	case partialConnectivity:
		return ssid + " has limited connectivity"
	default:
		return ssid + " has no internet access"
	}
}

func (n *network) notify(kind notification) {
	before := n.notification
	n.notification = kind
	switch kind {
	case before:
	case noNotification:
		n.s.note(traceClearNotification, "clearing notification %s for %s", before, n)
	default:
		n.s.note(traceNotification, "showNotification %s for %s: %s", kind, n, n.title())
	}
}

// verdicts is NetworkMonitorCallbacks.
type verdicts struct{ n *network }

// NetworkTested is handleNetworkTested.
func (v verdicts) NetworkTested(result monitor.Result) {
	n := v.n
	wasPartial := n.result.Partial
	n.result = result
	n.everValidated = n.everValidated || result.Valid
	n.everPortal = n.everPortal || result.RedirectURL != ""
	n.s.note(traceTested, "%s validation %s", n, describe(result))
	if result.Valid {
		n.notify(noNotification)
	}
	if n.everValidated || n.everPortal {
		n.prompt.Stop()
	}
	n.tell(func(bearer aidl.AgentListener) { bearer.OnValidationStatus(result.Valid, result.RedirectURL) })
	n.refresh()
	if result.Partial && !wasPartial && !n.gone {
		n.prompt.Stop()
		n.promptIfUnvalidated()
	}
}

func describe(result monitor.Result) string {
	switch {
	case result.Valid:
		return "passed"
	case result.RedirectURL != "":
		return "detected a portal with redirect to " + result.RedirectURL
	case result.Partial:
		return "failed: HTTP gets through, and HTTPS does not"
	}
	return "failed"
}

func (v verdicts) CaptivePortalDataChanged(data aidl.CaptivePortalData) {
	v.n.portalData = &data
	v.n.refresh()
}

func (v verdicts) ShowSignIn(show bool) {
	switch {
	case show:
		v.n.notify(signIn)
	case v.n.notification == signIn:
		v.n.notify(noNotification)
	}
}

func (v verdicts) StartCaptivePortalApp(url string) {
	v.n.s.note(traceStartApp, "starting %s for %s at %s", aidl.CaptivePortalApp, v.n, url)
	intent := activity.Intent{Action: aidl.ActionCaptivePortalSignIn, Package: aidl.CaptivePortalApp}.
		WithInt(aidl.ExtraNetwork, int32(v.n.id)).WithString(aidl.ExtraCaptivePortalURL, url)
	v.n.s.config.Broadcasts.Send(intent, permission.NetworkStack)
}

// promptIfUnvalidated is handleInitialEvaluationTimeout. A portal has its own notification, and a network that the
// phone picked by itself is not worth the user's attention.
func (n *network) promptIfUnvalidated() {
	var kind notification
	switch {
	case n.everValidated || n.everPortal:
		return
	case n.result.Partial && !n.config.AcceptPartialConnectivity:
		kind = partialConnectivity
	case n.config.ExplicitlySelected && !n.config.AcceptUnvalidated:
		kind = noInternet
	default:
		return
	}
	n.s.note(tracePrompt, "%s is not validated: asking the user, and preventing automatic reconnection", n)
	n.tell(aidl.AgentListener.OnAutomaticReconnectDisabled)
	n.notify(kind)
}

// answer acts on what the user has said about a network without internet.
func (n *network) answer(accept, always bool) {
	if n.notification != signIn {
		n.notify(noNotification)
	}
	if always {
		n.tell(func(bearer aidl.AgentListener) { bearer.OnSaveAcceptUnvalidated(accept) })
	}
	if !accept {
		n.tell(aidl.AgentListener.OnAutomaticReconnectDisabled)
		n.tearDown("the user does not want it")
	}
}
