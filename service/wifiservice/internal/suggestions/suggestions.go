// Package suggestions keeps the networks that apps have offered, and puts those in range before selection once the
// user has approved of the app.
//
// It models WifiNetworkSuggestionsManager.java and NetworkSuggestionNominator.java in packages/modules/Wifi, without
// carriers, Passpoint, listeners or lingering. There is no screen, so the question to the user is a step of the trace
// and a line of the log. A change that cannot be stored is refused. A new passphrase enables a network that the old
// one had disabled, and an app can be approved before it has suggested anything.
package suggestions

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locallog"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	// maxPerApp is NETWORK_SUGGESTIONS_MAX_PER_APP_HIGH_RAM.
	maxPerApp = 1024
	logSize   = 64
)

// Connection is what the manager needs of the primary ClientModeManager.
type Connection interface {
	// Disconnect leaves that network, and does nothing on another. It must only queue the request.
	Disconnect(id wifi.NetworkID, why string) error
}

// Broadcaster is what the manager needs of ActivityManagerService.
type Broadcaster interface {
	Send(intent activity.Intent, required permission.Name)
}

// Config connects a [Manager] to the rest of the service. Every field is needed.
type Config struct {
	Networks    *configmanager.Manager
	Permissions *permission.Table
	Connection  Connection
	Broadcasts  Broadcaster
	// OnChanged is for a change in what may be joined, which calls for a scan.
	OnChanged func()
}

// Manager is WifiNetworkSuggestionsManager, and its nominator. It belongs to the Wi-Fi thread.
type Manager struct {
	proc   *sim.Process
	log    *locallog.Log
	config Config
	store  *configstore.Suggestions
	// apps is what the store holds. It is replaced as a whole, once the store has taken a change.
	apps []configstore.App
	// unread is why the store could not be read. It is then never written.
	unread error

	untrustedAllowed bool
	// nextNotice is when the user may be asked again.
	nextNotice time.Duration
}

// New reads the stored suggestions. If they are damaged there are none, and every change is refused.
func New(p *sim.Process, config Config) *Manager {
	m := &Manager{
		proc: p, log: locallog.New(p, "WifiNetworkSuggestionsManager", logSize), config: config,
		store: configstore.NewSuggestions(p),
	}
	m.apps, m.unread = m.store.Load()
	if m.unread != nil {
		m.log.Note("no suggestions: %v", m.unread)
	}
	config.Networks.AddOnNetworkUpdateListener(networkListener{m: m})
	return m
}

func (m *Manager) note(point *trace.Point, format string, args ...any) {
	m.proc.Trace(point, "%s", m.log.Note(format, args...))
}

// app returns a copy of a package's record, whose list may be changed, or else a new one.
func (m *Manager) app(pkg string) (app configstore.App, known bool) {
	at := m.index(pkg)
	if at < 0 {
		return configstore.App{Package: pkg}, false
	}
	app = m.apps[at]
	app.Suggestions = slices.Clone(app.Suggestions)
	return app, true
}

func (m *Manager) index(pkg string) int {
	return slices.IndexFunc(m.apps, func(app configstore.App) bool { return app.Package == pkg })
}

// put stores an app's record, and then takes it up.
func (m *Manager) put(app configstore.App) error {
	apps := slices.Clone(m.apps)
	if at := m.index(app.Package); at >= 0 {
		apps[at] = app
	} else {
		apps = append(apps, app)
	}
	return m.commit(apps)
}

func (m *Manager) commit(apps []configstore.App) error {
	if m.unread != nil {
		return m.unread
	}
	err := m.store.Save(apps)
	if err == nil {
		m.apps = apps
	}
	return err
}

