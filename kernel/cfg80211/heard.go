package cfg80211

// Heard returns a radio's scan results, for an onlooker. Unlike a program's request it expires no entry, and so has
// no effect on what the radio does next.
func (c *Core) Heard(index WiphyIndex) (results []BSS) {
	for _, w := range c.wiphys {
		if w.index != index {
			continue
		}
		for _, e := range w.table {
			if !e.unlinked && !e.olderThan(c.proc.Now()-bssLifetime) {
				results = append(results, e.BSS)
			}
		}
	}
	return results
}
