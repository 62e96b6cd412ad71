package native

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
)

// ScanElements returns the beacon elements of the entries with the given ids, which
// must rise. An entry is left out if it has gone, or is too long for a reply.
//
// Android 6 adds them to the mask of [WifiNative.ScanResults]. Asking apart keeps
// an entry with overlong elements from hiding itself and all that follow it.
func (n *WifiNative) ScanElements(ids []int) (map[int][]byte, error) {
	n.proc.Trace(traceScanElements, "of %d entries", len(ids))
	elements := make(map[int][]byte, len(ids))
	last := -1 // the highest id that has been answered
	for _, id := range ids {
		if id <= last {
			continue
		}
		// The mask selects id, ie and the delimiter.
		reply, err := n.StringCommand(fmt.Sprintf("BSS RANGE=%d- MASK=0x20401", id))
		if err != nil {
			return nil, err
		}
		for line := range strings.SplitSeq(reply, "\n") {
			switch key, value, _ := strings.Cut(line, "="); key {
			case "id":
				last, _ = strconv.Atoi(value)
			case "ie":
				elements[last], _ = hex.DecodeString(value)
			}
		}
	}
	return elements, nil
}
