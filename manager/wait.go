package manager

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/sim"
)

// Why a method that waits can fail, besides a refusal and [sim.ErrTimeout].
var (
	ErrEnableFailed   = errors.New("Wi-Fi could not be switched on; logcat has the cause")
	ErrScanFailed     = errors.New("the scan failed; logcat has the cause")
	ErrAuthentication = errors.New("authentication failed; check the passphrase")
)

// eapRefusal is [ErrAuthentication] for a network that has no passphrase to check.
type eapRefusal struct{}

func (eapRefusal) Error() string {
	return "802.1X authentication failed; check the identity, the password and the certificates"
}

func (eapRefusal) Unwrap() error { return ErrAuthentication }

func refusalOf(config wifi.Configuration) error {
	if config.Security.IsEnterprise() {
		return eapRefusal{}
	}
	return ErrAuthentication
}

// await makes a request, and waits for the broadcast that settles it. The
// receiver is registered first, or a quick answer would be missed.
func (m *Manager) await(what string, timeout time.Duration, request func() error,
	settled func(activity.Intent) (bool, error), actions ...string,
) error {
	var watcher *app.Watcher
	var err error
	m.aside(func() { watcher, err = m.ctx.Watch(actions...) })
	if err != nil {
		return err
	}
	defer m.aside(watcher.Close)
	err = request()
	if err != nil {
		return err
	}
	var outcome error
	_, err = watcher.Until(timeout, func(intent activity.Intent) (done bool) {
		done, outcome = settled(intent)
		return done || outcome != nil
	})
	if errors.Is(err, sim.ErrTimeout) {
		return timeoutError{what, timeout}
	}
	return errors.Join(err, outcome)
}

// aside keeps housekeeping out of the trace of the request.
func (m *Manager) aside(fn func()) { causal.Detached(m.ctx.Process(), fn) }

type timeoutError struct {
	what    string
	timeout time.Duration
}

func (e timeoutError) Error() string { return fmt.Sprintf("waited %v for %s", e.timeout, e.what) }
func (e timeoutError) Unwrap() error { return sim.ErrTimeout }

// Enable switches Wi-Fi on, and waits until it is. The switch stays on if that
// fails or takes too long, and the error says whether the phone keeps trying.
func (m *Manager) Enable(timeout time.Duration) error {
	err := m.await("Wi-Fi to come on", timeout, func() error { return m.SetWifiEnabled(true) },
		func(intent activity.Intent) (bool, error) {
			state := wifiState(intent)
			previous := wifi.State(intent.IntExtra(wifi.ExtraPreviousWifiState, 0))
			switch {
			case intent.InitialSticky:
			case state == wifi.StateUnknown:
				return false, fmt.Errorf("%w; %s", ErrEnableFailed, keepsTrying)
			case state == wifi.StateDisabled && previous == wifi.StateUnknown:
				return false, ErrEnableFailed // Android 15 does not try again
			}
			return m.reached(wifi.StateEnabled, intent), nil
		}, wifi.ActionWifiStateChanged)
	if errors.Is(err, sim.ErrTimeout) {
		return fmt.Errorf("%w; %s", err, keepsTrying)
	}
	return err
}

const keepsTrying = "the switch is on, so the phone keeps trying"

// Disable switches Wi-Fi off, and waits until it is. That cannot fail: after a
// timeout Wi-Fi is still going off, and the error says so.
func (m *Manager) Disable(timeout time.Duration) error {
	return stillStopping(m.await("Wi-Fi to go off", timeout, func() error { return m.SetWifiEnabled(false) },
		func(intent activity.Intent) (bool, error) { return m.reached(wifi.StateDisabled, intent), nil },
		wifi.ActionWifiStateChanged))
}

// reached reports whether a broadcast tells of that state. The sticky one is from before the request, and an earlier
// request may have taken effect since.
func (m *Manager) reached(want wifi.State, intent activity.Intent) bool {
	state := wifiState(intent)
	if state != want || !intent.InitialSticky {
		return state == want
	}
	var err error
	m.aside(func() { state, err = m.WifiState() })
	return err != nil || state == want // an app that may not ask has only the broadcast
}

func stillStopping(err error) error {
	if errors.Is(err, sim.ErrTimeout) {
		return fmt.Errorf("%w; a daemon is slow, and the request still stands", err)
	}
	return err
}

