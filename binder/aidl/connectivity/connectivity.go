// Package connectivity is the contract between apps and Android 15's ConnectivityService, with the values that cross
// it, and the one between that service and a bearer of networks such as Wi-Fi.
//
// It models IConnectivityManager.aidl, INetworkAgent.aidl and the classes beside them in
// packages/modules/Connectivity. A request is known by its callback, where Android numbers it, and ICaptivePortal's two
// calls are among the service's own. A bearer lives in system_server, so its calls are plain Go.
package connectivity

import (
	"time"

	"github.com/wifistack/wifistack/binder"
)

// ServiceName is the name under which servicemanager knows the service.
const ServiceName = "connectivity"

// MaxRequests is how many requests and callbacks one app may have at a time.
const MaxRequests = 100

// TooManyRequests is the code of the [binder.ServiceSpecificError] for one more than [MaxRequests].
const TooManyRequests = 1

// Manager is IConnectivityManager. Its questions need ACCESS_NETWORK_STATE, and a network that is gone has nil for an
// answer.
type Manager interface {
	// ActiveNetwork returns the default network, or [NoNetwork].
	ActiveNetwork() (Network, error)
	AllNetworks() ([]Network, error)
	// NetworkCapabilities never says where the phone is. Only a callback can: see [Filing.IncludeLocationInfo].
	NetworkCapabilities(Network) (*NetworkCapabilities, error)
	LinkProperties(Network) (*LinkProperties, error)
	// IsActiveNetworkMetered is also true without a network.
	IsActiveNetworkMetered() (bool, error)

	// RequestNetwork files a request of any kind. callback is a [Messenger], and stands for the request until that is
	// released or unavailable, or the app dies. [Request] needs CHANGE_NETWORK_STATE.
	RequestNetwork(filing Filing, callback binder.Binder) error
	// ReleaseNetworkRequest does nothing if the request is over.
	ReleaseNetworkRequest(callback binder.Binder) error

	// ReportNetworkConnectivity has the network checked again if the app's experience differs from the service's
	// opinion. [NoNetwork] is the default network. It also needs INTERNET.
	ReportNetworkConnectivity(network Network, hasConnectivity bool) error

	// The user's answers to the prompts about a network without internet, and with only part of it. A no drops the
	// network. They need NETWORK_SETTINGS, as does StartCaptivePortalApp.
	SetAcceptUnvalidated(network Network, accept, always bool) error
	SetAcceptPartialConnectivity(network Network, accept, always bool) error
	// StartCaptivePortalApp has [ActionCaptivePortalSignIn] sent, if the network is behind a portal.
	StartCaptivePortalApp(Network) error

	// ReevaluateNetwork and CaptivePortalAppResponse are for the sign-in app, which has NETWORK_STACK.
	ReevaluateNetwork(Network) error
	CaptivePortalAppResponse(Network, AppResponse) error
}

// RequestType says what an app wants of the networks that fit: NetworkRequest.Type.
type RequestType int32

// The types.
const (
	Listen       RequestType = 1 // to hear of each one
	TrackDefault RequestType = 2 // to hear of the default network, whatever that is
	Request      RequestType = 3 // to have the best one brought up and kept
)

func (t RequestType) String() string { return nameOf(t, "NONE LISTEN TRACK_DEFAULT REQUEST") }

// Filing is a request as an app hands it in.
type Filing struct {
	Type    RequestType
	Request NetworkRequest
	// Timeout, unless zero, ends a [Request] that has had no network by then.
	Timeout time.Duration
	// IncludeLocationInfo asks for the SSID and the BSSID, which also need the right to know where the phone is.
	IncludeLocationInfo bool
}

// AppResponse is how the user has left the sign-in app: CaptivePortal.APP_RETURN_*.
type AppResponse int32

// The responses.
const (
	AppDismissed  AppResponse = iota // the portal seems to be gone
	AppUnwanted                      // "Do not use this network"
	AppWantedAsIs                    // "Use this network as is"
)

func (r AppResponse) String() string { return nameOf(r, "DISMISSED UNWANTED WANTED_AS_IS") }

// The broadcasts, and their extras.
const (
	// ActionConnectivity is sticky, and tells that the default network has come or gone. It has ExtraNetworkType, and
	// ExtraNoConnectivity if there is none.
	ActionConnectivity = "android.net.conn.CONNECTIVITY_CHANGE"
	// ActionCaptivePortalSignIn goes to [CaptivePortalApp], with ExtraNetwork and ExtraCaptivePortalURL. In Android
	// it starts an activity.
	ActionCaptivePortalSignIn = "android.net.conn.CAPTIVE_PORTAL"

	ExtraNetworkType      = "networkType"                          // int: 1, for Wi-Fi
	ExtraNoConnectivity   = "noConnectivity"                       // bool
	ExtraNetwork          = "android.net.extra.NETWORK"            // int
	ExtraCaptivePortalURL = "android.net.extra.CAPTIVE_PORTAL_URL" // String
)

// CaptivePortalApp is the package of the app that shows a portal's page.
const CaptivePortalApp = "com.android.captiveportallogin"
