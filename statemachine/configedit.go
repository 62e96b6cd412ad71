package statemachine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native"
)

// The supplicant has no transactions, and cannot give back a secret or a removed
// network. So a change first does what can be taken back, then saves, and only
// then does the rest. These words of id_str tell the next start what was under
// way, should the supplicant die in between.
const (
	// markForgotten is on a network whose removal is saved.
	markForgotten = "wifistack-forgotten"
	// markChanging is on one that is about to get new keys. Saving it proves that the file can be written.
	markChanging = "wifistack-changing"
)

// varDisabled is what DISABLE_NETWORK sets. Setting it alone leaves a link up.
const varDisabled native.Variable = "disabled"

// errAstray means that the supplicant holds a change that can be neither saved nor taken back.
var errAstray = errors.New("Wi-Fi restarts with the networks as they were")

// edit is a change to one of the supplicant's networks that can be taken back.
type edit struct {
	native Native
	id     native.NetworkID
	undo   []variable
}

func (s *configStore) edit(id native.NetworkID) *edit { return &edit{native: s.native, id: id} }

// get returns "" for a variable that is not set.
func (e *edit) get(name native.Variable) (native.Value, error) {
	value, err := e.native.GetNetworkVariable(e.id, name)
	if errors.Is(err, native.ErrFailed) {
		return "", nil
	}
	return value, err
}

func (e *edit) set(v variable) error {
	old, err := e.get(v.name)
	if err != nil {
		return err
	}
	return e.replace(v, old)
}

func (e *edit) replace(v variable, old native.Value) error {
	err := e.native.SetNetworkVariable(e.id, v.name, v.value)
	if err == nil {
		e.undo = append(e.undo, variable{v.name, cmp.Or(old, unset(v.name))})
	}
	return err
}

// unset returns what takes a variable back to having no value.
func unset(name native.Variable) native.Value {
	switch name {
	case native.VarBSSID:
		return "any"
	case native.VarSSID, varExtras:
		return "NULL"
	default:
		return "0"
	}
}

// swapWords takes words out of id_str and adds others. It keeps whatever else that holds.
func (e *edit) swapWords(out, in []string) error {
	old, err := e.get(varExtras)
	if err != nil {
		return err
	}
	words := slices.DeleteFunc(extraWords(old), func(word string) bool {
		return slices.Contains(out, word) || slices.Contains(in, word)
	})
	text := strings.Join(append(words, in...), ",")
	value := native.Quoted(text)
	switch {
	case text == "":
		value = unset(varExtras)
	case old != "" && old[0] != '"':
		value = native.Hex(text)
	}
	return e.replace(variable{varExtras, value}, old)
}

func (e *edit) addWord(word string) error    { return e.swapWords(nil, []string{word}) }
func (e *edit) removeWord(word string) error { return e.swapWords([]string{word}, nil) }

func (e *edit) enable() error {
	err := e.native.EnableNetworkWithoutConnect(e.id)
	if err == nil {
		e.undo = append(e.undo, variable{varDisabled, "1"})
	}
	return err
}

// rollBack takes the edit back, and returns why it had to.
func (e *edit) rollBack(cause error) error {
	for _, v := range slices.Backward(e.undo) {
		err := e.native.SetNetworkVariable(e.id, v.name, v.value)
		if err != nil {
			return astray(cause)
		}
	}
	return cause
}

func astray(cause error) error { return fmt.Errorf("%w; %w", cause, errAstray) }

// allowSaving has the supplicant obey SAVE_CONFIG, unless its file forbids that.
func (s *configStore) allowSaving() error {
	err := s.native.EnableSaveConfig()
	s.readOnly = errors.Is(err, native.ErrReadOnlyConfig)
	if s.readOnly {
		return nil
	}
	return err
}

// checkWritable looks at a read-only file again, as the user may have changed it.
func (s *configStore) checkWritable() error {
	if !s.readOnly {
		return nil
	}
	err := s.allowSaving()
	if s.readOnly {
		return refusedAsReadOnly()
	}
	return err
}

func refusedAsReadOnly() error { return wifi.Errorf(wifi.ReadOnly, "%v", native.ErrReadOnlyConfig) }

func (s *configStore) save() error {
	err := s.checkWritable()
	if err != nil {
		return err
	}
	err = s.native.SaveConfig()
	switch {
	case errors.Is(err, native.ErrReadOnlyConfig):
		s.readOnly = true
		return refusedAsReadOnly()
	case errors.Is(err, native.ErrTimeout):
		return fmt.Errorf("save the networks: %w; try again once Wi-Fi has restarted", err)
	case err != nil:
		return fmt.Errorf("save the networks: %w", err)
	}
	s.untidy = false
	for _, n := range s.networks {
		n.unsaved = false
	}
	return nil
}

// saveIfAllowed is save for a change that is of use even if it does not last.
func (s *configStore) saveIfAllowed() error {
	err := s.save()
	if errors.Is(err, wifi.ReadOnly) {
		return nil
	}
	return err
}

// afterSaving logs the failure of a step that the next start makes up for.
func (s *configStore) afterSaving(step string, err error) {
	if err != nil {
		s.log.Warn("cannot "+step, zap.Error(err))
	}
}

// clearMarks ends a change that was cut short, and reports whether that removed the network.
func (s *configStore) clearMarks(row native.Network, words []string) (gone bool, err error) {
	switch {
	case row.Disabled && slices.Contains(words, markForgotten):
		s.untidy = true
		return true, s.native.RemoveNetwork(row.ID)
	case slices.Contains(words, markChanging):
		s.untidy = true
		return false, s.edit(row.ID).removeWord(markChanging)
	}
	return false, nil
}
