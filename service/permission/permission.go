// Package permission knows which app each uid is, and what it may do. A
// service asks it about the uid that the Binder driver reports for a call.
//
// It models the permission tables of PackageManagerService in frameworks/base,
// with the location switch and each app's importance beside them. Every uid
// below [FirstAppUID] holds every permission, where Android gives the shell
// only a list. There are no shared uids and no users.
package permission

import (
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/sim"
)

// Name names a permission.
type Name = activity.Permission

// The permissions that the services check.
const (
	AccessWifiState      Name = "android.permission.ACCESS_WIFI_STATE"
	ChangeWifiState      Name = "android.permission.CHANGE_WIFI_STATE"
	AccessCoarseLocation Name = "android.permission.ACCESS_COARSE_LOCATION"
	AccessFineLocation   Name = "android.permission.ACCESS_FINE_LOCATION"
	NetworkSettings      Name = "android.permission.NETWORK_SETTINGS"
	ConnectivityInternal Name = "android.permission.CONNECTIVITY_INTERNAL"
	ReadWifiCredential   Name = "android.permission.READ_WIFI_CREDENTIAL"
	WakeLock             Name = "android.permission.WAKE_LOCK"
	BroadcastSticky      Name = "android.permission.BROADCAST_STICKY"
	Dump                 Name = "android.permission.DUMP"
	NearbyWifiDevices    Name = "android.permission.NEARBY_WIFI_DEVICES"
	ChangeNetworkState   Name = "android.permission.CHANGE_NETWORK_STATE"
	NetworkStack         Name = "android.permission.NETWORK_STACK"
	LocalMACAddress      Name = "android.permission.LOCAL_MAC_ADDRESS"
	AccessNetworkState   Name = "android.permission.ACCESS_NETWORK_STATE"
	Internet             Name = "android.permission.INTERNET"
)

// Android's fixed users.
const (
	RootUID     sim.UID = 0
	SystemUID   sim.UID = 1000
	ShellUID    sim.UID = 2000
	FirstAppUID sim.UID = 10000
)

// SDK is a level of Android's API.
type SDK int32

// The levels at which the rules for Wi-Fi changed.
const (
	Android10 SDK = 29
	Android13 SDK = 33
)

// Table is one phone's installed apps. The zero value has none, and location
// is on. It stands for files on disk, so it outlives system_server.
type Table struct {
	apps        []*App // by uid, from FirstAppUID+1
	locationOff bool
	onMoved     func(sim.UID)
	onLocation  func()
}

// App is an installed package.
type App struct {
	// Background is set while the user cannot see the app. [Table.SetBackground] also tells Android 15's service.
	Background bool
	// TargetSDK is the level that the app was written for. Zero is the phone's own.
	TargetSDK SDK

	name    string
	uid     sim.UID
	granted []Name
}

// Install adds an app with the next uid. If the package is already there, it
// keeps its uid and gets exactly these permissions.
func (t *Table) Install(pkg string, granted ...Name) *App {
	at := slices.IndexFunc(t.apps, func(a *App) bool { return a.name == pkg })
	if at < 0 {
		at = len(t.apps)
		t.apps = append(t.apps, &App{name: pkg, uid: FirstAppUID + 1 + sim.UID(at)})
	}
	t.apps[at].granted = slices.Clone(granted)
	return t.apps[at]
}

// App returns the app that runs as uid, or nil.
func (t *Table) App(uid sim.UID) *App {
	if uid <= FirstAppUID || uid-FirstAppUID > sim.UID(len(t.apps)) {
		return nil
	}
	return t.apps[uid-FirstAppUID-1]
}

// Installed returns the app with that package name, or nil.
func (t *Table) Installed(pkg string) *App {
	if at := slices.IndexFunc(t.apps, func(a *App) bool { return a.name == pkg }); at >= 0 {
		return t.apps[at]
	}
	return nil
}

// Package returns the name of uid's package, or "" for an unknown app.
func (t *Table) Package(uid sim.UID) string {
	switch app := t.App(uid); {
	case app != nil:
		return app.name
	case uid == ShellUID:
		return "com.android.shell"
	case uid < FirstAppUID:
		return "android"
	}
	return ""
}

// Background reports whether uid is an app that the user cannot see.
func (t *Table) Background(uid sim.UID) bool {
	app := t.App(uid)
	return app != nil && app.Background
}

// SetBackground moves an app out of the user's sight, or back.
func (t *Table) SetBackground(uid sim.UID, background bool) {
	app := t.App(uid)
	if app == nil || app.Background == background {
		return
	}
	app.Background = background
	if t.onMoved != nil {
		t.onMoved(uid)
	}
}

// OnImportanceChanged sets the one function that hears of [Table.SetBackground]. It must not wait.
func (t *Table) OnImportanceChanged(fn func(sim.UID)) { t.onMoved = fn }

// TargetsBefore reports whether uid is an app that was written for a level below sdk.
func (t *Table) TargetsBefore(uid sim.UID, sdk SDK) bool {
	app := t.App(uid)
	return app != nil && app.TargetSDK != 0 && app.TargetSDK < sdk
}

// Check reports whether uid holds the permission.
func (t *Table) Check(uid sim.UID, name Name) bool {
	app := t.App(uid)
	return uid < FirstAppUID || app != nil && slices.Contains(app.granted, name)
}

// Enforce returns a SecurityException unless uid holds the permission. service
// starts the message, as in "WifiService".
func (t *Table) Enforce(uid sim.UID, name Name, service string) error {
	if t.Check(uid, name) {
		return nil
	}
	return binder.SecurityException.Errorf("%s: Neither user %d nor current process has %s.", service, uid, name)
}

// SetLocationEnabled moves the location switch.
func (t *Table) SetLocationEnabled(on bool) {
	moved := on == t.locationOff
	t.locationOff = !on
	if moved && t.onLocation != nil {
		t.onLocation()
	}
}

// OnLocationChanged sets the one function that hears of the location switch. It must not wait.
func (t *Table) OnLocationChanged(fn func()) { t.onLocation = fn }

// LocationEnabled reports whether the location switch is on.
func (t *Table) LocationEnabled() bool { return !t.locationOff }

// CanAccessLocation is Android 13's rule for who may see scan results and the
// network's identity, which give away where the phone is: holders of
// NETWORK_SETTINGS always, and holders of ACCESS_FINE_LOCATION while location is on.
// For an app from before Android 10, ACCESS_COARSE_LOCATION does too.
func (t *Table) CanAccessLocation(uid sim.UID) bool {
	coarse := t.TargetsBefore(uid, Android10) && t.Check(uid, AccessCoarseLocation)
	return t.Check(uid, NetworkSettings) || !t.locationOff && (coarse || t.Check(uid, AccessFineLocation))
}

// UID returns the user that the app's processes must run as.
func (a *App) UID() sim.UID { return a.uid }

// Grant gives the app a permission.
func (a *App) Grant(name Name) {
	if !slices.Contains(a.granted, name) {
		a.granted = append(a.granted, name)
	}
}

// Revoke takes a permission away, from the app's next call on.
func (a *App) Revoke(name Name) {
	a.granted = slices.DeleteFunc(a.granted, func(held Name) bool { return held == name })
}

// DumpDenial returns what a service's dump prints in place of its state if the
// caller lacks [Dump], and otherwise "".
func (t *Table) DumpDenial(caller binder.Identity, service string) string {
	if t.Check(caller.UID, Dump) {
		return ""
	}
	return fmt.Sprintf("Permission Denial: can't dump %s from pid=%d, uid=%d\n", service, caller.PID, caller.UID)
}
