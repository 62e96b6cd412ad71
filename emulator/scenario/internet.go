package scenario

import (
	"cmp"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const (
	// retry is how often an app tries the internet while an expectation waits.
	retry = 2 * time.Second
	// convincing is how many tries in a row must fail. One may be lost in a roam, or come before the phone's probes.
	convincing = 2
)

var findings = map[worldfile.Internet]string{
	worldfile.InternetValidated: "the internet",
	worldfile.InternetPortal:    "a portal",
	worldfile.InternetNone:      "no internet",
}

// internetProbe asks Android 15 for its verdict. An older phone has none, so there an app's own request decides.
func (p *player) internetProbe(phone *emulator.Phone, e worldfile.ExpectInternet) (string, probe, time.Duration) {
	watch := &internetWatch{
		world: p.world, phone: phone, want: cmp.Or(e.State, worldfile.InternetValidated),
		deadline: p.world.Now() + e.Terms().Within,
	}
	wanted := fmt.Sprintf("%s to find %s", phone.Name(), findings[watch.want])
	if phone.Status().Android == worldfile.Android15 {
		return wanted, watch.askService, glance
	}
	return wanted, watch.askApp, retry
}

// internetWatch has an app try a phone's network again and again.
type internetWatch struct {
	world    *emulator.World
	phone    *emulator.Phone
	want     worldfile.Internet
	deadline time.Duration
	// reached is set once the expectation has held.
	reached bool

	// found and tried are from the app's last try, and next is when it may try again.
	found worldfile.Internet
	tried string
	next  time.Duration
	// failures counts the latest tries that found nothing although the phone was connected.
	failures int
}

func (v *internetWatch) askApp() (bool, string) {
	v.try()
	if v.reached && v.found == worldfile.InternetNone && v.want != v.found {
		v.try()
	}
	holds := v.found == v.want && v.isConvinced()
	v.reached = v.reached || holds
	return holds, describe(v.phone.Status()) + "\n" + v.tried
}

// askService follows ConnectivityService. That checks a validated network again only when given a reason, which the
// app's reports are.
func (v *internetWatch) askService() (bool, string) {
	holds := func() bool { return v.phone.Internet() == v.want && v.isConvinced() }
	now := v.world.Now()
	lastChance := !v.reached && now >= v.deadline && v.want == worldfile.InternetNone
	if lastChance || now >= v.next && (v.reached || !holds()) {
		v.try()
	}
	v.reached = v.reached || holds()
	return holds(), describe(v.phone.Status()) + "\nConnectivityService had found " + findings[v.phone.Internet()] +
		phrase("\n", v.tried)
}

// isConvinced keeps "none" from holding too soon, as that is also the state of a phone that is about to join, and of
// a network not yet checked. A phone that is not connected has until the deadline.
func (v *internetWatch) isConvinced() bool {
	if v.want != worldfile.InternetNone {
		return true
	}
	return v.found == v.want && (v.reached || v.failures >= convincing || v.world.Now() >= v.deadline)
}

// try has an app ask for generate_204.
func (v *internetWatch) try() {
	connected := v.phone.Status().Connected()
	v.next = v.world.Now() + retry
	found, why, err := v.phone.TryInternet()
	v.found = found
	v.tried = fmt.Sprintf("an app found %s: %s", findings[found], why)
	if err != nil {
		v.tried += "\nthe app could not report that: " + err.Error()
	}
	v.failures++
	if found != worldfile.InternetNone || !connected {
		v.failures = 0
	}
}
