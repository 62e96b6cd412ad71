package mac80211

import (
	"errors"

	"github.com/wifistack/wifistack/internal/frame"
)

func isPublicAction(f *frame.Frame) bool {
	return f.Kind == frame.KindAction && !f.IsProtected() && len(f.Body) > 0 &&
		frame.Category(f.Body[0]) == frame.CategoryPublic
}

var errStranger = errors.New("only a public Action frame can come from a stranger")

// takeAction deals with the Action frames that are about how packets are sent,
// like ieee80211_rx_h_action. The others are user space's.
func (in *rxFrame) takeAction() error {
	switch {
	case in.Kind != frame.KindAction:
		return nil
	case len(in.Body) == 0:
		return frame.ErrTruncated
	case isSelfProtected(&in.Frame):
		return in.takePeering()
	case in.from == nil && !isPublicAction(&in.Frame):
		return errStranger
	case in.from == nil || !in.from.associated() || len(in.Body) < 2:
		return nil
	}
	taken := in.from.actionReceived(&in.Frame) || in.vif.mode.actionReceived(in)
	if taken {
		return errTaken
	}
	return nil
}

// actionReceived takes what either end of a link can ask of the other, and reports whether the frame was such.
func (s *station) actionReceived(f *frame.Frame) bool {
	const notifyWidth, streamsPowerSave, operatingMode = 0, 1, 2
	category, action, fields := frame.Category(f.Body[0]), f.Body[1], f.Body[2:]
	switch {
	case f.Addr1.IsGroup(), len(fields) == 0:
		return false
	case category == frame.CategoryBlockAck:
		s.blockAckReceived(f.Body)
	case category == frame.CategoryHT && action == notifyWidth:
		s.setWidth(fields[0])
	case category == frame.CategoryHT && action == streamsPowerSave:
		s.setSMPS(fields[0])
	case category == frame.CategoryVHT && action == operatingMode:
		s.setOperatingMode(frame.OperatingMode(fields[0]))
	default:
		return false
	}
	return true
}
