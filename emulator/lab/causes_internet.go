package lab

import (
	"net/http"

	"github.com/miekg/dns"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/lab/internal/evidence"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
)

// With these causes, the link is good and the trouble lies above it.

// decryptFirst goes before a question about the packets.
const decryptFirst = "If the ticket has a passphrase, give it to Wireshark. "

var exhaustedPool = cause{
	name:    "exhausted-pool",
	summary: "The DHCP server has no address left to give.",
	remedy:  "Enlarge the pool, or shorten the leases so that addresses come back sooner.",
	stage:   addressing, on: readable, releases: mostly15,
	arrange: func(s *scene) { s.router.Pool, s.router.Lease = len(s.guests), shortLease },
	sign: []clue{{
		ask:  askHowFar,
		says: "The link comes up, but the phone never gets an address.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return joined(c).First().Unless(c.Log(`-> (L3)?ConnectedState`))
		},
	}, {
		ask:  decryptFirst + "What does the phone send once the link is up, and what comes back?",
		says: "It asks for an address again and again. The router hears that, and makes no offer.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return discovers(c).Where(isAcknowledged).AtLeast(2).Unless(offers(c))
		},
	}, {
		ask:  "How do other devices fare with this server?",
		says: "Meanwhile it renews another device's lease. So it is alive, and has no address for a newcomer.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return toOthers(c, evidence.DHCP(dhcpmsg.Ack)).After(discovers(c).First()).First()
		},
	}},
}

func discovers(c *evidence.Case) evidence.Exhibits {
	return fromPhone(c, evidence.DHCP(dhcpmsg.Discover))
}

func offers(c *evidence.Case) evidence.Exhibits {
	return toPhone(c, evidence.DHCP(dhcpmsg.Offer))
}

var notValidated = clue{
	ask:  askHowFar,
	says: "The phone has a link and an address. Its test of the internet does not pass.",
	find: func(c *evidence.Case) evidence.Exhibits {
		verdict := c.Log(`validation (failed|detected)`).First()
		return evidence.All(c.Log(`Confirmed lease`).First(), verdict).Unless(c.Log(`validation passed`))
	},
}

const (
	askProbes = "At which step do NetworkMonitor's probes go wrong: the name, the connection or the answer?"
	askPing   = decryptFirst + "What became of the user's ping to 8.8.8.8, which needs no name?"
)

var duplicateAddress = cause{
	name:    "duplicate-address",
	summary: "Another host uses the address that DHCP gave the phone.",
	remedy:  "Find the other host by its MAC address. Give it a lease, or take its fixed address out of the pool.",
	stage:   validation, on: readable, releases: only15,
	arrange: func(s *scene) { s.apply(s.arrival, worldfile.DuplicateAddress{AccessPoint: routerName}) },
	sign: []clue{notValidated, {
		ask:  askProbes,
		says: "Its questions to the DNS server get no answer at all.",
		find: logged(`PROBE_DNS .* FAIL .*timeout`),
	}, {
		ask: decryptFirst + "How does the router know where to send the answers? Look at ARP.",
		says: "A second host says that it has the address which the phone was given. That is the last word on it, so " +
			"the router's answers will have gone there.",
		find: func(c *evidence.Case) evidence.Exhibits {
			lease := toPhone(c, evidence.DHCP(dhcpmsg.Ack)).First()
			if !lease.Found() {
				return nil
			}
			rival := c.Frames(evidence.Claims(lease[0].Frame.Leased()), evidence.Not(evidence.ARPFrom(c.Phone...)))
			return evidence.All(lease, rival.After(lease).First())
		},
	}},
}

var namesFail = clue{
	ask:  askProbes,
	says: "No name resolves: the DNS server answers, but with an error.",
	find: func(c *evidence.Case) evidence.Exhibits {
		answers := evidence.Either(toPhone(c, evidence.DNSAnswer(dns.RcodeServerFailure)),
			toPhone(c, evidence.DNSAnswer(dns.RcodeRefused)))
		return evidence.All(answers.First(), c.Log(`PROBE_DNS .* FAIL`).First())
	},
}

var deadDNS = cause{
	name:    "dead-dns",
	summary: "The internet can be reached, but DNS resolves no name.",
	remedy:  "Mend the DNS server that the router passes its clients' questions on to.",
	stage:   validation, on: readable, releases: only15,
	arrange: func(s *scene) { s.router.Uplink = worldfile.UplinkNoDNS },
	sign: []clue{notValidated, namesFail, {
		ask:  askPing,
		says: "It is answered. So packets reach the internet, and only names fail.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return toPhone(c, evidence.ICMP(evidence.EchoReply)).First()
		},
	}},
}

var deadUplink = cause{
	name:    "dead-uplink",
	summary: "The router has lost its own connection to the internet.",
	remedy:  "Check the router's modem and its line. Nothing is wrong with the Wi-Fi.",
	stage:   validation, on: readable, releases: only15,
	arrange: func(s *scene) { s.router.Uplink = worldfile.UplinkOffline },
	sign: []clue{notValidated, namesFail, {
		ask:  askPing,
		says: "The router itself answers that it has no way to get there.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return toPhone(c, evidence.ICMP(evidence.Unreachable)).First()
		},
	}},
}

var loginPortal = cause{
	name:    "login-portal",
	summary: "A captive portal holds everything back until the user signs in.",
	remedy:  `Tap the "sign in" notification, or open any page by HTTP, and accept the terms.`,
	stage:   validation, on: []dot11.Security{dot11.Open, dot11.Open, dot11.WPA2}, releases: only15,
	arrange: func(s *scene) { s.router.Uplink = worldfile.UplinkPortal },
	sign: []clue{notValidated, {
		ask:  askProbes,
		says: "Names resolve, and the probe by HTTP gets an answer. But it is not the empty 204 that was asked for.",
		find: logged(`PROBE_HTTP .*ret=302`),
	}, {
		ask:  decryptFirst + "What is in that answer?",
		says: "The network answers in the real server's place, and sends the phone to a page of its own.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return toPhone(c, evidence.HTTPStatus(http.StatusFound)).First()
		},
	}},
}
