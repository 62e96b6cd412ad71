package warden

import (
	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
)

// radioSettings is what must be told again to each new interface, as an unloaded driver forgets.
type radioSettings struct {
	country    dot11.Country
	maxTxPower *dot11.DBm // nil without a limit
	screenOn   bool
}

// SetCountryCode changes the radio rules: at once if the radio is on, and otherwise when it comes on.
func (w *Warden) SetCountryCode(country dot11.Country) error {
	if w.radioIsOn() {
		err := w.Native.SetCountryCode(country)
		if err != nil {
			return err
		}
	}
	w.radio.country = country
	return nil
}

// SetMaxTxPower limits the client interface's transmit power, likewise.
func (w *Warden) SetMaxTxPower(limit dot11.DBm) error {
	if iface := w.clientIface(); iface != "" {
		err := w.Native.SetMaxTxPower(iface, limit)
		if err != nil {
			return err
		}
	}
	w.radio.maxTxPower = &limit
	return nil
}

// SetLowLatencyMode keeps the chip from dozing until the radio goes off, or lets it doze again.
func (w *Warden) SetLowLatencyMode(enable bool) error {
	if !enable && !w.radioIsOn() {
		return nil
	}
	return w.Native.SetLowLatencyMode(enable)
}

func (w *Warden) radioIsOn() bool {
	return w.clientIface() != "" || w.softAP != nil && w.softAP.iface != ""
}

func (w *Warden) clientIface() wifinative.Iface {
	if w.client == nil {
		return ""
	}
	return w.client.iface
}

func (w *Warden) applyRadioSettings(iface wifinative.Iface) {
	w.warn("set the country", w.applyCountry())
	if limit := w.radio.maxTxPower; limit != nil {
		w.warn("limit the transmit power", w.Native.SetMaxTxPower(iface, *limit))
	}
}

func (w *Warden) applyCountry() error {
	if w.radio.country == "" {
		return nil
	}
	return w.Native.SetCountryCode(w.radio.country)
}

// warn is for a request whose failure leaves nothing else to be done.
func (w *Warden) warn(action string, err error) {
	if err != nil {
		w.log.Warn("Failed to "+action, zap.Error(err))
	}
}
