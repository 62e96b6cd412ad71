package statemachine

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/internal/netid"
)

// change is what a network is to become.
type change struct {
	config wifi.Configuration
	enable bool
	// eap are the enterprise variables that differ, and files the credentials that the network will have.
	eap   []variable
	files credentials
	// commit saves the change: save, or saveIfAllowed.
	commit func() error
}

// existing returns the network that config is an update of, or nil.
func (s *configStore) existing(config wifi.Configuration) (*network, error) {
	err := s.refresh(false)
	if err != nil {
		return nil, err
	}
	var relevant []wifi.Configuration
	for _, n := range s.networks {
		if netid.Matters(config.SSID, n.ID, n.SSID) {
			relevant = append(relevant, s.describe(n))
		}
	}
	id := netid.Of(config, relevant)
	if id == wifi.NoNetwork {
		return nil, nil
	}
	return s.require(id)
}

// put adds or updates a network. rekeyed says that a link made with the old settings is no longer right.
func (s *configStore) put(config wifi.Configuration, enable bool) (n *network, rekeyed bool, err error) {
	config.Security, config.Enterprise = cmp.Or(config.Security, dot11.Open), tidied(config.Enterprise)
	n, err = s.existing(config)
	if err != nil {
		return nil, false, err
	}
	c, err := s.plan(n, config, enable)
	if err != nil {
		return nil, false, err
	}
	old := cmp.Or(n, new(network))
	before := old.files
	c.eap, c.files, err = s.installKeys(old, config.Enterprise)
	switch {
	case err != nil:
	case n == nil:
		n, err = s.add(c)
	default:
		rekeyed = c.config.Passphrase != "" || config.SSID != n.SSID || config.Security != n.Security ||
			config.BSSID != n.BSSID || len(c.eap) > 0
		err = s.update(n, c)
	}
	if !errors.Is(err, errAstray) && !errors.Is(err, native.ErrTimeout) { // or the file may name either
		s.removeKeys(before)
		s.removeKeys(c.files)
	}
	if err == nil && s.readOnly {
		s.log.Warn("a network is not saved, and lasts until the supplicant stops",
			zap.Stringer("ssid", n.SSID), zap.Error(native.ErrReadOnlyConfig))
	}
	return n, rekeyed, err
}

// plan checks an app's request to change n, or with nil to add a network.
func (s *configStore) plan(n *network, config wifi.Configuration, enable bool) (change, error) {
	check := config
	if n != nil && config.Passphrase == wifi.HiddenPassphrase && config.Security.NeedsPassphrase() {
		if config.Security != n.Security || config.SSID != n.SSID {
			return change{}, wifi.Errorf(wifi.InvalidArguments,
				"give the passphrase again to change the SSID or the security")
		}
		config.Passphrase, check.Passphrase = "", "the saved one" // 13 bytes, which suits every kind
	}
	if config.Security.IsEnterprise() && config.Enterprise != nil {
		if err := checkEnterprise(cmp.Or(n, new(network)).Enterprise, *config.Enterprise); err != nil {
			return change{}, err
		}
		check.Security, check.Enterprise = dot11.Open, nil // for the rest, the two are alike
	}
	if err := check.Validate(); err != nil {
		return change{}, err
	}
	c := change{config: config, enable: enable, commit: s.save}
	c.config.Status, c.config.DisableReason, c.config.AllowUnsaved = 0, 0, false
	if config.AllowUnsaved {
		c.commit = s.saveIfAllowed
		return c, nil
	}
	return c, s.checkWritable()
}

func (s *configStore) add(c change) (*network, error) {
	id, err := s.native.AddNetwork()
	if err != nil {
		return nil, err
	}
	err = s.setAll(id, append(changedVariables(wifi.Configuration{}, c.config), c.eap...))
	if err == nil && c.enable {
		err = s.native.EnableNetworkWithoutConnect(id)
	}
	if err == nil {
		err = c.commit()
	}
	if err != nil {
		removal := s.native.RemoveNetwork(id)
		if removal != nil {
			return nil, astray(err)
		}
		return nil, err
	}
	n := &network{Configuration: c.config, disabled: !c.enable, own: true, unsaved: s.readOnly}
	n.ID, n.Passphrase, n.Enterprise, n.files = wifi.NetworkID(id), "", c.config.Enterprise.Masked(), c.files
	s.insert(n)
	return n, nil
}

func (s *configStore) setAll(id native.NetworkID, variables []variable) error {
	for _, v := range variables {
		err := s.native.SetNetworkVariable(id, v.name, v.value)
		if err != nil {
			return err
		}
	}
	return nil
}

