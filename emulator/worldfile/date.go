package worldfile

import (
	"strings"
	"time"
)

// The years that a world can start in. In each, the certificates that it issues are valid or expired as it says.
const firstYear, lastYear = 2015, 2099

// usualDate is when the virtual clock starts unless it is told otherwise.
func usualDate() time.Time { return time.Date(2015, time.March, 9, 12, 0, 0, 0, time.UTC) }

func isDate(t time.Time) bool { return t.UTC().Year() >= firstYear && t.UTC().Year() <= lastYear }

// date wants the year first or the month's name, so that no one could take it for another day. With no zone it is UTC.
func date() value[time.Time] {
	s := schema{Type: []string{"string"}, Pattern: `^20[0-9]{2}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}.*)?$`}
	return keyword(s, "a date, like 2026-05-31 or 2026-05-31T09:30:00Z", func(word string) (time.Time, bool) {
		// The last is how openssl prints a certificate's dates.
		for _, named := range [...]string{"2 Jan 2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006",
			"Jan _2 15:04:05 2006 gmt"} {
			if t, err := time.Parse(named, word); err == nil {
				return t, !t.IsZero()
			}
		}
		word = strings.ReplaceAll(strings.Replace(strings.ToUpper(word), " ", "T", 1), " ", "")
		word = strings.ReplaceAll(strings.Replace(word, "UTC", "Z", 1), "/", "-")
		for _, clock := range [...]string{"", "T15:04", "T15:04:05"} {
			for _, zone := range [...]string{"", "Z07:00", "Z0700"} {
				if t, err := time.Parse("2006-1-2"+clock+zone, word); err == nil {
					return t.UTC(), !t.IsZero()
				}
			}
		}
		return time.Time{}, false
	}, func(t time.Time) string { return `"` + t.UTC().Format(time.RFC3339Nano) + `"` })
}

func (c *checker) date() {
	if date := c.world.Date; !date.IsZero() && !isDate(date) {
		c.fail("", "date", "expected a year from %d to %d, found %d", firstYear, lastYear, date.UTC().Year())
	}
}
