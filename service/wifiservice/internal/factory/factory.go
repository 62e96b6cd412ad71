// Package factory gets an app the one network that it has asked for, such as a camera's: it scans, has the user pick,
// and holds the radio for the app until that lets go.
//
// It models WifiNetworkFactory.java in packages/modules/Wifi, on a phone with one station interface and without
// companion devices. An app is in the foreground or not, with no services in between, so a new request that is accepted
// always replaces the one being worked on. Requests that share a network keep it until the last is released, where
// Android keeps it for the first. Requests come from ConnectivityService through the [Provider].
package factory

import (
	"fmt"
	"io"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locallog"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const logSize = 64

// Connection is what the factory needs of the primary ClientModeManager. The two requests must only be queued: they
// may come while it reports.
type Connection interface {
	Status() clientmode.Status
	// StartConnectToNetwork leaves any network for this access point.
	StartConnectToNetwork(wifi.NetworkID, dot11.MAC)
	// Disconnect leaves that network, and does nothing on another.
	Disconnect(id wifi.NetworkID, why string) error
}

// Scanner is what the factory needs of a [scanning.Service], whose callbacks come on a thread of its own.
type Scanner interface {
	StartScan(settings scanning.Settings, done func([]wifi.ScanResult, error))
	CachedResults() []wifi.ScanResult
}

// AutoJoin is what the factory needs of WifiConnectivityManager.
type AutoJoin interface {
	SetSpecificNetworkRequestInProgress(inProgress bool)
}

// Broadcaster is what the factory needs of ActivityManagerService.
type Broadcaster interface {
	Send(intent activity.Intent, required permission.Name)
}

// Config connects a [Factory] to the rest of the service. Every field is needed.
type Config struct {
	Networks    *configmanager.Manager
	Permissions *permission.Table
	Connection  Connection
	Scanner     Scanner
	AutoJoin    AutoJoin
	Broadcasts  Broadcaster
}

// Request is a NetworkRequest with a WifiNetworkSpecifier. Its address is its identity.
type Request struct {
	Specifier wifi.NetworkSpecifier
	UID       sim.UID
	Listener  Listener
}

// Listener hears what becomes of a request, until it is released. Its methods must not call the factory.
type Listener interface {
	OnAvailable(wifi.Info)
	// OnUnavailable and OnLost end the request.
	OnUnavailable(failure wifi.RequestFailure, cause string)
	OnLost()
}

// Factory is WifiNetworkFactory. It belongs to the Wi-Fi thread.
type Factory struct {
	proc      *sim.Process
	loop      *sim.Loop
	log       *locallog.Log
	config    Config
	approvals approvals

	wifiEnabled bool
	lastID      wifi.RequestID

	// At most one request is being worked on: it is in search, and then in joining. A link outlasts the next
	// request's search, but not its joining.
	search  *search
	joining *joining
	link    *link
	// autoJoinPaused is what WifiConnectivityManager was last told.
	autoJoinPaused bool

	nextScan, timeout *sim.Timer
}

// New returns a factory for which Wi-Fi is off. loop is the Wi-Fi thread.
func New(p *sim.Process, loop *sim.Loop, config Config) *Factory {
	f := &Factory{proc: p, loop: loop, log: locallog.New(p, "WifiNetworkFactory", logSize), config: config}
	f.approvals.list = config.Networks.RequestApprovals()
	f.nextScan = loop.NewTimer(f.startScan)
	f.timeout = loop.NewTimer(func() { f.attemptFailed(clientmode.AssociationTimedOut) })
	return f
}

func (f *Factory) note(point *trace.Point, format string, args ...any) {
	f.proc.Trace(point, "%s", f.log.Note(format, args...))
}

func (f *Factory) packageOf(r *Request) string { return f.config.Permissions.Package(r.UID) }

// NeedNetworkFor takes up a request. The listener may hear the outcome before it returns.
func (f *Factory) NeedNetworkFor(r *Request) {
	if why := f.objection(r); why != "" {
		f.unavailable(r, wifi.RequestFailedUnknown, why)
		return
	}
	f.note(traceNeed, "%s for %s", r.Specifier, f.packageOf(r))
	f.cancel("a newer request took its place")
	f.startSearch(r)
	f.settle()
}

// objection says why a request is not accepted, or is empty: acceptRequest.
func (f *Factory) objection(r *Request) string {
	apps := f.config.Permissions
	switch err := r.Specifier.Validate(); {
	case err != nil:
		return err.Error()
	case apps.Background(r.UID) && !apps.Check(r.UID, permission.NetworkSettings):
		return "the app is in the background; ask from the foreground"
	case !f.wifiEnabled:
		return "Wi-Fi is off; switch it on first"
	}
	return ""
}

// ReleaseNetworkFor ends a request, and does nothing if it is over. Its listener hears no more.
func (f *Factory) ReleaseNetworkFor(r *Request, why string) {
	shares := f.link != nil && slices.Contains(f.link.requests, r)
	if !shares && f.active() != r {
		return
	}
	f.note(traceRelease, "%s: %s for %s", why, r.Specifier, f.packageOf(r))
	if shares {
		f.link.requests = slices.DeleteFunc(f.link.requests, func(other *Request) bool { return other == r })
	} else {
		f.stopWork(why)
	}
	if shares && len(f.link.requests) == 0 {
		f.dropLink(why)
	}
	f.settle()
}

// SetWifiEnabled says whether there is a client that may connect. Without one every request ends.
func (f *Factory) SetWifiEnabled(enabled bool) {
	f.wifiEnabled = enabled
	if !enabled {
		f.cancel("Wi-Fi went off")
		f.dropLink("Wi-Fi went off")
		f.settle()
	}
}

// Holds reports whether a network is being joined, or has been, for a request.
func (f *Factory) Holds(id wifi.NetworkID) bool {
	return f.joining != nil && f.joining.network == id || f.link != nil && f.link.network == id
}

// active returns the request that is being worked on, or nil.
func (f *Factory) active() *Request {
	switch {
	case f.search != nil:
		return f.search.Request
	case f.joining != nil:
		return f.joining.Request
	}
	return nil
}

func (f *Factory) stopWork(why string) {
	f.stopSearch()
	f.stopJoining(why)
}

func (f *Factory) cancel(why string) { f.fail(wifi.RequestFailedUnknown, why) }

// fail ends the request that is being worked on, if there is one.
func (f *Factory) fail(failure wifi.RequestFailure, why string) {
	if r := f.active(); r != nil {
		f.unavailable(r, failure, why)
		f.stopWork(why)
	}
}

func (f *Factory) unavailable(r *Request, failure wifi.RequestFailure, why string) {
	f.note(traceUnavailable, "%s: %s for %s", why, r.Specifier, f.packageOf(r))
	r.Listener.OnUnavailable(failure, why)
}

// settle pauses auto-join for as long as a request holds the radio. It comes last in a change, so that auto-join
// does not start up between one request and the next.
func (f *Factory) settle() {
	if held := f.joining != nil || f.link != nil; held != f.autoJoinPaused {
		f.autoJoinPaused = held
		f.config.AutoJoin.SetSpecificNetworkRequestInProgress(held)
	}
}

// Dump writes the factory's part of dumpsys wifi.
func (f *Factory) Dump(out io.Writer) {
	fmt.Fprintln(out, "Dump of WifiNetworkFactory")
	line := func(field string, r *Request, state string) {
		fmt.Fprintf(out, "%s %s for %s: %s\n", field, r.Specifier, printable.String(f.packageOf(r)), state)
	}
	switch {
	case f.search != nil && f.search.approved:
		line("mActiveSpecificNetworkRequest", f.search.Request, "approved, scanning")
	case f.search != nil:
		line("mActiveSpecificNetworkRequest", f.search.Request,
			fmt.Sprintf("request %d waits for the user, with %d matches", f.search.id, len(f.search.matches)))
	case f.joining != nil:
		line("mActiveSpecificNetworkRequest", f.joining.Request, "joining "+f.joining.String())
	default:
		fmt.Fprintln(out, "mActiveSpecificNetworkRequest null")
	}
	if f.link != nil {
		for _, r := range f.link.requests {
			line("mConnectedSpecificNetworkRequest", r, "on "+f.link.String())
		}
	}
	f.approvals.dump(out)
	f.log.Dump(out)
}
