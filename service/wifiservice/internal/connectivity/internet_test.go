package connectivity

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

func TestWhatAFailedValidationCosts(t *testing.T) {
	for name, c := range map[string]struct {
		hadInternet, expected, justChosen bool
		want                              network.DisableReason
	}{
		"never had any":             {want: network.DisabledNoInternetPermanent},
		"never had any, and chosen": {justChosen: true, want: network.DisabledNoInternetPermanent},
		"had before":                {hadInternet: true, want: network.DisabledNoInternetTemporary},
		"had before, and chosen":    {hadInternet: true, justChosen: true},
		"expected":                  {expected: true},
	} {
		f := newPhone(t, ap(1, "Home", psk, 2412, -50))
		home := f.saveWPA2("Home")
		f.offline = !c.hadInternet
		f.start(time.Minute)
		f.Networks.SetNetworkNoInternetAccessExpected(home.ID, c.expected)
		if c.justChosen {
			f.choose(home)
		}
		f.OnValidationFailed(f.status.Info, "")
		assert.Equal(t, c.want, home.Status.Reason, name)
		assert.Equal(t, c.want == network.DisabledNoInternetTemporary,
			f.Blocklist.UpdateAndGetBSSIDBlocklist()[f.status.BSSID], name)
		assert.Equal(t, c.expected, f.selector.HasInternetOrExpectNoInternet(f.status), name)

		f.OnInternetValidated(f.status.Info, false)
		assert.Equal(t, network.Enabled, home.Status.State, name)
		assert.Zero(t, home.NoInternetAccessReports, name)
		assert.Empty(t, f.Blocklist.UpdateAndGetBSSIDBlocklist(), name)
	}
}

func TestANetworkTheUserTurnsDownReturnsOnlyIfItUsuallyHasInternet(t *testing.T) {
	for offline, want := range map[bool]network.DisableReason{
		false: network.DisabledNoInternetTemporary, true: network.DisabledNoInternetPermanent,
	} {
		f := newPhone(t, ap(1, "Home", psk, 2412, -50))
		home := f.saveWPA2("Home")
		f.offline = offline
		f.start(time.Minute)
		f.OnAutomaticReconnectDisabled(f.status.Info)
		assert.Equal(t, want, home.Status.Reason)
	}
}
