package steptable

import (
	"maps"
	"slices"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/service/connectivity"
	"github.com/wifistack/wifistack/statemachine"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/hsm"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/warden"
)

func android15Machines() []hsm.Diagram {
	return slices.Concat([]hsm.Diagram{clientmode.Diagram()}, warden.Diagrams(), ipclient.Diagrams(),
		[]hsm.Diagram{connectivity.Diagram()})
}

func draws(diagrams []hsm.Diagram, machine string) bool {
	return slices.ContainsFunc(diagrams, func(d hsm.Diagram) bool { return d.Machine == machine })
}

// addMachines gives each phone the state machines of its release, once the table has the moves.
func (t *Table) addMachines(releases map[string]worldfile.Android) {
	older, newer := statemachine.Diagrams(), android15Machines()
	phones := map[string][]hsm.Diagram{t.Device: older}
	for _, move := range t.Moves {
		if draws(newer, move.Machine) {
			phones[move.Device] = newer
		} else if phones[move.Device] == nil {
			phones[move.Device] = older
		}
	}
	for phone, release := range releases {
		switch release {
		case "":
			delete(phones, phone)
		case worldfile.Android15:
			phones[phone] = newer
		default:
			phones[phone] = older
		}
	}
	t.MachinesOf, t.StateNotes = map[string][]string{}, map[string]string{}
	for _, phone := range slices.Sorted(maps.Keys(phones)) {
		for _, diagram := range phones[phone] {
			t.MachinesOf[phone] = append(t.MachinesOf[phone], diagram.Machine)
			t.addMachine(diagram)
		}
	}
}

func (t *Table) addMachine(diagram hsm.Diagram) {
	if draws(t.Machines, diagram.Machine) {
		return
	}
	t.Machines = append(t.Machines, diagram)
	for state, note := range stateNotes(diagram.Machine) {
		t.StateNotes[diagram.Machine+"."+string(state)] = note
	}
}
