package shell

import (
	"errors"
	"net/netip"
	"time"

	"golang.org/x/sys/unix"
)

// longestPause keeps ping's options within a time.Duration.
const longestPause = 24 * time.Hour

func (c *Command) ping(args []string) Status {
	flags := newFlags()
	count := flags.UintP("count", "c", 0, "")
	interval := flags.Float64P("interval", "i", 1, "")
	timeout := flags.Float64P("timeout", "W", 1, "")
	sane := func(seconds float64) bool { return seconds >= 0.001 && seconds <= longestPause.Seconds() }
	if flags.Parse(args) != nil || flags.NArg() != 1 || !sane(*interval) || !sane(*timeout) {
		return c.badUsage()
	}
	to, err := netip.ParseAddr(flags.Arg(0))
	if err != nil || !to.Is4() {
		return c.fail(Usage, "unknown host %s; there is no DNS, so give an IPv4 address", flags.Arg(0))
	}
	c.printf("PING %s (%[1]s) 56(84) bytes of data.\n", to)
	var sent, received uint
	var fastest, slowest, total time.Duration
	began := c.proc.Now()
	for next := began; *count == 0 || sent < *count; next += seconds(*interval) {
		c.proc.Sleep(max(next-c.proc.Now(), 0))
		echo, err := c.phone.IP().Ping(to, uint16(sent+1), seconds(*timeout))
		if errors.Is(err, unix.ENETUNREACH) && sent == 0 {
			return c.fail(Usage, "connect: Network is unreachable")
		}
		sent++
		if err != nil {
			continue
		}
		received++
		if received == 1 {
			fastest = echo.RTT
		}
		fastest, slowest, total = min(fastest, echo.RTT), max(slowest, echo.RTT), total+echo.RTT
		c.printf("64 bytes from %s: icmp_seq=%d ttl=%d time=%.3f ms\n", to, sent, echo.TTL, millis(echo.RTT))
	}
	c.printf("\n--- %s ping statistics ---\n%d packets transmitted, %d received, %d%% packet loss, time %dms\n",
		to, sent, received, (sent-received)*100/sent, (c.proc.Now() - began).Milliseconds())
	if received == 0 {
		return Failed
	}
	c.printf("rtt min/avg/max = %.3f/%.3f/%.3f ms\n", millis(fastest), millis(total)/float64(received), millis(slowest))
	return OK
}

func seconds(n float64) time.Duration { return time.Duration(n * float64(time.Second)) }

func millis(d time.Duration) float64 { return d.Seconds() * 1000 }
