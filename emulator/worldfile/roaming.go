package worldfile

import "time"

// Steer has a phone's access point ask it to move to another, with an 802.11v BSS transition request.
type Steer struct {
	Device string
	// To names the access point to move to.
	To string
	// Disassociate, if set, is how long the phone has before it is thrown out.
	Disassociate time.Duration
}

func steerKind() stepKind {
	return kindOf("Has a phone's access point, which needs bss_transition, ask it to move to another.",
		[]string{"steer", "to"},
		need("steer", text[string](), func(s *Steer) *string { return &s.Device }, "The phone's name."),
		need("to", text[string](), func(s *Steer) *string { return &s.To }, "The access point to move to."),
		field("disassociate", nonZero(duration()), func(s *Steer) *time.Duration { return &s.Disassociate },
			"Throws the phone out if it is still there after this long. Default: never."),
	)
}

func (s Steer) check(c *checker, path string) {
	c.refer(path, "steer", s.Device, aPhone)
	c.refer(path, "to", s.To, aRouter)
	c.span(path, "disassociate", s.Disassociate)
}

func (Steer) control() {}
