package binder

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	kernel "github.com/wifistack/wifistack/kernel/binder"
	"github.com/wifistack/wifistack/sim/trace"
)

// Code selects a method of an object.
type Code uint32

// The range of an interface's own codes, and those that every object answers.
const (
	FirstCall Code = 1
	LastCall  Code = 0xffffff

	pingTransaction      Code = 0x5f504e47 // _PNG
	dumpTransaction      Code = 0x5f444d50 // _DMP
	interfaceTransaction Code = 0x5f4e5446 // _NTF
)

// nativePolicy is the strict-mode word that C++ code puts in an interface token.
const nativePolicy = 0x100

// Interface is a contract, as an .aidl file is. S is the Go interface that its
// server implements. Declare it and its methods in package-level variables.
type Interface[S any] struct {
	// Descriptor is the full name, such as "android.net.wifi.IWifiManager".
	Descriptor string
	// Source and Doc describe its calls in a trace: see [trace.Point].
	Source, Doc string
	// Dir is the way its calls travel: trace.Up for callbacks. The default is trace.Down.
	Dir trace.Direction
	// Native marks an interface that is called from C++.
	Native bool
	// Bare marks one whose replies have no exception word. Its methods fail with a [Status].
	Bare bool

	methods map[Code]*Method[S]
}

// Method is one method of an [Interface].
type Method[S any] struct {
	iface *Interface[S]
	signature
	serve func(server S, data, reply *Parcel) error
}

// signature is what both ends need to know of a method to send it.
type signature struct {
	code          Code
	flags         Flags
	call, replied trace.Point
	java          bool // it is called from Java, not C++
}

// Method declares the method with that code. Pass it to [Func1] or the like.
func (i *Interface[S]) Method(code Code, name string) *Method[S] {
	if code < FirstCall || code > LastCall || i.methods[code] != nil {
		panic(fmt.Sprintf("binder: %s.%s: code %d is taken or out of range", i.Descriptor, name, code))
	}
	name = i.Descriptor[strings.LastIndexByte(i.Descriptor, '.')+1:] + "." + name
	call := trace.Point{Dir: i.Dir, Name: name, Source: i.Source, Doc: i.Doc}
	m := &Method[S]{iface: i, signature: newSignature(code, call)}
	m.java = !i.Native
	if i.methods == nil {
		i.methods = map[Code]*Method[S]{}
	}
	i.methods[code] = m
	return m
}

// OneWay makes calls return at once, without a result. An object gets them in order.
func (m *Method[S]) OneWay() *Method[S] {
	m.flags |= OneWay
	return m
}

// Minor keeps the method out of a trace's summary.
func (m *Method[S]) Minor() *Method[S] {
	m.call.Minor = true
	return m
}

// Doc replaces the interface's explanation in a trace.
func (m *Method[S]) Doc(doc string) *Method[S] {
	m.call.Doc = doc
	return m
}

// Handle sets the method's stub, for a shape that [Func1] and its kin do not
// cover. serve must check data.Err before it acts on what it read.
func (m *Method[S]) Handle(serve func(server S, data, reply *Parcel) error) *Method[S] {
	m.serve = serve
	return m
}

// Call is the proxy's side of [Method.Handle]. write adds the arguments and read
// takes the results; either may be nil.
func (m *Method[S]) Call(target Binder, write, read func(*Parcel)) error {
	if target == nil {
		return NullPointerException.Errorf("%s was called on a null Binder", m.call.Name)
	}
	data := target.process().NewParcel()
	var policy int32
	if m.iface.Native {
		policy = nativePolicy
	}
	data.Begin(fieldToken)
	data.WriteInt32("strict-mode policy", policy)
	data.WriteString("descriptor", m.iface.Descriptor)
	data.End()
	data.Describe(text(m.iface.Descriptor))
	if write != nil {
		write(data)
	}
	return m.invoke(target, data, !m.iface.Bare, read)
}

type text string

func (t text) String() string { return string(t) }

