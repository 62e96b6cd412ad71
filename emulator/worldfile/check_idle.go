package worldfile

import "github.com/wifistack/wifistack/dot11"

// checkIdleKeys finds a key that has nothing to act on in a completed file. A description in Go is spared, since
// its program may yet add what is missing, and a running world may have lost it.
func (w World) checkIdleKeys() *Error {
	on5GHz, getsPortal := map[dot11.SSID]bool{}, map[string]bool{}
	w.eachAccessPoint(func(_ place, ap *AccessPoint) {
		if ap.band() == dot11.Band5GHz {
			on5GHz[ap.SSID] = true
		}
	})
	for _, step := range w.Steps {
		if change, ok := step.Action.(SetUplink); ok && change.State == UplinkPortal {
			getsPortal[change.AccessPoint] = true
		}
	}
	c := &checker{}
	w.eachAccessPoint(func(at place, ap *AccessPoint) {
		const noPortal = "this access point never has a portal: give it uplink: portal, or a step that does"
		// A world with no steps is for ctl, which can bring the portal.
		hasPortal := ap.Uplink == UplinkPortal || getsPortal[ap.Name] || len(w.Steps) == 0
		switch {
		case ap.BandSteering && !on5GHz[ap.SSID]:
			c.fail(at.path(), "band_steering",
				"no access point has this SSID on 5 GHz: add one, with a channel like 36")
		case ap.PortalAPI && !hasPortal:
			c.fail(at.path(), "portal_api", noPortal)
		case ap.PortalSession != 0 && !hasPortal:
			c.fail(at.path(), "portal_session", noPortal)
		}
	})
	return c.err
}
