package shell

import "strings"

// reportSection is one command's part of a bug report.
type reportSection struct {
	title, command string
	run            func(*Command, []string) Status
}

// bugreport has dumpstate's form. As there, a section that fails says so, and the rest is written all the same.
func (c *Command) bugreport(args []string) Status {
	if len(args) > 0 {
		return c.badUsage()
	}
	c.stderr = c.stdout
	rule, property := strings.Repeat("=", 56), c.phone.Init().Get
	c.printf("%s\n== dumpstate: %s\n%[1]s\n\n", rule, c.proc.Scheduler().Wall().Format("2006-01-02 15:04:05"))
	c.printf("Build: %s, Android %s, SDK %s\n\n",
		property("ro.product.model"), property("ro.build.version.release"), property("ro.build.version.sdk"))
	for _, section := range []reportSection{
		{"SYSTEM PROPERTIES", "getprop", (*Command).getprop},
		{"SYSTEM LOG", "logcat -v threadtime -d *:v", (*Command).logcat},
		{"KERNEL LOG", "dmesg", (*Command).dmesg},
		{"PROCESSES AND THREADS", "ps -A", (*Command).ps},
		{"DUMPSYS", "dumpsys", (*Command).dumpsys},
	} {
		began := c.proc.Now()
		c.printf("------ %s (%s) ------\n", section.title, section.command)
		status := section.run(c, strings.Fields(section.command)[1:])
		if status != OK {
			c.printf("*** command '%s' failed: exit code %d\n", section.command, status)
		}
		c.printf("------ %.3fs was the duration of '%s' ------\n", (c.proc.Now() - began).Seconds(), section.title)
	}
	c.printf("%s\n== dumpstate: done\n%[1]s\n", rule)
	return OK
}
