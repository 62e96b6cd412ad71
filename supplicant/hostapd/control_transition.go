package hostapd

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
)

// transitionCommand follows hostapd_ctrl_iface_bss_tm_req.
func (b *bss) transitionCommand(s *station, options string) error {
	if s == nil || s.link == nil {
		return errors.New("station not found for BSS TM Request message")
	}
	request := frame.BTMRequest{Token: 1, Validity: 1}
	for option := range strings.FieldsSeq(options) {
		key, value, _ := strings.Cut(option, "=")
		err := setTransitionOption(&request, key, value)
		if err != nil {
			return fmt.Errorf("invalid %s: %w", printable.String(key), err)
		}
	}
	if len(fitting(request.Candidates)) < len(request.Candidates) {
		return errors.New("the neighbors do not fit in one frame")
	}
	sent := b.sendTransitionRequest(s, request)
	if !sent {
		return errors.New("the driver refused the frame")
	}
	return nil
}

func setTransitionOption(request *frame.BTMRequest, key, value string) error {
	switch key {
	case "disassoc_timer":
		return setNumber(&request.DisassocTimer, value, 0, math.MaxUint16)
	case "valid_int":
		return setNumber(&request.Validity, value, 0, math.MaxUint8)
	case "dialog_token":
		return setNumber(&request.Token, value, 0, math.MaxUint8)
	case "pref":
		return setMode(&request.Mode, frame.BTMPreferredList, value)
	case "abridged":
		return setMode(&request.Mode, frame.BTMAbridged, value)
	case "disassoc_imminent":
		return setMode(&request.Mode, frame.BTMDisassocImminent, value)
	case "bss_term":
		_, minutes, _ := strings.Cut(value, ",") // the real daemon does not read the time either
		request.Mode |= frame.BTMTermination
		return setNumber(&request.TerminationMinutes, minutes, 0, math.MaxUint16)
	case "url":
		if len(value) > frame.MaxElementLen {
			return errors.New("longer than 255 bytes")
		}
		request.Mode, request.SessionURL = request.Mode|frame.BTMESSDisassocImminent, value
		return nil
	case "neighbor":
		candidate, err := parseCandidate(value)
		request.Candidates = append(request.Candidates, candidate)
		return err
	}
	return errors.New("the option is not supported")
}

func setMode(mode *frame.BTMMode, flag frame.BTMMode, value string) error {
	var on bool
	err := setBool(&on, value)
	if on {
		*mode |= flag
	}
	return err
}

// parseCandidate follows ieee802_11_parse_candidate_list.
func parseCandidate(text string) (report frame.NeighborReport, err error) {
	errSyntax := errors.New("expected BSSID,information,operating class,channel,PHY type[,subelements in hex]")
	fields := strings.SplitN(text, ",", 6)
	if len(fields) < 5 {
		return report, errSyntax
	}
	var errBSSID, errSubelements error
	report.BSSID, errBSSID = dot11.ParseMAC(fields[0])
	info, errInfo := strconv.ParseUint(fields[1], 0, 32)
	report.Info = frame.BSSIDInfo(info)
	if len(fields) == 6 {
		report.Subelements, errSubelements = hex.DecodeString(fields[5])
	}
	err = errors.Join(errBSSID, errInfo, errSubelements, setNumber(&report.Class, fields[2], 0, math.MaxUint8),
		setNumber(&report.Channel, fields[3], 0, math.MaxUint8), setNumber(&report.PHY, fields[4], 0, math.MaxUint8))
	if err != nil || !report.Subelements.Valid() || len(report.Bytes()) > frame.MaxElementLen {
		return report, errSyntax
	}
	return report, nil
}
