package netlink_test

import (
	"fmt"
	"time"

	wire "github.com/mdlayher/netlink"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

// A family is a table of commands. This one has a single command, which greets its caller.
func Example() {
	sched, err := sim.New(sim.Config{})
	if err != nil {
		panic(err)
	}
	defer sched.Close()
	phone := sched.NewHost("phone", "")
	bus := netlink.New(phone.Kernel(), new(netdev.Namespace))
	family := &netlink.Family{Name: "greeter", Ops: []netlink.Op{{Command: 1, Do: func(r *netlink.Request) error {
		name, _ := wire.MarshalAttributes([]wire.Attribute{{Type: 1, Data: []byte("hello, " + r.Conn.Peer().Name)}})
		r.Reply(1, name)
		return nil
	}}}}
	_ = bus.Register(family)

	socket, _ := bus.Dial(phone.Spawn("iw", 0))
	header := wire.Header{
		Length: linux.NLMSG_HDRLEN + linux.GENL_HDRLEN,
		Type:   wire.HeaderType(family.ID()),
		Flags:  wire.Request,
	}
	request, _ := wire.Message{Header: header, Data: []byte{1, 0, 0, 0}}.MarshalBinary()
	_ = socket.Send(request, time.Second)
	reply, _ := socket.Recv(time.Second)
	attrs, _ := wire.UnmarshalAttributes(reply[header.Length:])
	fmt.Printf("%s\n", attrs[0].Data)
	// Output: hello, iw
}
