package supplicanttest

import (
	"encoding/hex"
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant"
)

// agree finds the master key, and returns the response's elements.
func (d *Driver) agree(assoc *rsn.Association) (frame.Elements, dot11.Status) {
	s := d.session
	offer, _ := assoc.Protocol.Offer(assoc.APElements)
	choice, _ := assoc.Protocol.Offer(assoc.StationElements)
	switch {
	case assoc.AKM == 0 && len(assoc.APElements) == 0:
	case !offer.HasAKM(assoc.AKM) || !choice.HasAKM(assoc.AKM):
		return nil, dot11.StatusInvalidAKM
	case offer.MFPRequired() && !choice.MFPCapable():
		return nil, dot11.StatusMgmtFramePolicy
	case assoc.AKM == dot11.AKMSAE:
		if s.ap.masterKey == nil || s.sae == nil && !slices.Contains(choice.PMKIDs, s.ap.masterKey.PMKID) {
			return nil, dot11.StatusInvalidPMKID
		}
		assoc.PMK, assoc.PMKID = s.ap.masterKey.PMK, s.ap.masterKey.PMKID
	case assoc.AKM == dot11.AKMOWE:
		theirs, _ := assoc.StationElements.OWEDH()
		ours, err := rsn.NewOWE(d.proc.Entropy())
		if err == nil {
			assoc.PMK, assoc.PMKID, err = ours.AsAP(theirs)
		}
		if err != nil {
			return nil, dot11.StatusUnsupportedGroup
		}
		return frame.Elements(nil).WithOWEDH(ours.Element()), dot11.StatusSuccess
	case rsn.SuiteOf(assoc.AKM).Source == rsn.FromEAP: // whose key comes later
	default:
		assoc.PMK = s.ap.presharedKey()
	}
	return nil, dot11.StatusSuccess
}

// presharedKey takes 64 hex digits for the key itself, which spares a test the hashing.
func (ap *AP) presharedKey() rsn.PMK {
	if raw, err := hex.DecodeString(ap.Passphrase); err == nil && len(raw) == len(rsn.PMK{}) {
		return rsn.PMK(raw)
	}
	return rsn.PSK(ap.Passphrase, ap.SSID)
}

func (d *Driver) step(step rsn.Step, err error) {
	s := d.session
	if failure, ok := errors.AsType[*rsn.Failure](err); ok {
		d.Kick(failure.Reason)
	} else if step.Send != nil {
		s.retry.Reset(rsn.RetryInterval)
		d.answer(func(l supplicant.Listener) { l.EAPOLReceived(s.ap.BSSID, step.Send) })
	} else if step.Complete && s.keys.GroupKeysStale() {
		d.step(s.keys.RekeyGroup(), nil)
	}
}

// Rekey has the current access point renew the pairwise key, or the group keys.
func (d *Driver) Rekey(pairwise bool) {
	switch s := d.session; {
	case s == nil || s.keys == nil:
	case pairwise:
		d.step(s.keys.Start())
	default:
		s.ap.keyID++
		d.step(s.keys.RekeyGroup(), nil)
	}
}

// Forge reports a packet that failed TKIP's Michael check, under the pairwise key or the group key.
func (d *Driver) Forge(pairwise bool) {
	d.Post(func(l supplicant.Listener) {
		if listener, ok := l.(supplicant.MichaelListener); ok {
			listener.MichaelFailure(pairwise)
		}
	})
}
