package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
)

// remark is something that can happen many times in one import.
type remark string

const (
	failedFCS      remark = "frames skipped because they fail their checksum"
	cutShort       remark = "beacons skipped because the capture cut them short (capture with -s 0)"
	malformed      remark = "frames skipped because they are malformed"
	editedFCS      remark = "frames used despite a wrong checksum, since none beside them has a right one"
	secondName     remark = "names skipped as damage, since their address has another in better frames"
	badEntry       remark = "entries skipped because they cannot be read"
	noChannel      remark = "networks put on channel 1 because theirs is not recorded"
	forbidden      remark = "networks left out because no country allows their frequency along with the others"
	narrowed       remark = "channels made narrower, since the band, the country or a world file has no such width"
	noSignal       remark = "networks placed nearby because their signal is not recorded in dBm"
	noSecurity     remark = "networks taken as open because their entry has no capability line"
	unknownFlag    remark = "flags left out because they are unknown here"
	redacted       remark = "redacted addresses replaced"
	groupAddress   remark = "addresses with the group bit set, which was cleared"
	sharedAddress  remark = "addresses replaced because another network has the same"
	longElements   remark = "networks whose last elements were left out to fit a beacon"
	revealed       remark = "hidden networks whose name was found, which a scan shows only once they are saved"
	announced      remark = "6 GHz networks added to another's neighbour report, so that a scan finds them"
	unannounced    remark = "6 GHz networks that only a scan of their channel finds, since no 2.4 or 5 GHz network is there to report them"
	notUTF8        remark = "SSIDs kept as bytes because they are not UTF-8 (if the file is in a code page, save it as UTF-8)"
	spaced         remark = "SSIDs kept with a space at their start or end"
	cannotBeJoined remark = "networks that a scan lists but a phone cannot join, for their kind of security"
	needsUsers     remark = "802.1X networks among those, which can be joined once you give them users"

	noAddress        remark = "addresses made up because the list has none"
	noName           remark = "networks taken as hidden because the list does not give their name"
	noSecurityListed remark = "networks taken as open because the list does not give their security"
	fromPercent      remark = "signals converted from a percentage, in which all strong signals look alike"
	bandAssumed      remark = "networks put on 2.4 or 5 GHz, though 6 GHz has their channel number too"
	cipherAssumed    remark = "networks given CCMP, or TKIP for WPA alone, because the list names no cipher"
	groupAssumed     remark = "networks given their weakest cipher for group frames, for which the list names none"
	strongestOnly    remark = "networks given only the security that Windows names, which hides any older one"
	personalAssumed  remark = "networks taken to use a passphrase because their authentication is not a word known here"
	unescaped        remark = "SSIDs whose backslashes were read as the escapes of wifistack's shell"
	questionMarks    remark = "SSIDs with a ? that may stand for another character (run nmcli with LC_ALL=C.UTF-8)"
	fieldsInferred   remark = "terse nmcli lists whose fields were told by their values " +
		"(keep the command above a list to be sure)"
	fieldsUnknown remark = "terse nmcli lines skipped because their fields are unclear " +
		"(keep the command above them, or leave out -t)"
)

// notes counts remarks, in the order of their first occurrence.
type notes struct {
	counts []count
	// last is about the input as a whole.
	last string
}

type count struct {
	remark   remark
	times    int
	examples []string
}

// add counts a remark. example, which may be empty, says what it is about.
func (n *notes) add(r remark, times int, example string) {
	const maxExamples, maxWidth = 3, 80
	if times == 0 {
		return
	}
	at := slices.IndexFunc(n.counts, func(c count) bool { return c.remark == r })
	if at < 0 {
		at, n.counts = len(n.counts), append(n.counts, count{remark: r})
	}
	c := &n.counts[at]
	c.times += times
	if example != "" && len(c.examples) < maxExamples {
		c.examples = append(c.examples, printable.Fit(printable.String(example), maxWidth))
	}
}

// badEntry counts an entry that cannot be read.
func (n *notes) badEntry(line int, why string) {
	n.add(badEntry, 1, fmt.Sprintf("line %d: %s", line, why))
}

func (n *notes) lines() []string {
	var lines []string
	for _, c := range n.counts {
		line := fmt.Sprintf("%s: %d", c.remark, c.times)
		if len(c.examples) > 0 {
			if c.times > len(c.examples) {
				c.examples = append(slices.Clip(c.examples), "...")
			}
			line += " (" + strings.Join(c.examples, ", ") + ")"
		}
		lines = append(lines, line)
	}
	if n.last != "" {
		lines = append(lines, n.last)
	}
	return lines
}

// nothingFound returns the error for an input without networks.
func (n *notes) nothingFound(why string) error {
	return fmt.Errorf("no networks: %s", strings.Join(append([]string{why}, n.lines()...), "; "))
}