// isKey reports whether a variable belongs to a network's security. Those cannot
// be set back: a secret reads as "*", and some defaults have no spelling.
func isKey(v variable) bool {
	wep := strings.HasPrefix(string(v.name), "wep_")
	return wep || isEnterpriseVariable(v.name) || slices.Contains([]native.Variable{
		native.VarPSK, native.VarSAEPassword, native.VarKeyMgmt, native.VarIEEE80211W,
		native.VarProto, native.VarAuthAlg,
	}, v.name)
}

func (s *configStore) update(n *network, c change) error {
	err := s.write(n, c)
	if err == nil {
		s.announce(n, wifi.NetworkChanged)
	}
	return err
}

// write changes a network in the supplicant, in the file and here, or nowhere.
func (s *configStore) write(n *network, c change) error {
	variables := append(changedVariables(n.Configuration, c.config), c.eap...)
	e := s.edit(n.nativeID())
	if slices.ContainsFunc(variables, isKey) {
		err := rehearse(e, c)
		if err != nil {
			return e.rollBack(err)
		}
		err = apply(e, n, c, variables)
		if err != nil {
			return astray(err)
		}
	} else {
		err := apply(e, n, c, variables)
		if err != nil {
			return e.rollBack(err)
		}
	}
	if len(c.eap) > 0 { // which were checked
		n.eapState = eapState{files: c.files}
		c.config.Enterprise = c.config.Enterprise.Masked()
	} else {
		c.config.Enterprise = n.Enterprise
	}
	c.config.ID, c.config.Passphrase = n.ID, ""
	n.Configuration, n.history, n.steered = c.config, history{}, false
	n.disabled = n.disabled && !c.enable
	return nil
}

// rehearse finds out whether the file can be written. The mark makes it differ from the one that is there.
func rehearse(e *edit, c change) error {
	err := e.addWord(markChanging)
	if err == nil {
		err = c.commit()
	}
	if err == nil {
		err = e.removeWord(markChanging)
	}
	return err
}

func apply(e *edit, n *network, c change, variables []variable) (err error) {
	for _, v := range variables {
		switch {
		case v.name == varExtras:
			err = e.swapWords(extraWords(native.Quoted(extras(n.Configuration))), extraWords(v.value))
		case isKey(v):
			err = e.native.SetNetworkVariable(e.id, v.name, v.value)
		default:
			err = e.set(v)
		}
		if err != nil {
			return err
		}
	}
	if c.enable && n.disabled {
		err = e.enable()
	}
	if err != nil {
		return err
	}
	return c.commit()
}

func (s *configStore) enable(n *network) error {
	err := s.checkWritable()
	if err != nil {
		return err
	}
	return s.update(n, change{config: n.Configuration, enable: true, commit: s.save})
}

// prefer enables a network and raises its priority above all others. That is
// for the sake of a join, so it goes ahead when the file is read-only.
func (s *configStore) prefer(n *network) error {
	before, config := s.describe(n), n.Configuration
	for _, other := range s.networks {
		if other != n && other.Priority >= config.Priority {
			config.Priority = max(other.Priority, other.Priority+1) // it may be at the top of the range
		}
	}
	err := s.write(n, change{config: config, enable: true, commit: s.saveIfAllowed})
	if s.describe(n) != before {
		s.announce(n, wifi.NetworkChanged)
	}
	return err
}

// saveDisabled saves n as disabled, with these words added. A link to it stays up.
func (s *configStore) saveDisabled(n *network, words ...string) error {
	err := s.checkWritable()
	if err != nil {
		return err
	}
	e := s.edit(n.nativeID())
	if !n.disabled {
		err = e.set(variable{varDisabled, "1"})
	}
	if err == nil && (n.parked || len(words) > 0) {
		err = e.swapWords([]string{extraParked}, words)
	}
	if err == nil {
		err = s.save()
	}
	if err != nil {
		return e.rollBack(err)
	}
	return nil
}

func (s *configStore) disable(n *network) error {
	err := s.saveDisabled(n)
	if err != nil {
		return err
	}
	s.afterSaving("leave a disabled network", s.native.DisableNetwork(n.nativeID()))
	n.disabled, n.parked = true, false
	if s.current == n.ID {
		s.current = wifi.NoNetwork
	}
	s.announce(n, wifi.NetworkChanged)
	return nil
}

func (s *configStore) remove(n *network) error {
	err := s.saveDisabled(n, markForgotten)
	if errors.Is(err, wifi.ReadOnly) && n.unsaved {
		err = nil // the file never had it
	}
	if err != nil {
		return err
	}
	err = s.native.RemoveNetwork(n.nativeID())
	if err == nil {
		err = s.saveIfAllowed()
	}
	s.afterSaving("clear a forgotten network out of the file", err)
	s.drop(n)
	s.removeKeys(n.files)
	return nil
}
