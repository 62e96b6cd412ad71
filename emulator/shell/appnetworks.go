package shell

import (
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/sim"
)

const networksUsage = `run-as PACKAGE cmd connectivity VERB, with one of
  status
  report-connectivity true|false
  register-default-callback
  request-network SSID open|owe|wpa2|wpa3 [PASSPHRASE]
The last two leave the app running, until killall PACKAGE. It logs what it hears: logcat -s NetworkCallback`

// runAsNetworks calls ConnectivityManager as an ordinary app.
func (c *Command) runAsNetworks(pkg, verb string, args []string) Status {
	var ask func(*connectivity.Manager) error
	var listen func(*connectivity.Manager, connectivity.NetworkCallback) (*connectivity.Registration, error)
	switch network, isNetwork := parseNetwork(args); {
	case verb == "help":
		c.printf("%s\n", networksUsage)
		return OK
	case verb == "status" && len(args) == 0:
		ask = c.printActiveNetwork
	case verb == "report-connectivity" && len(args) == 1 && (args[0] == "true" || args[0] == "false"):
		ask = func(m *connectivity.Manager) error {
			return m.ReportNetworkConnectivity(networks.NoNetwork, args[0] == "true")
		}
	case verb == "register-default-callback" && len(args) == 0:
		listen = (*connectivity.Manager).RegisterDefaultNetworkCallback
	case verb == "request-network" && isNetwork:
		request := networks.NetworkRequest{Transports: networks.TransportWifi, Specifier: &wifi.NetworkSpecifier{
			SSID: network.SSID, Security: network.Security, Passphrase: network.Passphrase,
		}}
		listen = func(m *connectivity.Manager, to connectivity.NetworkCallback) (*connectivity.Registration, error) {
			return m.RequestNetwork(request, to, 0)
		}
	default:
		c.usage = networksUsage
		return c.badUsage()
	}
	child := c.startApp(pkg)
	m := connectivity.New(app.New(child, c.phone.Binder()))
	if ask != nil {
		defer child.Kill()
		return c.outcome(ask(m))
	}
	_, err := listen(m, logging(child))
	if err != nil {
		child.Kill()
		return c.outcome(err)
	}
	c.printf("%s is listening, as pid %d\n", pkg, child.PID())
	return OK
}

// logging is the callback of an app that only writes down what it hears, and exits when its request has failed.
func logging(proc *sim.Process) connectivity.NetworkCallback {
	log := proc.Logger("NetworkCallback").Sugar()
	return connectivity.NetworkCallback{
		OnAvailable: func(n networks.Network) { log.Infof("onAvailable %v", n) },
		OnLost:      func(n networks.Network) { log.Infof("onLost %v", n) },
		OnCapabilitiesChanged: func(n networks.Network, now networks.NetworkCapabilities) {
			log.Infof("onCapabilitiesChanged %v %v", n, now)
		},
		OnLinkPropertiesChanged: func(n networks.Network, now networks.LinkProperties) {
			log.Infof("onLinkPropertiesChanged %v %v", n, now)
		},
		OnUnavailable: func(why error) {
			log.Infof("onUnavailable: %v", why)
			proc.Kill()
		},
	}
}

func (c *Command) printActiveNetwork(m *connectivity.Manager) error {
	active, err := m.ActiveNetwork()
	if err != nil {
		return err
	}
	if active == networks.NoNetwork {
		c.printf("Active default network: none\n")
		return nil
	}
	capabilities, err := m.NetworkCapabilities(active)
	if err != nil {
		return err
	}
	link, err := m.LinkProperties(active)
	if err != nil {
		return err
	}
	c.printf("Active default network: %v\nNetworkCapabilities: %v\nLinkProperties: %v\n", active, capabilities, link)
	return nil
}
