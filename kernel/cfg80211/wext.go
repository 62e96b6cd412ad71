package cfg80211

// AddListener has the events heard a second time, after the listener that was set.
func (c *Core) AddListener(second Listener) {
	first := c.listener
	c.listener = func(origin Origin, event Event) {
		if first != nil {
			first(origin, event)
		}
		second(origin, event)
	}
}

// Scanning reports whether the interface's radio has a scan in progress.
func (c control) Scanning() bool { return c.i.wiphy.scan != nil }
