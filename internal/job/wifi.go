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
		Title: "Enable Wi-Fi", World: world, wifiOff: true,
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

// Connect follows the joining of a network, with the passphrase or the user that the world gives it.
func Connect(world worldfile.World, ssid dot11.SSID, variation Variation) (Job, error) {
	faults := openingRouterFaults(world)
	world, err := variation.apply(world, ssid)
	if err != nil {
		return Job{}, err
	}
	network, err := networkFor(world, ssid)
	if err != nil {
		return Job{}, err
	}
	// The phone must not have joined by itself, or there would be nothing to see.
	device := firstPhone(&world)
	device.Networks = slices.DeleteFunc(slices.Clone(device.Networks),
		func(saved worldfile.Network) bool { return saved.SSID == ssid })
	return Job{
		Title: "Connect to " + ssid.String(), World: world, validates: true,
		// The user picks the network from a list, so the phone has just scanned.
		prepare: func(w *emulator.World, phone *emulator.Phone) error {
			_, err := phone.Wifi().Scan(limit)
			for _, fault := range faults {
				err = errors.Join(err, w.Inject(fault))
			}
			return err
		},
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) { return join(w, phone, network) },
	}, nil
}

// openingRouterFaults returns those with which a world's steps begin. They say what its routers are like.
func openingRouterFaults(world worldfile.World) (faults []worldfile.Fault) {
	for _, step := range world.Steps {
		switch step.Action.(type) {
		case worldfile.Reject, worldfile.SilenceRADIUS, worldfile.RefuseDHCP, worldfile.ExhaustDHCP,
			worldfile.DuplicateAddress, worldfile.SilenceARP:
			faults = append(faults, step.Action.(worldfile.Fault))
		default:
			return faults
		}
	}
	return faults
}

// networkFor returns what a phone must know to join one of the world's networks. An enterprise network has
// many users and methods, so there the first phone's own choice counts, if it has saved one.
func networkFor(world worldfile.World, ssid dot11.SSID) (worldfile.Network, error) {
	i := slices.IndexFunc(world.AccessPoints, func(ap worldfile.AccessPoint) bool { return ap.SSID == ssid })
	if i < 0 {
		return worldfile.Network{}, unknownNetwork(world, ssid)
	}
	ap := world.AccessPoints[i]
	if !ap.Security.IsEnterprise() {
		return ap.Network(), nil
	}
	for _, saved := range world.Devices[0].Networks {
		if saved.SSID == ssid && saved.Security.IsEnterprise() {
			return saved, nil
		}
	}
	return ap.Network(), nil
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

func join(w *emulator.World, phone *emulator.Phone, network worldfile.Network) (joined, error) {
	if network.Security.IsEnterprise() && network.EAP.Method == "" {
		return joined{}, fmt.Errorf("\"%s\" is an enterprise network with no users, so it admits nobody; "+
			"give it users, or add --security enterprise to make one up", network.SSID)
	}
	config, err := w.Configuration(network)
	if err != nil {
		return joined{}, err
	}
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
			joinAnyNetwork(w, world, phone)
			return outwaitOwnScan(w, guest)
		},
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) {
			before := phone.Status()
			hotspot := wifi.APConfiguration{SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase}
			if err := phone.Wifi().StartHotspot(hotspot, limit); err != nil {
				return nil, err
			}
			network := worldfile.Network{SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase}
			guest, err := join(w, w.Phones()[1], network)
			return shared{guest, before, phone.Status()}, err
		},
	}
}
