package evidence

import (
	"regexp"
	"strings"
)

// report has the lines of a bug report, by the title of their section.
type report map[string]Exhibits

func readReport(text []byte) report {
	sectionStart := regexp.MustCompile(`^------ ([A-Z ]+) \(`)
	r, section := report{}, ""
	for i, line := range strings.Split(string(text), "\n") {
		if title := sectionStart.FindStringSubmatch(line); title != nil {
			section = title[1]
		}
		r[section] = append(r[section], Exhibit{Number: i + 1, Text: line})
	}
	return r
}

// Log returns the lines of logcat that match a regular expression. In it, {network} and {app} stand for the ticket's.
func (c *Case) Log(pattern string) Exhibits { return c.grep("SYSTEM LOG", pattern) }

// Dump is Log for the output of dumpsys.
func (c *Case) Dump(pattern string) Exhibits { return c.grep("DUMPSYS", pattern) }

func (c *Case) grep(section, pattern string) Exhibits {
	names := strings.NewReplacer("{network}", regexp.QuoteMeta(string(c.Network)), "{app}", regexp.QuoteMeta(c.App))
	return c.report[section].Matching(names.Replace(pattern))
}