// Add adds to the suggestions of the app uid, or replaces those with the same identity. A refusal wraps a
// [wifi.SuggestionStatus].
func (m *Manager) Add(list []wifi.Suggestion, uid sim.UID) error {
	pkg := m.config.Permissions.Package(uid)
	app, known := m.app(pkg)
	app.UID = uid
	if m.Denied(uid) {
		return m.refuse(traceAdd, pkg, wifi.SuggestionsAppDisallowed, whyDenied)
	}
	if len(list) == 0 {
		return nil
	}
	for _, s := range list {
		if err := cmp.Or(s.Validate(), asStored(app, s).Config.Validate()); err != nil {
			return m.refuse(traceAdd, pkg, wifi.SuggestionsAddInvalid, "%s: %v", s, err)
		}
		insert(&app, s)
		if len(app.Suggestions) > maxPerApp {
			return m.refuse(traceAdd, pkg, wifi.SuggestionsExceedMax,
				"an app may have %d suggestions; remove some first", maxPerApp)
		}
	}
	app.MaxSize = max(app.MaxSize, len(app.Suggestions))
	app.Approved = app.Approved || !known && m.config.Permissions.Check(uid, permission.NetworkSettings)
	err := m.put(app)
	if err != nil {
		return m.refuse(traceAdd, pkg, wifi.SuggestionsInternal, "%v", err)
	}
	m.note(traceAdd, "%d from %s, which now has %d", len(list), pkg, len(app.Suggestions))
	for _, s := range list {
		m.refresh(app, app.Suggestions[find(app, s)])
	}
	if !known && !app.Approved {
		m.askAboutNewApp(app)
	}
	m.config.OnChanged()
	return nil
}

// Remove takes back suggestions of the app uid, or all for an empty list. A refusal wraps a [wifi.SuggestionStatus].
func (m *Manager) Remove(list []wifi.Suggestion, uid sim.UID) error {
	pkg := m.config.Permissions.Package(uid)
	app, known := m.app(pkg)
	switch {
	case m.Denied(uid):
		return m.refuse(traceRemove, pkg, wifi.SuggestionsAppDisallowed, whyDenied)
	case m.unread != nil:
		return m.refuse(traceRemove, pkg, wifi.SuggestionsInternal, "%v", m.unread)
	case !known:
		return m.refuse(traceRemove, pkg, wifi.SuggestionsRemoveInvalid, "the app has suggested nothing")
	}
	named := map[int]bool{}
	for _, s := range list {
		at := find(app, s)
		if at < 0 {
			return m.refuse(traceRemove, pkg, wifi.SuggestionsRemoveInvalid,
				"the app has not suggested %s; give the SSID, BSSID and security that it was added with", s)
		}
		named[at] = true
	}
	var kept, removed []configstore.Suggestion
	for at, s := range app.Suggestions {
		if len(list) == 0 || named[at] {
			removed = append(removed, s)
		} else {
			kept = append(kept, s)
		}
	}
	app.Suggestions = kept // the record stays, with the user's approval
	err := m.put(app)
	if err != nil {
		return m.refuse(traceRemove, pkg, wifi.SuggestionsInternal, "%v", err)
	}
	m.note(traceRemove, "%d from %s, which now has %d", len(removed), pkg, len(kept))
	m.withdraw(removed)
	return nil
}

func (m *Manager) refuse(
	point *trace.Point, pkg string, status wifi.SuggestionStatus, format string, args ...any,
) error {
	err := fmt.Errorf("%s (%w)", fmt.Sprintf(format, args...), status)
	m.note(point, "refused %s: %v", pkg, err)
	return err
}

// Get returns a package's suggestions, as it gave them.
func (m *Manager) Get(pkg string) (list []wifi.Suggestion) {
	app, _ := m.app(pkg)
	for _, s := range app.Suggestions {
		list = append(list, asGiven(s))
	}
	return list
}

// Packages returns the apps that have suggested networks, oldest first.
func (m *Manager) Packages() (packages []string) {
	for _, app := range m.apps {
		packages = append(packages, app.Package)
	}
	return packages
}

// Dump writes the manager's part of dumpsys wifi.
func (m *Manager) Dump(out io.Writer) {
	fmt.Fprint(out, "Dump of WifiNetworkSuggestionsManager\nWifiNetworkSuggestionsManager - Networks Begin ----\n")
	for _, app := range m.apps {
		fmt.Fprintf(out, "Package Name: %s\nHas user approved: %t\n", printable.String(app.Package), app.Approved)
		if app.Refused {
			fmt.Fprintln(out, "The user has turned the app down")
		}
		for _, s := range app.Suggestions {
			fmt.Fprintf(out, "Network: %s, priority=%d, priorityGroup=%d, metered=%t, trusted=%t, "+
				"isAppInteractionRequired=%t, isAutoJoinEnabled=%t\n", asGiven(s), s.Config.Priority, s.PriorityGroup,
				s.Config.Metered, s.Config.Trusted, s.AppInteractionRequired, s.Config.AllowAutojoin)
		}
	}
	fmt.Fprintln(out, "WifiNetworkSuggestionsManager - Networks End ----")
	m.log.Dump(out)
}
