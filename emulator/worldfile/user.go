package worldfile

import (
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// Approve is the user's yes to what an app on Android 15 waits for: its network request, or else its suggestions.
type Approve struct {
	Package string
	Device  string
	// SSID picks among a request's matches. Empty is the strongest.
	SSID dot11.SSID
}

// Decline is the user's no, where [Approve] is the yes.
type Decline struct {
	Package string
	Device  string
}

// Airplane switches airplane mode on or off, on Android 15.
type Airplane struct {
	On     bool
	Device string
}

// userKinds need Android 15. That is checked when the step is taken, since --android overrides a file's releases.
func userKinds() []stepKind {
	const app = "The app's package. A request of `cmd wifi add-request` is `android`'s."
	pick := optionalSSID(func(a *Approve) *dot11.SSID { return &a.SSID })
	pick[0].schema.Description = "Which of a request's matches to pick. Default: the strongest."
	return []stepKind{
		kindOf("Says yes to an app's network request, or else to its suggestions. Android 15 only.",
			[]string{"approve", "device"}, append([]key[Approve]{
				need("approve", text[string](), func(a *Approve) *string { return &a.Package }, app),
				phoneKey(func(a *Approve) *string { return &a.Device }),
			}, pick...)...),
		kindOf("Says no to an app's network request, or else to its suggestions. Android 15 only.",
			[]string{"decline", "device"},
			need("decline", text[string](), func(d *Decline) *string { return &d.Package }, "The app's package."),
			phoneKey(func(d *Decline) *string { return &d.Device }),
		),
		kindOf("Switches a phone's airplane mode on or off. Android 15 only.", []string{"airplane", "device"},
			need("airplane", onOff(), func(a *Airplane) *bool { return &a.On }, ""),
			phoneKey(func(a *Airplane) *string { return &a.Device }),
		),
	}
}

func (a Approve) check(c *checker, path string) {
	c.packageName(path, "approve", a.Package)
	c.refer(path, "device", a.Device, aPhone)
	if a.SSID != "" {
		c.ssid(path, a.SSID)
	}
}

func (d Decline) check(c *checker, path string) {
	c.packageName(path, "decline", d.Package)
	c.refer(path, "device", d.Device, aPhone)
}

func (a Airplane) check(c *checker, path string) { c.refer(path, "device", a.Device, aPhone) }

func (c *checker) packageName(path, key, name string) {
	if strings.TrimSpace(name) == "" {
		c.fail(path, key, "expected an app's package, like com.example.app")
	}
}

func (Approve) control()  {}
func (Decline) control()  {}
func (Airplane) control() {}
