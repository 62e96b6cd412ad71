package wifinative

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// pmkCache is PmkCacheManager. The supplicant forgets a master key with its network, so the framework
// keeps the keys, one for each access point, and hands them back to spare the next join its SAE or EAP.
type pmkCache map[wifi.NetworkID][]cachedPMK

type cachedPMK struct {
	supplicant.PMKSACacheData
	station dot11.MAC // the access point knows the key only under this address
}

func (c pmkCache) add(id wifi.NetworkID, key cachedPMK, now time.Duration) {
	c.expire(now)
	others := slices.DeleteFunc(c[id], func(old cachedPMK) bool { return old.BSSID == key.BSSID })
	c[id] = append(others, key)
}

func (c pmkCache) expire(now time.Duration) {
	for id := range c {
		c.remove(id, func(key cachedPMK) bool { return key.Expiration <= int64(now/time.Second) })
	}
}

func (c pmkCache) remove(id wifi.NetworkID, unwanted func(cachedPMK) bool) {
	c[id] = slices.DeleteFunc(c[id], unwanted)
	if len(c[id]) == 0 {
		delete(c, id)
	}
}

// keepKey follows addPmkCacheEntry. WPA2 has no use for it: its master key is the passphrase's hash.
func (h *supplicantHal) keepKey(i *staIface, data supplicant.PMKSACacheData) {
	n := i.current
	if n == nil || n.usesPSK() {
		return
	}
	station, err := h.macAddress(i.name)
	if err == nil {
		h.proc.Trace(pointSupplicantKeepKey, "%s, for network %d", data.BSSID, n.config.ID)
		h.keys.add(n.config.ID, cachedPMK{data, station}, h.proc.Now())
	}
}

// restoreKeys first drops the keys that another address made, as removeNetworkCachedDataIfNeeded does.
func (h *supplicantHal) restoreKeys(i *staIface, n *staNetwork) error {
	id := n.config.ID
	h.keys.expire(h.proc.Now())
	if n.usesPSK() || len(h.keys[id]) == 0 {
		return nil
	}
	station, err := i.GetMACAddress()
	if err != nil {
		return err
	}
	h.keys.remove(id, func(key cachedPMK) bool { return key.station != station })
	for _, key := range h.keys[id] {
		h.log.Info(fmt.Sprintf("Set PMK cache for config id %d", id))
		err = n.SetPMKCache(key.Entry)
		if err != nil {
			delete(h.keys, id) // so that the next attempt does without
			return err
		}
	}
	return nil
}
