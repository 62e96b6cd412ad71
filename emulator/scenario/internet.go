package scenario

import (
	"cmp"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// retry is how often an app tries the internet while an expectation waits.
const retry = 2 * time.Second

var findings = map[worldfile.Internet]string{
	worldfile.InternetValidated: "the internet",
	worldfile.InternetPortal:    "a portal",
	worldfile.InternetNone:      "no internet",
}

// internetProbe asks Android 15 for its verdict. An older phone has none, so there an app's own request decides.
func (p *player) internetProbe(phone *emulator.Phone, e worldfile.ExpectInternet) (string, probe, time.Duration) {
	want := cmp.Or(e.State, worldfile.InternetValidated)
	wanted := fmt.Sprintf("%s to find %s", phone.Name(), findings[want])
	if phone.Status().Android == worldfile.Android15 {
		return wanted, (&verdictWatch{world: p.world, phone: phone, want: want}).look, glance
	}
	return wanted, func() (bool, string) {
		found, seen := try(phone)
		return found == want, describe(phone.Status()) + "\n" + seen
	}, retry
}

// verdictWatch follows ConnectivityService. That checks a validated network again only when given a reason, so an
// app keeps trying the network and reports what it sees.
type verdictWatch struct {
	world *emulator.World
	phone *emulator.Phone
	want  worldfile.Internet

	// reached is set once the verdict has been the wanted one.
	reached bool
	// found and tried are from the app's last try, and next is when it may try again.
	found worldfile.Internet
	tried string
	next  time.Duration
}

func (v *verdictWatch) look() (bool, string) {
	if (v.reached || !v.holds()) && v.world.Now() >= v.next {
		v.found, v.tried = try(v.phone)
		v.next = v.world.Now() + retry
	}
	v.reached = v.reached || v.holds()
	return v.holds(), describe(v.phone.Status()) + "\nConnectivityService had found " + findings[v.phone.Internet()] +
		phrase("\n", v.tried)
}

// holds wants the app to agree that there is no internet, since that is also the verdict on a network not yet checked.
func (v *verdictWatch) holds() bool {
	return v.phone.Internet() == v.want && (v.want != worldfile.InternetNone || v.found == v.want)
}

// try has an app ask for generate_204, and returns what it found, also in words.
func try(phone *emulator.Phone) (worldfile.Internet, string) {
	found, why, err := phone.TryInternet()
	seen := fmt.Sprintf("an app found %s: %s", findings[found], why)
	if err != nil {
		seen += "\nthe app could not report that: " + err.Error()
	}
	return found, seen
}
