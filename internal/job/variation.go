package job

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// What a network gets that had no need of them before.
const (
	madeUpPassphrase = "correct-horse"
	madeUpIdentity   = "ana@uni.example"
)

// Variation changes the network that a job is about, so that a learner can compare without writing a world.
// What is zero stays as the world has it.
type Variation struct {
	Security       dot11.Security
	FastTransition *bool
	Uplink         worldfile.Uplink
}

// apply changes each router of an SSID.
func (v Variation) apply(world worldfile.World, ssid dot11.SSID) (worldfile.World, error) {
	if v == (Variation{}) {
		return world, nil
	}
	world.AccessPoints, world.Steps = slices.Clone(world.AccessPoints), nil
	for i := range world.AccessPoints {
		ap := &world.AccessPoints[i]
		if ap.SSID != ssid {
			continue
		}
		if v.Security != "" && (v.Security != ap.Security || !ap.Joinable()) {
			secure(ap, v.Security)
		}
		if v.FastTransition != nil {
			ap.FastTransition = *v.FastTransition
			ap.Elements, ap.Capability = nil, 0 // an imported beacon would not say so
		}
		ap.Uplink = cmp.Or(v.Uplink, ap.Uplink)
	}
	world, err := world.Complete()
	if mistake, ok := errors.AsType[*worldfile.Error](err); ok {
		return world, fmt.Errorf("cannot change \"%s\" so: %s", ssid, mistake.Problem)
	}
	return world, err
}

// secure gives a router another kind of security, and drops what went with the old one.
func secure(ap *worldfile.AccessPoint, kind dot11.Security) {
	ap.Security, ap.Passphrase, ap.SAEPWE = kind, "", ""
	ap.WPAMixed, ap.SharedKey, ap.Elements, ap.Capability = false, false, nil, 0
	switch {
	case !kind.IsEnterprise():
		ap.Users, ap.RADIUS = nil, worldfile.RADIUS{}
	case len(ap.Users) == 0:
		ap.Users = []worldfile.User{{Identity: madeUpIdentity, Password: madeUpPassphrase}}
	}
	if kind.NeedsPassphrase() {
		ap.Passphrase = madeUpPassphrase
	}
	if kind == dot11.Open || kind == dot11.OWE {
		ap.FastTransition = false
	}
}
