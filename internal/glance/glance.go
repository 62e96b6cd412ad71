// Package glance is what an onlooker, such as the live map, can see of a phone's Wi-Fi service without calling it.
//
// An app's call crosses Binder, and on Android 5.1 may go on to the supplicant. It leaves steps in the trace and can
// change what the framework knows. A glance only copies what the service holds already. Android has no such thing.
package glance

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
)

// Source is a layer that can be glanced at. Glance never waits, and changes nothing.
type Source interface {
	Glance() Wifi
}

// Wifi is what the Settings app would be told.
type Wifi struct {
	// Found is the scan results, strongest first.
	Found []wifi.ScanResult
	Saved []Saved
}

// Saved is a saved network, without its secrets.
type Saved struct {
	wifi.Configuration
	// Joining is set while the phone tries to join it, and Linked once it has reached an access point.
	// Status does not tell: Android 15 can disable a network that it is on.
	Joining, Linked bool
	// Failure is the zero value unless the latest attempt to join it failed.
	Failure Failure
}

// Failure is how an attempt to join ended.
type Failure struct {
	Cause Cause
	// Detail is what more is known, such as a status code, or is empty.
	Detail string
	// Time is since the world began.
	Time time.Duration
}

// Cause is a kind of failure, whatever the release calls it.
type Cause string

// The causes.
const (
	NotFound Cause = "not-found"
	// Credentials is a wrong passphrase, or a failure of 802.1X.
	Credentials Cause = "credentials"
	Refused     Cause = "refused"
	// Unfinished is for an access point that fell silent, or hung up, in the middle of joining.
	Unfinished Cause = "unfinished"
	NoLease    Cause = "no-lease"
	// Unusable is for settings that the phone's own supplicant does not take.
	Unusable Cause = "unusable"
)
