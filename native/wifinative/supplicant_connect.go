package wifinative

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

var errNoCurrentNetwork = errors.New("the supplicant has no network: connect to one first")

func describeTarget(n Network) string {
	if n.BSSID.IsZero() {
		return fmt.Sprintf("%s, %s, any access point", n.SSID, n.Security)
	}
	return fmt.Sprintf("%s, %s, at %s", n.SSID, n.Security, n.BSSID)
}

func describeCredentials(n Network) string {
	if n.Security.IsEnterprise() {
		return fmt.Sprintf("%s, %s", n.SSID, n.EAP)
	}
	return n.SSID.String()
}

// connectToNetwork makes n the supplicant's only network, and selects it.
func (h *supplicantHal) connectToNetwork(name Iface, n Network) error {
	return h.call(name, pointSupplicantConnect, describeTarget(n), func(i *staIface) error {
		if i.current != nil && i.current.isSame(n) {
			err := h.selectNetwork(i, n)
			if supplicant.StatusOf(err) != supplicant.FailureNetworkInvalid { // as after wpa_cli's remove_network
				return err
			}
		}
		err := h.replaceNetwork(i, n)
		if err != nil {
			return err
		}
		return h.selectNetwork(i, n)
	})
}

func (h *supplicantHal) replaceNetwork(i *staIface, n Network) error {
	err := i.removeNetworks()
	if err != nil {
		return err
	}
	object, err := i.AddNetwork()
	if err != nil {
		return err
	}
	added := &staNetwork{StaNetworkProxy: supplicant.StaNetworkProxy{Binder: object}, config: n}
	h.proc.Trace(pointSupplicantSave, "%s", describeCredentials(n))
	err = added.save()
	if err != nil {
		object.Release() // it stays disabled, until the next connection removes it
		return err
	}
	i.current = added
	return nil
}

// selectNetwork is for a current network that differs from n at most in its access point.
func (h *supplicantHal) selectNetwork(i *staIface, n Network) error {
	current := i.current
	if current.config.BSSID != n.BSSID {
		err := current.pin(n.BSSID)
		if err != nil {
			return err
		}
	}
	current.config = n
	err := h.restoreKeys(i, current)
	if err != nil {
		return err
	}
	current.selected = h.proc.Now()
	return current.Select()
}

// roamToNetwork keeps the link up while the supplicant looks for the other access point.
func (h *supplicantHal) roamToNetwork(name Iface, n Network) error {
	if i, err := h.iface(name); err == nil && (i.current == nil || i.current.config.ID != n.ID) {
		h.log.Warn("Cannot roam to a different network, initiate new connection.")
		return h.connectToNetwork(name, n)
	}
	return h.call(name, pointSupplicantRoam, describeTarget(n), func(i *staIface) error {
		i.current.config.HasEverConnected = n.HasEverConnected
		err := i.current.pin(n.BSSID)
		if err != nil {
			return err
		}
		return i.Reassociate()
	})
}

func (h *supplicantHal) setCurrentNetworkBSSID(name Iface, bssid dot11.MAC) error {
	detail := "any"
	if !bssid.IsZero() {
		detail = bssid.String()
	}
	return h.call(name, pointSupplicantPin, detail, func(i *staIface) error {
		if i.current == nil {
			return errNoCurrentNetwork
		}
		return i.current.pin(bssid)
	})
}

func (h *supplicantHal) disableCurrentNetwork(name Iface) error {
	return h.call(name, pointSupplicantDisable, string(name), func(i *staIface) error {
		if i.current == nil {
			return nil
		}
		return i.current.Disable()
	})
}

func (h *supplicantHal) removeAllNetworks(name Iface) error {
	return h.call(name, pointSupplicantRemoveAll, string(name), (*staIface).removeNetworks)
}

func (i *staIface) removeNetworks() error {
	i.dropCurrent()
	ids, err := i.ListNetworks()
	if err != nil {
		return err
	}
	for _, id := range ids {
		err = i.RemoveNetwork(id)
		if err != nil {
			return err
		}
	}
	return nil
}

func (h *supplicantHal) removeNetworkCachedData(id wifi.NetworkID) {
	h.proc.Trace(pointSupplicantForgetKeys, "network %d, master keys: %d", id, len(h.keys[id]))
	delete(h.keys, id)
}