func (s *signature) invoke(target Binder, data *Parcel, hasException bool, read func(*Parcel)) error {
	reply, err := target.transact(s, data)
	if err != nil {
		return fmt.Errorf("%s: %w", s.call.Name, err)
	}
	if reply == nil {
		return nil
	}
	defer reply.Recycle()
	if hasException {
		if err := reply.ReadException(); err != nil {
			return err
		}
	}
	if read != nil {
		read(reply)
	}
	if reply.err != nil {
		return fmt.Errorf("%s: malformed reply: %w", s.call.Name, reply.err)
	}
	return nil
}

// Dumper is a server that answers dumpsys.
type Dumper interface {
	Dump(out io.Writer, args []string)
}

// NewStub returns a new object of process p whose calls go to server. If server
// is a [Dumper], it also gets the object's dump requests.
func (i *Interface[S]) NewStub(p *Process, server S) *Local {
	p.lastPointer++
	dumper, _ := any(server).(Dumper)
	return &Local{
		proc: p, pointer: kernel.Pointer(p.lastPointer), descriptor: i.Descriptor, dumper: dumper,
		dispatch: func(code Code, data *Parcel) (*Parcel, *signature, error) {
			m := i.methods[code]
			if m == nil || m.serve == nil {
				return nil, &rawCall, ErrUnknownTransaction
			}
			reply, err := m.dispatch(p, server, data)
			return reply, &m.signature, err
		},
	}
}

// dispatch is the stub's onTransact: it checks the interface token, and has the method read its arguments.
func (m *Method[S]) dispatch(p *Process, server S, data *Parcel) (*Parcel, error) {
	if p.owner.Tracing() {
		p.owner.Trace(p.library.dispatchStep, "code %d is %s", m.code, m.call.Name)
	}
	reply := p.NewParcel()
	if !m.iface.Bare {
		reply.WriteException(nil)
	}
	var err error
	data.ReadInt32() // the strict-mode policy
	descriptor := data.ReadString()
	if descriptor == m.iface.Descriptor {
		err = m.serve(server, data, reply)
	} else {
		data.err, err = nil, SecurityException.Errorf("Binder invocation to an incorrect interface")
	}
	if err == nil || m.iface.Bare {
		return reply, err
	}
	_, thrown := data.err.(*Exception) //nolint:errorlint // a wrapped one needs the context too
	if data.err != nil && !thrown {
		err = BadParcelableException.Errorf("%s: %v", m.call.Name, data.err)
	}
	reply = p.NewParcel()
	reply.WriteException(err)
	reply.thrown = err
	return reply, nil
}

var (
	dumpArgs = List("args", String[string]("arg"))
	dumpText = SlicedBytes("text")
)

// onTransact answers the codes that every object knows, and passes on the rest.
func (l *Local) onTransact(code Code, data *Parcel) (*Parcel, *signature, error) {
	switch code {
	case pingTransaction:
		reply := l.proc.NewParcel()
		reply.WriteInt32("status", 0)
		return reply, &pingCall, nil
	case interfaceTransaction:
		reply := l.proc.NewParcel()
		reply.WriteString("descriptor", l.descriptor)
		return reply, &interfaceCall, nil
	case dumpTransaction:
		var out bytes.Buffer
		args := dumpArgs.Read(data)
		if data.err == nil && l.dumper != nil {
			l.dumper.Dump(&out, args)
		}
		reply := l.proc.NewParcel()
		dumpText.Write(reply, out.Bytes())
		return reply, &dumpCall, data.err
	default:
		return l.dispatch(code, data)
	}
}

// Ping checks that the object's process is alive and answering.
func Ping(b Binder) error { return pingCall.invoke(b, b.process().NewParcel(), false, nil) }

// Descriptor asks the object which interface it implements.
func Descriptor(b Binder) (descriptor string, err error) {
	err = interfaceCall.invoke(b, b.process().NewParcel(), false,
		func(reply *Parcel) { descriptor = reply.ReadString() })
	return descriptor, err
}

// Dump returns what dumpsys prints for the object.
func Dump(b Binder, args ...string) (text string, err error) {
	data := b.process().NewParcel()
	dumpArgs.Write(data, args)
	err = dumpCall.invoke(b, data, false, func(reply *Parcel) { text = string(dumpText.Read(reply)) })
	return text, err
}
