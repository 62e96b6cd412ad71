package supplicant

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/supplicant/config"
)

// The values of sae_pwe that allow hash-to-element.
const (
	pweHashOnly = 1
	pweBoth     = 2
)

// saeKeying takes the master key from WPA3's exchange in the Authentication frames, or from an earlier one.
type saeKeying struct {
	openSystem
	client *sae.Client
	cached bool
}

func (k *saeKeying) begin() {
	s, l := k.s, k.l
	h := s.historyOf(l.network)
	if entry, ok := h.masterKeys.Get(l.BSSID, l.suite.Selector, s.proc.Now()); ok {
		k.cached, l.assoc.PMK, l.assoc.PMKID = true, entry.PMK, entry.PMKID
		k.openSystem.begin()
		return
	}
	if h.password == nil || h.passwordSSID != l.SSID {
		h.password = sae.NewPassword(l.SSID, saePassword(l.network), l.network.Text("sae_password_id"))
		h.passwordSSID = l.SSID
	}
	var err error
	k.client, err = sae.NewClient(h.password, l.assoc.Station, l.BSSID, l.hashToElement, s.proc.Entropy())
	if err != nil {
		s.giveUp("SME: Failed to build the SAE commit", err)
		return
	}
	k.send(k.client.Commit())
}

func (k *saeKeying) send(message frame.Auth) {
	const algorithmLen = 2
	data := message.Append(nil)[algorithmLen:]
	k.s.authenticate(AuthRequest{Target: k.l.Target, Algorithm: dot11.AuthSAE, Data: data})
}

// answered follows sme_sae_auth.
func (k *saeKeying) answered(answer frame.Auth) {
	if k.cached {
		k.openSystem.answered(answer)
		return
	}
	s, l := k.s, k.l
	next, err := k.client.Receive(answer)
	_, rejected := errors.AsType[*sae.RejectedError](err)
	switch {
	case errors.Is(err, sae.ErrUnexpected):
	case rejected:
		s.authRejected(answer)
	case err != nil:
		s.giveUp("SME: SAE authentication failed", err)
	case next != nil:
		k.send(*next)
	default:
		l.assoc.PMK, l.assoc.PMKID, _ = k.client.Keys()
		s.keepMasterKey(l, s.proc.Now()+s.keyLifetime())
		s.associate()
	}
}

func (k *saeKeying) request() (frame.Elements, error) {
	if k.cached {
		return k.l.firstElements(k.l.assoc.PMKID), nil
	}
	return k.l.firstElements(), nil
}

func (k *saeKeying) shortcut() bool            { return k.cached }
func (k *saeKeying) associated(frame.Elements) { k.s.awaitHandshake() }

// checkSAE also settles how the password becomes a point of the curve.
func (s *station) checkSAE(n *config.Network, b *bss, sec *security) error {
	switch {
	case !s.allowsSAEGroup():
		return errors.New("sae_groups rules out 19, the one group that is implemented")
	case saePassword(n) == "":
		return errors.New("SAE needs sae_password or a passphrase, not a key in hex")
	}
	pwe, offered := s.config.Int("sae_pwe"), b.elements().RSNX()&frame.RSNXHashToElement != 0
	insist := pwe == pweHashOnly || n.Text("sae_password_id") != "" || b.Freq.Band() == dot11.Band6GHz
	sec.hashToElement = offered && (insist || pwe == pweBoth)
	switch {
	case insist && !offered:
		return errors.New("it lacks SAE's hash-to-element, which is required here")
	case !sec.hashToElement && slices.Contains(b.elements().Rates(), frame.SelectorH2EOnly):
		return errors.New("it requires SAE's hash-to-element: set sae_pwe=2")
	}
	return nil
}

func (s *station) allowsSAEGroup() bool {
	groups, isSet := s.config.Get("sae_groups")
	return !isSet || slices.Contains(strings.Fields(groups), strconv.Itoa(rsn.GroupP256))
}

func saePassword(n *config.Network) string {
	if password := n.Text("sae_password"); password != "" {
		return password
	}
	return n.Passphrase()
}
