package worldfile

import (
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/air"
)

// Reject has an access point refuse authentication or association.
type Reject struct {
	// Frame is [air.Auth] or [air.AssocRequest].
	Frame air.Kind
	// Status is the code of the refusal. Zero stands for 1, an unspecified failure.
	Status dot11.Status
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

// SilenceRADIUS has a RADIUS server ignore requests.
type SilenceRADIUS struct {
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

// RefuseDHCP has a DHCP server answer requests with a NAK.
type RefuseDHCP struct {
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

// ExhaustDHCP has a DHCP server find no free address.
type ExhaustDHCP struct {
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

// DuplicateAddress has another host claim the address that a DHCP server hands out.
type DuplicateAddress struct {
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

// SilenceARP has a gateway ignore ARP requests.
type SilenceARP struct {
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

var rejectable = []air.Kind{air.Auth, air.AssocRequest}

func routerFaultKinds() []stepKind {
	return []stepKind{
		kindOf("Has an access point refuse authentication or association.", []string{"frame", "status"},
			withRule(func(f *Reject) *Rule { return &f.Rule },
				variant[Reject]("fault", "reject"),
				need("frame", choice(rejectable), func(f *Reject) *air.Kind { return &f.Frame }, "What it refuses."),
				field("status", integer[dot11.Status](1, math.MaxUint16, ""),
					func(f *Reject) *dot11.Status { return &f.Status },
					"The 802.11 status code, like 17 for too many stations. Default: 1."),
				routerKey(func(f *Reject) *string { return &f.AccessPoint }),
			)...),
		routerFaultKind[SilenceRADIUS]("radius", "Has a RADIUS server ignore requests."),
		routerFaultKind[RefuseDHCP]("dhcp-nak", "Has a DHCP server answer requests with a NAK."),
		routerFaultKind[ExhaustDHCP]("dhcp-exhausted", "Has a DHCP server find no free address."),
		routerFaultKind[DuplicateAddress]("duplicate-address",
			"Has another host claim the address that a DHCP server hands out."),
		routerFaultKind[SilenceARP]("arp", "Has a gateway ignore ARP requests."),
	}
}

// atRouter is the shape of every fault that says only where and when it strikes.
type atRouter struct {
	AccessPoint string
	Rule
}

func routerFaultKind[F interface {
	Fault
	~struct {
		AccessPoint string
		Rule
	}
}](word, doc string) stepKind {
	kind := kindOf(doc, []string{"access_point"}, withRule(func(f *atRouter) *Rule { return &f.Rule },
		variant[atRouter]("fault", word),
		routerKey(func(f *atRouter) *string { return &f.AccessPoint }),
	)...)
	read, write := kind.read, kind.write
	kind.read = func(n *node) (Action, *Error) {
		action, err := read(n)
		shape, _ := action.(atRouter)
		return F(shape), err
	}
	kind.write = func(action Action) string {
		if f, ok := action.(F); ok {
			return write(atRouter(f))
		}
		return ""
	}
	return kind
}

func routerKey[T any](at func(*T) *string) key[T] {
	return field("access_point", text[string](), at, "Its name. Default: all of them.")
}

func (f atRouter) check(c *checker, path string) {
	c.referIfSet(path, "access_point", f.AccessPoint, aRouter)
	c.rule(path, f.Rule)
}

func (f Reject) check(c *checker, path string) {
	requireChoice(c, path, "frame", f.Frame, rejectable)
	atRouter{f.AccessPoint, f.Rule}.check(c, path)
}

func (f SilenceRADIUS) check(c *checker, path string) {
	atRouter(f).check(c, path)
	if ap, found := c.routers[f.AccessPoint]; found && (!ap.Security.IsEnterprise() || ap.isOnlyListed()) {
		c.fail(path, "access_point", "%s has no RADIUS server: name an enterprise network with users", quote(ap.Name))
	}
}

func (f RefuseDHCP) check(c *checker, path string)       { atRouter(f).check(c, path) }
func (f ExhaustDHCP) check(c *checker, path string)      { atRouter(f).check(c, path) }
func (f DuplicateAddress) check(c *checker, path string) { atRouter(f).check(c, path) }
func (f SilenceARP) check(c *checker, path string)       { atRouter(f).check(c, path) }
