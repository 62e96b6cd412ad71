package selector

// Overrides is the part of WifiNetworkSelectionConfig that the shell can set. The zero value is Android's default.
type Overrides struct {
	// With these no network is good enough to keep without a look at the others.
	NoSufficiencyScreenOff, NoSufficiencyScreenOn bool
	// NotWhileConnected keeps the phone on its access point, however poor.
	NotWhileConnected bool
}

// SetScreenState says which of the overrides for sufficiency counts.
func (s *Selector) SetScreenState(on bool) { s.screenOn = on }

func (s *Selector) isSufficiencyCheckEnabled() bool {
	if s.screenOn {
		return !s.Overrides.NoSufficiencyScreenOn
	}
	return !s.Overrides.NoSufficiencyScreenOff
}
