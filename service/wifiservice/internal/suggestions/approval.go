package suggestions

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
)

// noticeInterval is NOTIFICATION_UPDATE_DELAY_MILLS.
const noticeInterval = 10 * time.Minute

const whyDenied = "the user has turned the app's suggestions down; approve of the app first"

func (m *Manager) denied(pkg string) bool {
	installed := m.config.Permissions.Installed(pkg)
	return installed != nil && installed.WifiControlDenied
}

// Approval follows getNetworkSuggestionUserApprovalStatus.
func (m *Manager) Approval(pkg string) wifi.Approval {
	switch at := m.index(pkg); {
	case m.denied(pkg):
		return wifi.RejectedByUser
	case at < 0:
		return wifi.ApprovalUnknown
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
	var err error
	if allow {
		err = m.SetHasUserApproved(pkg, true)
	} else {
		err = m.removeApp(pkg)
	}
	if err != nil {
		return err
	}
	if installed := m.config.Permissions.Installed(pkg); installed != nil {
		installed.WifiControlDenied = !allow
	}
	m.nextNotice = 0
	return nil
}

// SetHasUserApproved approves of an app, or leaves it waiting for an answer again. It is what the shell can do.
func (m *Manager) SetHasUserApproved(pkg string, approved bool) error {
	app, err := m.existing(pkg)
	if err != nil {
		return err
	}
	app.Approved = approved
	err = m.put(app)
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.note(traceApproved, "%t for %s", approved, pkg)
	m.config.OnChanged()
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

func (m *Manager) removeApp(pkg string) error {
	app, err := m.existing(pkg)
	if err != nil {
		return err
	}
	err = m.commit(slices.DeleteFunc(slices.Clone(m.apps), func(a configstore.App) bool { return a.Package == pkg }))
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.note(traceDisallowed, "%s loses its %d suggestions", pkg, len(app.Suggestions))
	m.withdraw(app.Suggestions)
	return nil
}
