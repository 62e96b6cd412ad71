package livemap

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const actionTimeout = 30 * time.Second

// settings is a phone's user, with the Settings app open. Whatever changes the phone goes through WifiManager.
type settings struct {
	world *emulator.World
	phone *emulator.Phone
}

func (s settings) plan(req request) (job, error) {
	name := s.phone.Name()
	switch req.Verb {
	case verbWifi:
		// It is not whole: a phone that is switched on goes on to scan and join.
		title := fmt.Sprintf("Switch %s's Wi-Fi %s", name, onOff(req.On))
		return job{title: title, run: func() (string, error) { return "", s.switchWifi(req.On) }}, nil
	case verbScan:
		return job{title: "Scan on " + name, run: s.scan, whole: true}, nil
	case verbDisconnect:
		return job{title: "Disconnect " + name, run: s.disconnect, whole: true}, nil
	case verbBrowse:
		// Android 15 may go on to probe the network again.
		return job{title: "Try the internet on " + name, run: s.browse}, nil
	case verbSignIn:
		return job{title: "Sign in on " + name, run: s.signIn, whole: true}, nil
	case verbForget:
		return s.planForget(req.Network)
	default:
		return s.planJoin(req)
	}
}

func (s settings) switchWifi(on bool) error {
	if on {
		return s.phone.Wifi().Enable(actionTimeout)
	}
	return s.phone.Wifi().Disable(actionTimeout)
}

func (s settings) scan() (string, error) {
	found, err := s.phone.Wifi().Scan(actionTimeout)
	return describeScan(found), err
}

func describeScan(found []wifi.ScanResult) string {
	const listed = 4
	var names []string
	for _, result := range found[:min(len(found), listed)] {
		name := result.SSID.String()
		if result.SSID.IsHidden() {
			name = "(hidden)"
		}
		names = append(names, name)
	}
	if len(found) > listed {
		names = append(names, "…")
	}
	return strings.TrimSuffix(fmt.Sprintf("found %d: %s", len(found), strings.Join(names, ", ")), ": ")
}

// disconnect first tells Android 15 to stay away, as its Settings does. It would be back at once otherwise.
func (s settings) disconnect() (string, error) {
	if status := s.phone.Status(); status.Android == worldfile.Android15 && status.SSID != "" {
		if err := s.phone.Wifi().DisableEphemeralNetwork(status.SSID); err != nil {
			return "", err
		}
	}
	return "", s.phone.Wifi().Disconnect()
}

func (s settings) browse() (string, error) {
	found, why, err := s.phone.TryInternet()
	if err != nil {
		return "", err
	}
	if found == worldfile.InternetValidated {
		return "the internet works", nil
	}
	if found == worldfile.InternetPortal {
		return "", errors.New("a portal is in the way: " + why)
	}
	return "", errors.New("no internet: " + why)
}

func (s settings) signIn() (string, error) { return "signed in", s.phone.SignIn() }

func (s settings) planForget(network *networkRequest) (job, error) {
	if network == nil {
		return job{}, errors.New("forget needs a network")
	}
	ssid, err := network.ssid()
	forget := func() (string, error) {
		saved, err := s.lookUp(ssid, network.Security)
		if err != nil {
			return "", err
		}
		return "", s.phone.Wifi().Forget(saved.ID)
	}
	return job{title: fmt.Sprintf("Forget %s on %s", ssid, s.phone.Name()), run: forget, whole: true}, err
}
