package shell

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/emulator/internal/phonenet"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/inet"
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
	host := flags.Arg(0)
	to, err := c.resolve(host)
	if err != nil {
		return c.fail(Usage, "unknown host %s: %v", host, err)
	}
	from := to.String()
	if host != from {
		from = fmt.Sprintf("%s (%s)", host, to)
	}
	c.printf("PING %s (%s) 56(84) bytes of data.\n", host, to)
	var sent, received, refused uint
	var fastest, slowest, total time.Duration
	began := c.proc.Now()
	for next := began; *count == 0 || sent < *count; next += seconds(*interval) {
		c.proc.Sleep(max(next-c.proc.Now(), 0))
		echo, err := c.probe(to, uint16(sent+1), seconds(*timeout))
		refusal, isRefused := errors.AsType[*inet.UnreachableError](err)
		if errors.Is(err, linux.ENETUNREACH) && !isRefused && sent == 0 {
			return c.fail(Usage, "connect: Network is unreachable")
		}
		sent++
		if isRefused {
			refused++
			c.printf("From %s icmp_seq=%d %s\n", refusal.From, sent, refusal.Reason)
		}
		if err != nil {
			continue
		}
		received++
		if received == 1 {
			fastest = echo.RTT
		}
		fastest, slowest, total = min(fastest, echo.RTT), max(slowest, echo.RTT), total+echo.RTT
		c.printf("64 bytes from %s: icmp_seq=%d ttl=%d time=%.3f ms\n", from, sent, echo.TTL, millis(echo.RTT))
	}
	errorCount := ""
	if refused > 0 {
		errorCount = fmt.Sprintf(" +%d errors,", refused)
	}
	c.printf("\n--- %s ping statistics ---\n%d packets transmitted, %d received,%s %d%% packet loss, time %dms\n",
		host, sent, received, errorCount, (sent-received)*100/sent, (c.proc.Now() - began).Milliseconds())
	if received == 0 {
		return Failed
	}
	c.printf("rtt min/avg/max = %.3f/%.3f/%.3f ms\n", millis(fastest), millis(total)/float64(received), millis(slowest))
	return OK
}

// probe sends one echo request. Each is a request of its own in the trace.
func (c *Command) probe(to netip.Addr, seq uint16, timeout time.Duration) (echo inet.Echo, err error) {
	causal.Detached(c.proc, func() {
		c.proc.Trace(&traceEchoRequest, "to %s, icmp_seq=%d", to, seq)
		echo, err = c.phone.IP().Ping(to, seq, timeout)
		if err == nil {
			c.proc.Trace(&traceEchoReply, "icmp_seq=%d after %.3f ms", seq, millis(echo.RTT))
		}
	})
	return echo, err
}

// resolve asks the network's DNS server, unless host is an address.
func (c *Command) resolve(host string) (netip.Addr, error) {
	if address, err := netip.ParseAddr(host); err == nil {
		if !address.Is4() {
			return address, errors.New("there is no IPv6, so give a name or an IPv4 address")
		}
		return address, nil
	}
	client, err := phonenet.Client(c.phone, c.proc)
	if err != nil {
		return netip.Addr{}, err
	}
	addresses, err := client.Lookup(host, 0)
	if err != nil {
		return netip.Addr{}, cmp.Or(errors.Unwrap(err), err)
	}
	return addresses[0], nil
}

func seconds(n float64) time.Duration { return time.Duration(n * float64(time.Second)) }

func millis(d time.Duration) float64 { return d.Seconds() * 1000 }
