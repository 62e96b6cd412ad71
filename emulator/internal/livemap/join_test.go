package livemap_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const campusRouter = `
  - {name: campus, ssid: Campus, security: enterprise, channel: 36, width: 80, position: [-8, 9],
     users: [{identity: ana@uni.example, password: tr0ub4dor}]}`

const rightPassphrase = `"passphrase": "correct-horse"`

// firstScanEnds is when, after newStage, the scan is over that Android 15 starts with. Until then it answers any other
// request for one, and misses a hotspot that has started on a channel which it has passed.
const firstScanEnds = time.Second

func TestAFailedJoinGivesItsReason(t *testing.T) {
	const others = `
  - {name: office, ssid: Office, security: wpa3, passphrase: battery-staple, channel: 1}
  - {name: old, ssid: Old, security: wep, passphrase: abcde}`
	cases := []struct{ name, fault, request, want string }{
		{"WPA2", "", joining("HomeNet", "wpa2", `"passphrase": "wrong-horse"`), "wrong password"},
		{"WPA3", "", joining("Office", "wpa3", `"passphrase": "wrong-horse"`), "wrong password"},
		{"EAP", "", joining("Campus", "enterprise", `"identity": "ana@uni.example", "password": "x"`), "802.1X"},
		{"WEP", "", joining("Old", "wep", `"passphrase": "edcba"`), "wrong WEP key"},
		{"refused", "fault reject frame=assoc-request status=17", "", "refused by the access point (status 17"},
		{"turned away", "fault reject frame=auth", "", "refused by the access point"},
		{"no lease", "fault dhcp", "", "no lease"},
		{"absent", "", joining("Nowhere", "wpa2", rightPassphrase), "not found"},
		{"gone", "move home 900,0", "", "not found|fell silent"},
	}
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		for _, c := range cases {
			t.Run(c.name, func(t *testing.T) {
				s := newStage(t, world(android, homeRouter+campusRouter+others))
				if c.fault != "" {
					s.ctl(c.fault)
					c.request = joining("HomeNet", "wpa2", rightPassphrase)
				}
				done := s.act(c.request)
				assert.True(t, done.Failed)
				assert.Regexp(t, strings.ReplaceAll(c.want, "(", `\(`), done.Outcome)
				now := s.scene()
				assert.Equal(t, done.Outcome, now.Networks.Saved[0].Failure)
				assert.Empty(t, now.News, "it never joined")
			})
		}
	})
}

func TestAnOldLinkIsNoProofOfANewPassphrase(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, homeRouter))
		require.False(t, s.act(joining("HomeNet", "wpa2", rightPassphrase)).Failed)
		assert.Equal(t, "wrong password", s.act(joining("HomeNet", "wpa2", `"passphrase": "wrong-horse"`)).Outcome)
		s.pass(time.Minute)
		assert.Contains(t, s.act(joining("HomeNet", "wpa2", rightPassphrase)).Outcome, "got the address")
		assert.Empty(t, s.scene().Networks.Saved[0].Failure)
	})
}

func TestAJoinThatThePhoneBeganFailsWithAReasonToo(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		saved := ", networks: [{ssid: HomeNet, security: wpa2, passphrase: wrong-horse}]}"
		s := newStage(t, strings.TrimSuffix(world(android, homeRouter), "}\n")+saved)
		s.pass(15 * time.Second)
		assert.Equal(t, "wrong password", s.scene().Networks.Saved[0].Failure)
	})
}

func TestEveryKindOfNetworkIsJoinedFromTheListAndForgotten(t *testing.T) {
	const routers = campusRouter + `
  - {name: a, ssid: Free}
  - {name: b, ssid: Enhanced, security: owe}
  - {name: c, ssid: Old, security: wep, passphrase: abcde}
  - {name: d, ssid: First, security: wpa, passphrase: correct-horse}
  - {name: e, ssid: Mixed, security: wpa2-wpa3, passphrase: correct-horse}
  - {name: f, ssid: New, security: wpa3, passphrase: correct-horse}
  - {name: g, ssid_hex: ff00fe22, security: wpa2, passphrase: correct-horse}
  - {name: h, ssid: Strict, security: wpa3-enterprise, users: [{identity: bo}]}`
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, routers))
		s.act(`{"verb": "scan"}`)
		found := s.scene().Networks.Found
		require.Len(t, found, 9)
		request := func(verb string, n network, rest string) string {
			return fmt.Sprintf(`{"verb": %q, "network": {"ssidHex": %q, "security": %q%s}}`,
				verb, n.SSIDHex, n.Security, rest)
		}
		for _, rest := range []string{`, "fillIn": true`, `, "saved": true`} {
			for _, n := range found {
				done := s.act(request("join", n, rest))
				assert.Contains(t, done.Outcome, "got the address", n.SSID+rest)
				assert.Equal(t, n.SSID, s.status().Phones[0].SSID.String())
			}
			found = s.scene().Networks.Saved
			require.Len(t, found, 9)
		}
		for _, n := range s.scene().Networks.Found {
			assert.NotEmpty(t, n.SavedAs, n.SSID)
		}
		for _, n := range found {
			assert.False(t, s.act(request("forget", n, "")).Failed, n.SSID)
		}
		assert.Empty(t, s.scene().Networks.Saved)
		assert.False(t, s.status().Phones[0].Connected())
	})
}