func wifiState(intent activity.Intent) wifi.State {
	return wifi.State(intent.IntExtra(wifi.ExtraWifiState, int32(wifi.StateUnknown)))
}

// Scan starts a scan, waits for SCAN_RESULTS and returns the results.
func (m *Manager) Scan(timeout time.Duration) ([]wifi.ScanResult, error) {
	err := m.await("scan results", timeout, m.StartScan, func(intent activity.Intent) (bool, error) {
		if !intent.BoolExtra(wifi.ExtraResultsUpdated, true) {
			return false, ErrScanFailed
		}
		return true, nil
	}, wifi.ActionScanResults)
	if err != nil {
		return nil, err
	}
	return m.ScanResults()
}

// Join saves a network, connects to it, and waits until the phone has an address.
// The network stays saved if that fails, so after a timeout the phone may still
// join it. Where wpa_supplicant.conf says update_config=0, it is joined without
// being saved, and logcat says so.
func (m *Manager) Join(config wifi.Configuration, timeout time.Duration) (wifi.Info, error) {
	config.AllowUnsaved = true
	var info wifi.Info
	var id wifi.NetworkID
	request := func() (err error) {
		id, err = m.requestJoin(config)
		return err
	}
	err := m.await("a connection to "+config.SSID.String(), timeout, request,
		func(intent activity.Intent) (joined bool, err error) {
			if intent.HasExtra(wifi.ExtraSupplicantError) && !intent.InitialSticky {
				return false, fmt.Errorf("%s: %w", config.SSID, refusalOf(config))
			}
			var network wifi.NetworkInfo
			if !intent.ParcelableExtra(wifi.ExtraNetworkInfo, &network) || !network.IsConnected() {
				return false, nil
			}
			// The broadcast may be about the network that the phone is leaving.
			info, err = m.ConnectionInfo()
			mine := describes(info, config, id) || info.NetworkID == wifi.NoNetwork && !intent.InitialSticky
			return mine && info.IP.IsValid() && info.SupplicantState == wifi.SupplicantCompleted, err
		}, wifi.ActionNetworkStateChanged, wifi.ActionSupplicantStateChanged)
	return info, err
}

// describes reports whether info is about the network that was saved as id. The id
// alone is no guide: before Android 15 it can change when the supplicant restarts.
// Android 15 keeps it, but shows the kind of security that it negotiated.
func describes(info wifi.Info, config wifi.Configuration, id wifi.NetworkID) bool {
	asked := cmp.Or(config.Security, dot11.Open)
	negotiated := info.NetworkID == id && family(info.Security) == family(asked)
	return info.SSID == config.SSID && (info.Security == asked || negotiated)
}

// family returns one name for the kinds that Android 15 takes for the same network.
func family(kind dot11.Security) dot11.Security {
	switch kind {
	case dot11.OWE:
		return dot11.Open
	case dot11.WPA, dot11.WPA3, dot11.WPA2WPA3:
		return dot11.WPA2
	default:
		return kind
	}
}

// requestJoin asks again if the supplicant is restarted in the middle of the
// request, as the phone might then join by itself what was reported as a failure.
func (m *Manager) requestJoin(config wifi.Configuration) (id wifi.NetworkID, err error) {
	const tries, noticeTime = 3, 100 * time.Millisecond
	for range tries {
		// Connect enables it. Save would too, and set auto-join scanning for it first.
		id, err = m.AddNetwork(config)
		if err == nil {
			err = m.Connect(id)
		}
		if errors.Is(err, wifi.NoSuchNetwork) {
			continue // a restart has numbered the networks again
		}
		if !errors.Is(err, wifi.InternalError) {
			return id, err
		}
		m.ctx.Process().Sleep(noticeTime)
		state, _ := m.WifiState()
		if state == wifi.StateEnabled {
			return id, err
		}
	}
	return id, err
}

// AwaitConnection waits until the phone has joined any network and has an address.
func (m *Manager) AwaitConnection(timeout time.Duration) (wifi.Info, error) {
	err := m.await("a connection", timeout, func() error { return nil }, func(intent activity.Intent) (bool, error) {
		var network wifi.NetworkInfo
		return intent.ParcelableExtra(wifi.ExtraNetworkInfo, &network) && network.IsConnected(), nil
	}, wifi.ActionNetworkStateChanged)
	if err != nil {
		return wifi.Info{}, err
	}
	return m.ConnectionInfo()
}
