package suggestions

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/sim"
)

// noticeInterval is NOTIFICATION_UPDATE_DELAY_MILLS.
const noticeInterval = 10 * time.Minute

const whyDenied = "the user has turned the app's suggestions down; approve of the app first"

// Denied reports whether the user has turned the app uid down, which takes away all that CHANGE_WIFI_STATE allows.
// In Android the app op of that name is then MODE_IGNORED, which does not bind Settings or the shell.
func (m *Manager) Denied(uid sim.UID) bool {
	apps := m.config.Permissions
	return m.Approval(apps.Package(uid)) == wifi.RejectedByUser && !apps.Check(uid, permission.NetworkSettings)
}

// Approval follows getNetworkSuggestionUserApprovalStatus.
func (m *Manager) Approval(pkg string) wifi.Approval {
	switch at := m.index(pkg); {
	case at < 0:
		return wifi.ApprovalUnknown
	case m.apps[at].Refused:
		return wifi.RejectedByUser
	case m.apps[at].Approved:
		return wifi.ApprovedByUser
	}
	return wifi.ApprovalPending
}

func (m *Manager) askAboutNewApp(app configstore.App) {
	if m.config.Permissions.Background(app.UID) {
		m.notify(app)
		return
	}
	m.note(traceDialog, "waiting for the user to approve of %s", app.Package)
}

// notify asks the user about an app, unless a question is still showing.
func (m *Manager) notify(app configstore.App) {
	if m.proc.Now() >= m.nextNotice {
		m.nextNotice = m.proc.Now() + noticeInterval
		m.note(traceNotification, "waiting for the user to approve of %s", app.Package)
	}
}

// Answer is the user's answer to the question about an app. A no removes the app's suggestions and refuses more.
func (m *Manager) Answer(pkg string, allow bool) error {
	app, err := m.existing(pkg)
	if err != nil {
		return err
	}
	m.nextNotice = 0
	if allow {
		return m.SetHasUserApproved(pkg, true)
	}
	err = m.put(configstore.App{Package: pkg, UID: app.UID, Refused: true})
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.note(traceDisallowed, "%s loses its %d suggestions", pkg, len(app.Suggestions))
	m.withdraw(app.Suggestions)
	return nil
}

// SetHasUserApproved approves of an app, or leaves it waiting for an answer again. It is what the shell can do. A yes
// also undoes the user's no, which in Android takes appops.
func (m *Manager) SetHasUserApproved(pkg string, approved bool) error {
	app, err := m.existing(pkg)
	if err != nil {
		return err
	}
	app.Approved, app.Refused = approved, app.Refused && !approved
	err = m.put(app)
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.note(traceApproved, "%t for %s", approved, app.Package)
	m.config.OnChanged()
	return nil
}

// Clear forgets every suggestion and approval. The user's refusals stay, as app ops would.
func (m *Manager) Clear() error {
	var refused []configstore.App
	var removed []configstore.Suggestion
	for _, app := range m.apps {
		removed = append(removed, app.Suggestions...)
		if app.Refused {
			refused = append(refused, configstore.App{Package: app.Package, UID: app.UID, Refused: true})
		}
	}
	err := m.commit(refused)
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.log.Note("Cleared all internal state")
	m.nextNotice, m.untrustedAllowed = 0, false
	m.withdraw(removed)
	return nil
}

// existing is app for a package that is installed or has suggested networks.
func (m *Manager) existing(pkg string) (configstore.App, error) {
	app, known := m.app(pkg)
	installed := m.config.Permissions.Installed(pkg)
	if installed != nil {
		app.UID = installed.UID()
	} else if !known {
		return app, wifi.Errorf(wifi.InvalidArguments, "there is no app %q; install it first", pkg)
	}
	return app, nil
}
