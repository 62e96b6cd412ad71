package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
)

// control implements [Control].
type control struct{ i *Interface }

func (c control) Info() InterfaceInfo { return c.i.info() }

// Interfaces describes the interfaces of all namespaces, by radio and then by age.
func (c *Core) Interfaces() []InterfaceInfo {
	var infos []InterfaceInfo
	for _, w := range c.wiphys {
		for _, i := range w.interfaces {
			infos = append(infos, i.info())
		}
	}
	return infos
}

// Control returns the interface with that id, or ENODEV.
func (c *Core) Control(id WdevID) (Control, error) {
	for _, w := range c.wiphys {
		for _, i := range w.interfaces {
			if i.id == id {
				return control{i}, nil
			}
		}
	}
	return nil, linux.ENODEV
}

// AddInterface adds an interface to a radio.
func (c *Core) AddInterface(index WiphyIndex, params InterfaceParams) (info InterfaceInfo, err error) {
	err = c.withWiphy(index, func(w *Wiphy) error {
		i, err := w.AddInterface(params.Name, params.Type, params.Addr)
		if err == nil {
			i.creator, info = params.Owner, i.info()
		}
		return err
	})
	return info, err
}

func (c control) Remove() error {
	if c.i.dev.Namespace() == nil {
		return linux.ENODEV
	}
	c.i.remove()
	return nil
}

func (c control) SetType(kind IfType) error {
	i := c.i
	switch {
	case kind == i.declared:
		return nil
	case !slices.Contains(i.wiphy.desc.IfTypes, kind), i.kind == APVLAN, i.kind == P2PDevice, kind == P2PDevice:
		return linux.EOPNOTSUPP
	case i.dev.IsUp() && (kind.IsSoftware() || i.kind.IsSoftware()), i.dev.IsBridged() && !mayBridge(kind, false):
		return linux.EBUSY
	case i.dev.IsUp() && !i.fitsAs(kind):
		return linux.EBUSY
	}
	i.idle()
	if err := i.ops.ChangeType(kind); err != nil {
		return err
	}
	i.declared, i.kind = kind, kind.Role()
	i.registrations, i.spurious, i.preset, i.monitor = nil, 0, ChannelDef{}, MonitorFlags{}
	i.meshID = ""
	i.registrationsChanged()
	_ = c.SetFourAddress(false) // turning it off cannot fail
	_ = i.setMulticastRate(0)   // nor can this
	i.setLink()
	i.emit(InterfaceChanged{Info: i.info(), Change: Retyped})
	return nil
}

func (c control) SetPowerSave(enabled bool) error {
	switch {
	case c.i.kind == Station:
	case enabled == c.i.powerSave: // scripts turn it off whatever the type, and Linux then asks no driver
		return nil
	default:
		return linux.EOPNOTSUPP
	}
	err := c.i.ops.SetPowerSave(enabled)
	if err == nil {
		c.i.powerSave = enabled
	}
	return err
}

func (c control) Survey() []Survey { return c.i.wiphy.ops.Survey() }
