//go:build linux && !portable

package launch

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime"
	"syscall"
)

// Go's runtime notes how it found each signal before it installs its handlers, but has no function that tells, and
// only cgo could run before it. So we read its notes as a debugger would. They are no part of Go's promise of
// compatibility: whatever is not as expected is an error, and a test shows when a new release has changed them.

// notedHeritage returns how signals stood when this process started. It fails in a program without a symbol table.
func notedHeritage() (h heritage, err error) {
	self, err := openSelf()
	if err != nil {
		return heritage{}, err
	}
	defer self.memory.Close()
	handlers, mask := make([]uint64, lastSignal+1), make([]uint64, 1)
	err = errors.Join(self.read("runtime.fwdSig", handlers), self.read("runtime.initSigmask", mask))
	if err != nil {
		return heritage{}, err
	}
	h.blocked = signalSet(mask[0])
	for sig := syscall.Signal(1); sig <= lastSignal; sig++ {
		if handlers[sig] == ignore {
			h.ignored |= only(sig)
		}
	}
	return h, nil
}

// image is the running program. The tables are searched in place, since decoding them would slow every start.
type image struct {
	symbols, names []byte
	memory         *os.File
	// bias is how far the program was loaded from where it was linked.
	bias uint64
}

func openSelf() (*image, error) {
	file, err := elf.Open("/proc/self/exe")
	if err != nil {
		return nil, err
	}
	defer file.Close()
	symbols, names := file.Section(".symtab"), file.Section(".strtab")
	if symbols == nil || names == nil || file.Class != elf.ELFCLASS64 {
		return nil, elf.ErrNoSymbols
	}
	self := &image{}
	var namesErr error
	self.symbols, err = symbols.Data()
	self.names, namesErr = names.Data()
	landmark, found := self.find("runtime.GC")
	if err != nil || namesErr != nil || !found {
		return nil, errors.Join(elf.ErrNoSymbols, err, namesErr)
	}
	self.bias = uint64(reflect.ValueOf(runtime.GC).Pointer()) - landmark.Value
	self.memory, err = os.Open("/proc/self/mem")
	return self, err
}

func (i *image) find(name string) (symbol elf.Sym64, found bool) {
	wanted := []byte(name + "\x00")
	for rest := i.symbols; len(rest) >= elf.Sym64Size; rest = rest[elf.Sym64Size:] {
		nameAt := int(binary.NativeEndian.Uint32(rest))
		if nameAt < len(i.names) && bytes.HasPrefix(i.names[nameAt:], wanted) {
			_, err := binary.Decode(rest, binary.NativeEndian, &symbol)
			return symbol, err == nil
		}
	}
	return elf.Sym64{}, false
}

// read fills words from a variable of exactly that size.
func (i *image) read(name string, words []uint64) error {
	symbol, found := i.find(name)
	if !found || int(symbol.Size) != binary.Size(words) {
		return fmt.Errorf("%s has no %s of %d bytes", runtime.Version(), name, binary.Size(words))
	}
	variable := io.NewSectionReader(i.memory, int64(symbol.Value+i.bias), int64(symbol.Size))
	return binary.Read(variable, binary.NativeEndian, words)
}
