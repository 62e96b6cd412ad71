package worldfile

import "time"

// maxPool is how many hosts a router's subnet holds beside its gateway.
const maxPool = 1<<16 - 3

// Uplink is what lies behind a router. All of it is emulated.
type Uplink string

// The uplinks.
const (
	UplinkOnline  Uplink = "online"
	UplinkPortal  Uplink = "portal" // a sign-in page stands before the internet
	UplinkOffline Uplink = "offline"
	UplinkNoDNS   Uplink = "no-dns" // addresses work, and names do not
)

var uplinks = []Uplink{UplinkOnline, UplinkPortal, UplinkOffline, UplinkNoDNS}

// SetUplink changes what lies behind a router.
type SetUplink struct {
	AccessPoint string
	State       Uplink
}

// SignIn has a phone's user sign in to the portal of its network.
type SignIn struct{ Device string }

// Internet is what a phone finds behind its network.
type Internet string

// The verdicts.
const (
	InternetValidated Internet = "validated"
	InternetPortal    Internet = "portal"
	InternetNone      Internet = "none"
)

var verdicts = []Internet{InternetValidated, InternetPortal, InternetNone}

// ExpectInternet is true while the phone finds State behind its network.
type ExpectInternet struct {
	// State defaults to [InternetValidated].
	State Internet
	Watch
}

func uplinkKeys() []key[AccessPoint] {
	return []key[AccessPoint]{
		field("uplink", choice(uplinks), func(ap *AccessPoint) *Uplink { return &ap.Uplink },
			"What lies behind it, all emulated. Default: online."),
		field("portal_api", boolean(), func(ap *AccessPoint) *bool { return &ap.PortalAPI },
			"Also announces a portal in DHCP option 114 (RFC 8910), with the API of RFC 8908. Default: false."),
		field("portal_session", nonZero(seconds()), func(ap *AccessPoint) *time.Duration { return &ap.PortalSession },
			"How long a sign-in lasts, in whole seconds. Default: for ever."),
		field("pool", integer[int](1, maxPool, ""), func(ap *AccessPoint) *int { return &ap.Pool },
			"How many addresses DHCP has. The routers of one SSID share them. Default: the whole subnet."),
	}
}

func (c *checker) uplink(path string, ap AccessPoint) {
	checkChoice(c, path, "uplink", ap.Uplink, uplinks)
	c.wholeSeconds(path, "portal_session", ap.PortalSession)
	if ap.Pool == 0 {
		return
	}
	c.between(path, "pool", ap.Pool, 1, maxPool)
	if other, found := c.pools[ap.SSID]; found && other != ap.Pool {
		c.fail(path, "pool", "the routers of one SSID share a pool, and another gives it %d addresses: say the same",
			other)
	}
	c.pools[ap.SSID] = ap.Pool
}

func uplinkKind() stepKind {
	return kindOf("Changes what lies behind an access point.", []string{"uplink", "state"},
		need("uplink", text[string](), func(u *SetUplink) *string { return &u.AccessPoint },
			"The access point's name."),
		need("state", choice(uplinks), func(u *SetUplink) *Uplink { return &u.State }, "As its uplink key."),
	)
}

func signInKind() stepKind {
	return kindOf("Signs a phone in to the portal of its network.", []string{"sign_in"},
		need("sign_in", text[string](), func(s *SignIn) *string { return &s.Device }, "The phone's name."))
}

func internetKind() stepKind {
	return expectKind("internet", "The phone finds the internet behind its network, or a portal, or nothing.",
		func(e *ExpectInternet) *Watch { return &e.Watch },
		field("state", choice(verdicts), func(e *ExpectInternet) *Internet { return &e.State }, "Default: validated."))
}

func (u SetUplink) check(c *checker, path string) {
	c.refer(path, "uplink", u.AccessPoint, aRouter)
	requireChoice(c, path, "state", u.State, uplinks)
}

func (s SignIn) check(c *checker, path string) { c.refer(path, "sign_in", s.Device, aPhone) }

func (e ExpectInternet) check(c *checker, path string) {
	checkChoice(c, path, "state", e.State, verdicts)
	c.watch(path, e.Watch)
}

func (SetUplink) control() {}
func (SignIn) control()    {}
