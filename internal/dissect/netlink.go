package dissect

import (
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
)

var (
	messageTypes = names{
		linux.NLMSG_NOOP: "NLMSG_NOOP", linux.NLMSG_ERROR: "NLMSG_ERROR", linux.NLMSG_DONE: "NLMSG_DONE",
		linux.NLMSG_OVERRUN: "NLMSG_OVERRUN", linux.GENL_ID_CTRL: "nlctrl", hwsimFamily: "MAC80211_HWSIM",
	}
	requestFlags = bits{"REQUEST", "MULTI", "ACK", "ECHO", "DUMP_INTR", "DUMP_FILTERED", 9: "DUMP"}
	ackFlags     = bits{1: "MULTI", 8: "CAPPED", "ACK_TLVS"}
	ctrlCommands = names{linux.CTRL_CMD_NEWFAMILY: "NEWFAMILY", linux.CTRL_CMD_DELFAMILY: "DELFAMILY", linux.CTRL_CMD_GETFAMILY: "GETFAMILY"}
)

// isNL80211 tells a message's family. The number is given out at boot, and there are only two besides nlctrl.
func isNL80211(messageType uint64) bool {
	return messageType > linux.GENL_ID_CTRL && messageType != hwsimFamily
}

func messageType(v uint64) string {
	if isNL80211(v) {
		return fmt.Sprintf("nl80211 (%d)", v)
	}
	return messageTypes.numbered(v)
}

// messageLen returns the length that a message claims, kept within what can be walked.
func messageLen(header []byte, available int) int {
	return int(min(max(uint64(binary.NativeEndian.Uint32(header)), linux.NLMSG_HDRLEN), uint64(available)+1))
}

// netlinkDatagram reads the messages of a datagram.
func netlinkDatagram(r *reader) {
	for r.more() {
		size := messageLen(r.peek(4), len(r.data))
		r.sized("Netlink message", size, func(r *reader) string { return netlinkMessage(r, true) })
		r.skip(nlattr.Align(size) - size)
	}
}

// netlinkMessage reads one message. Only an outermost error has its request decoded.
func netlinkMessage(r *reader, outermost bool) string {
	var kind, flags uint64
	r.group("Header", func(r *reader) string {
		r.native("Length", 4, decimal)
		kind = r.native("Type", 2, messageType)
		flagNames := requestFlags
		if kind == linux.NLMSG_ERROR || kind == linux.NLMSG_DONE {
			flagNames = ackFlags
		}
		flags = r.native("Flags", 2, flagNames.flags)
		sequence := r.native("Sequence number", 4, decimal)
		r.native("Port", 4, decimal)
		return phrase(messageType(kind), "sequence "+decimal(sequence), flagNames.list(flags))
	})
	switch {
	case kind == linux.NLMSG_ERROR && outermost:
		return netlinkError(r, flags)
	case kind == linux.NLMSG_DONE && r.more():
		r.native("Error", 4, errno)
		attributes(r, extendedAck())
	case kind == linux.GENL_ID_CTRL && r.more():
		command := genericHeader(r, ctrlCommands.name)
		attributes(r, ctrlAttributes())
		return "nlctrl " + ctrlCommands.name(command)
	case kind == hwsimFamily && r.more():
		return hwsimMessage(r)
	case isNL80211(kind) && r.more():
		name := func(v uint64) string { return "NL80211_CMD_" + nlnames.Command(uint8(v)) }
		command := genericHeader(r, name)
		attributes(r, nl80211Attributes(uint8(command)))
		return name(command)
	}
	return messageType(kind)
}

func genericHeader(r *reader, name func(uint64) string) (command uint64) {
	command = r.native("Command", 1, name)
	r.native("Version", 1, decimal)
	r.skip(2)
	return command
}

func errno(v uint64) string {
	if int32(v) >= 0 {
		return decimal(v)
	}
	number := linux.Errno(-int32(v))
	if name := linux.ErrnoName(number); name != "" {
		return fmt.Sprintf("-%s (%v)", name, number)
	}
	return fmt.Sprint(int32(v))
}

// netlinkError reads struct nlmsgerr. An acknowledgement is an error of 0.
func netlinkError(r *reader, flags uint64) string {
	code := r.native("Error", 4, errno)
	size := linux.NLMSG_HDRLEN
	if code != 0 && flags&linux.NLM_F_CAPPED == 0 {
		size = messageLen(r.peek(4), len(r.data))
	}
	r.sized("Request", size, func(r *reader) string { return netlinkMessage(r, false) })
	r.skip(nlattr.Align(size) - size)
	attributes(r, extendedAck())
	if code == 0 {
		return "ACK"
	} else if int32(code) > 0 {
		return "ACK " + errno(code)
	}
	return errno(code)
}

func extendedAck() schema {
	return schema{
		names: nlnames.Enum{1: "MSG", "OFFS", "COOKIE", "POLICY", "MISS_TYPE", "MISS_NEST"},
		kinds: map[uint16]attribute{linux.NLMSGERR_ATTR_MSG: {value: cString}},
	}
}

func ctrlAttributes() schema {
	return schema{
		names: nlnames.Enum{1: "FAMILY_ID", "FAMILY_NAME", "VERSION", "HDRSIZE", "MAXATTR", "OPS", "MCAST_GROUPS"},
		kinds: map[uint16]attribute{
			linux.CTRL_ATTR_FAMILY_NAME: {value: cString},
			linux.CTRL_ATTR_OPS:         listOf(nested(schema{names: nlnames.Enum{1: "ID", "FLAGS"}})),
			linux.CTRL_ATTR_MCAST_GROUPS: listOf(nested(schema{
				names: nlnames.Enum{1: "NAME", "ID"},
				kinds: map[uint16]attribute{linux.CTRL_ATTR_MCAST_GRP_NAME: {value: cString}},
			})),
		},
	}
}