func TestTheListIsThePhonesOwnScan(t *testing.T) {
	routers := homeRouter + campusRouter + `
  - {name: upstairs, ssid: HomeNet, security: wpa2-wpa3, passphrase: correct-horse, channel: 44, position: [20, 0]}
  - {name: twin, ssid: HomeNet, channel: 1, position: [30, 0]}
  - {name: attic, ssid: Attic, hidden: true, position: [3, 3]}
  - {name: far, ssid: Far, position: [900, 0]}`
	for n := range 8 {
		routers += fmt.Sprintf("\n  - {name: flat%d, ssid: Flat%[1]d, position: [0, 2%[1]d]}", n)
	}
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, routers)+fmt.Sprintf("  - {name: friend, android: %q}", android))
		s.do(func() {
			shared := wifi.APConfiguration{SSID: "Shared", Security: dot11.WPA2, Passphrase: "tell-nobody"}
			assert.NoError(t, s.world.Phones()[1].Wifi().StartHotspot(shared, time.Minute))
		})
		s.pass(firstScanEnds)
		listed := func() map[string]network {
			all := map[string]network{}
			for _, n := range s.scene().Networks.Found {
				all[n.SSID+" "+n.Security] = n
			}
			return all
		}
		assert.NotContains(t, listed(), "Shared wpa2", "it has not scanned")
		s.act(`{"verb": "scan"}`)
		all := listed()
		assert.Len(t, all, 12)
		assert.Contains(t, all, "HomeNet open")
		assert.Equal(t, 2, all["HomeNet wpa2"].AccessPoints)
		assert.Equal(t, []string{"2.4 GHz", "5 GHz"}, all["HomeNet wpa2"].Bands)
		assert.Equal(t, 80, all["Campus enterprise"].Width)
		if android != "5.1" { // which lists no result without a name
			assert.Equal(t, 1, s.scene().Networks.Nameless)
		}

		assert.Contains(t, s.act(joining("Shared", "wpa2", `"fillIn": true`)).Outcome, "got the address")
		assert.Contains(t, s.act(joining("Attic", "open", `"hidden": true`)).Outcome, "got the address")
		s.act(`{"verb": "scan"}`)
		assert.Contains(t, listed(), "Attic open")
		assert.Zero(t, s.scene().Networks.Nameless)
	})
}

func TestAPhoneThatLeavesStaysAwayUntilItIsAsked(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, homeRouter))
		s.act(`{"verb": "join", "target": "home"}`)
		s.act(`{"verb": "disconnect"}`)
		s.pass(time.Minute)
		assert.Equal(t, "idle", s.scene().Phones[0].Phase)
		saved := s.scene().Networks.Saved[0]
		assert.False(t, saved.Linked || saved.Joining)
		assert.False(t, s.act(joining("HomeNet", "wpa2", `"saved": true`)).Failed)
	})
}

func TestAJoinThatIsOvertakenSaysSo(t *testing.T) {
	for overtaker, want := range map[string]string{
		`{"verb": "join", "target": "home"}`:                                   "joined HomeNet instead",
		`{"verb": "wifi", "on": false}`:                                        "Wi-Fi went off",
		`{"verb": "forget", "network": {"ssidHex": "78", "security": "open"}}`: "forgotten",
	} {
		eachRelease(t, func(t *testing.T, android worldfile.Android) {
			s := newStage(t, world(android, homeRouter))
			require.NoError(t, s.start(joining("x", "open", `"hidden": true`)))
			s.pass(time.Second)
			s.act(overtaker)
			s.pass(5 * time.Second)
			assert.Contains(t, s.scene().Actions[0].Outcome, want)
		})
	}
}

func TestBadRequestsAreRefusedBeforeAnythingIsDone(t *testing.T) {
	s := newStage(t, world("5.1", homeRouter+"\n  - {name: shut, ssid: Shut, security: enterprise}"))
	for request, want := range map[string]string{
		joining("HomeNet", "wpa2", `"passphrase": "short"`):   "8 to 63",
		joining("", "open", `"hidden": true`):                 "1 to 32 bytes",
		joining("HomeNet", "wpa4", rightPassphrase):           "unknown security",
		joining("HomeNet", "enterprise", `"password": "x"`):   "identity",
		joining("Nowhere", "wpa2", `"fillIn": true`):          "nothing to fill in",
		joining("Shut", "enterprise", `"fillIn": true`):       "admits nobody",
		`{"verb": "join", "network": {"ssidHex": "HomeNet"}}`: "in hex",
		`{"verb": "forget"}`:                                  "needs a network",
		`{"verb": "job"}`:                                     "unknown verb",
	} {
		assert.ErrorContains(t, s.start(request), want)
	}
	assert.Empty(t, s.scene().Actions)
}
