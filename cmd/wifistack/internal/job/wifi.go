package job

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Enable follows the switching on of Wi-Fi.
func Enable(world worldfile.World) Job {
	firstPhone(&world).WiFiOff = true
	return Job{
		Title: "Switch Wi-Fi on", World: world, wifiOff: true,
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) {
			err := phone.Wifi().Enable(limit)
			if err == nil && isAndroid15(phone) {
				w.Sleep(firstScan)
			}
			return enabled{phone.Name()}, err
		},
	}
}

// Scan follows WifiManager.startScan.
func Scan(world worldfile.World) Job {
	return Job{
		Title: "Scan", World: world, prepare: outwaitOwnScan,
		request: func(_ *emulator.World, phone *emulator.Phone) (Result, error) {
			networks, err := phone.Wifi().Scan(limit)
			return scanned(networks), err
		},
	}
}

// Connect follows the joining of a network, with the passphrase that the world gives it.
func Connect(world worldfile.World, ssid dot11.SSID) (Job, error) {
	config, err := configFor(world, ssid)
	if err != nil {
		return Job{}, err
	}
	// The phone must not have joined by itself, or there would be nothing to see.
	device := firstPhone(&world)
	device.Networks = slices.DeleteFunc(slices.Clone(device.Networks),
		func(saved worldfile.Network) bool { return saved.SSID == ssid })
	return Job{
		Title: "Connect to " + ssid.String(), World: world,
		// The user picks the network from a list, so the phone has just scanned.
		prepare: func(_ *emulator.World, phone *emulator.Phone) error {
			_, err := phone.Wifi().Scan(limit)
			return err
		},
		request: func(_ *emulator.World, phone *emulator.Phone) (Result, error) { return join(phone, config) },
	}, nil
}

// configFor returns what a phone must know to join one of the world's networks.
func configFor(world worldfile.World, ssid dot11.SSID) (wifi.Configuration, error) {
	i := slices.IndexFunc(world.AccessPoints, func(ap worldfile.AccessPoint) bool { return ap.SSID == ssid })
	if i < 0 {
		return wifi.Configuration{}, unknownNetwork(world, ssid)
	}
	ap := world.AccessPoints[i]
	return wifi.Configuration{SSID: ssid, Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden}, nil
}

func unknownNetwork(world worldfile.World, ssid dot11.SSID) error {
	var known []dot11.SSID
	for _, ap := range world.AccessPoints {
		if len(known) < 8 && !slices.Contains(known, ap.SSID) {
			known = append(known, ap.SSID)
		}
	}
	if len(known) == 0 {
		return errors.New("the world has no access point to connect to")
	}
	return fmt.Errorf("no access point has the SSID \"%s\"; name one of the world's, such as %s", ssid, known)
}

func join(phone *emulator.Phone, config wifi.Configuration) (Result, error) {
	info, err := phone.Wifi().Join(config, limit)
	return joined{phone.Name(), info}, err
}

// Hotspot follows the start of a hotspot, and the world's second phone joining
// it. A world with only one gets a guest.
func Hotspot(world worldfile.World, ssid dot11.SSID) Job {
	const passphrase = "open-sesame"
	if len(world.Devices) == 1 {
		host := world.Devices[0]
		beside := worldfile.Position{X: host.Position.X + 2, Y: host.Position.Y}
		guest := worldfile.Device{Android: host.Android, Position: beside}
		world.Devices = append(slices.Clone(world.Devices), guest)
	}
	return Job{
		Title: "Start the hotspot " + ssid.String(), World: world,
		prepare: func(w *emulator.World, phone *emulator.Phone) error {
			guest := w.Phones()[1]
			err := guest.Wifi().Enable(limit)
			if err != nil {
				return err
			}
			joinAnyNetwork(world, phone)
			return outwaitOwnScan(w, guest)
		},
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) {
			before := phone.Status()
			hotspot := wifi.APConfiguration{SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase}
			if err := phone.Wifi().StartHotspot(hotspot, limit); err != nil {
				return nil, err
			}
			network := wifi.Configuration{SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase}
			guest, err := join(w.Phones()[1], network)
			return shared{guest, before, phone.Status()}, err
		},
	}
}
