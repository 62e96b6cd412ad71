package worldfile

import "slices"

// place is where an access point is described. Its path is made only if it is needed.
type place struct {
	index int
	added bool // by a step
}

func (p place) path() string {
	if p.added {
		return keyPath(indexPath("steps", p.index), "add")
	}
	return indexPath("access_points", p.index)
}

// detach gives w its own copy of each list that completing it writes to.
func (w *World) detach() {
	w.AccessPoints, w.Devices, w.Steps = slices.Clone(w.AccessPoints), slices.Clone(w.Devices), slices.Clone(w.Steps)
	for i := range w.Devices {
		w.Devices[i].Networks = slices.Clone(w.Devices[i].Networks)
	}
}

// eachAccessPoint also visits those that steps add. What visit changes is kept.
func (w *World) eachAccessPoint(visit func(place, *AccessPoint)) {
	for i := range w.AccessPoints {
		visit(place{index: i}, &w.AccessPoints[i])
	}
	for i, step := range w.Steps {
		if add, ok := step.Action.(Add); ok {
			visit(place{index: i, added: true}, &add.AccessPoint)
			w.Steps[i].Action = add
		}
	}
}

func (w *World) eachEnterpriseNetwork(visit func(path string, network *Network)) {
	for i, device := range w.Devices {
		for j := range device.Networks {
			if device.Networks[j].Security.IsEnterprise() {
				visit(indexPath(keyPath(indexPath("devices", i), "networks"), j), &device.Networks[j])
			}
		}
	}
}
