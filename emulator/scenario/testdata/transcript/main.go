// Command transcript plays scenarios, and prints a digest of all that each one did. Built for another transport or
// another host, it must print the same.
package main

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

var (
	seed    = flag.Uint64("seed", 1, "the worlds' seed")
	verbose = flag.Bool("v", false, "print each step too, to find where two builds part")
)

func main() {
	flag.Parse()
	fmt.Println("descriptors:", hasDescriptors())
	for _, path := range flag.Args() {
		desc, err := worldfile.Load(path)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(path, play(desc))
	}
}

// hasDescriptors tells which transport this build has.
func hasDescriptors() bool {
	sched, err := sim.New(sim.Config{})
	if err != nil {
		log.Fatal(err)
	}
	defer sched.Close()
	kernel := sched.NewHost("probe", "").Kernel()
	socket, _, err := kernel.SocketPair(kernel, "probe")
	if err != nil {
		log.Fatal(err)
	}
	return socket.Fd() >= 0
}

func play(desc worldfile.World) string {
	steps, capture, output := sha256.New(), sha256.New(), sha256.New()
	var out io.Writer = steps
	if *verbose {
		out = io.MultiWriter(steps, os.Stdout)
	}
	recorder := &trace.Recorder{Limit: 1, OnEvent: func(e trace.Event) {
		fmt.Fprintln(out, e.ID, e.Parent, e.Time, e.Device, e.Process, e.PID, e.Task, e.Name, e.Detail)
		if e.Wire != nil {
			fmt.Fprintf(out, "%x\n", e.Wire.Bytes)
		}
	}}
	options := emulator.Options{Seed: sim.Seed(*seed), Trace: recorder, Capture: capture}
	result := scenario.Run(context.Background(), desc, options, output)
	if result.Err != nil {
		log.Fatal(result.Err)
	}
	return fmt.Sprintf("%d steps %x, capture %x, output %x",
		recorder.Last(), steps.Sum(nil), capture.Sum(nil), output.Sum(nil))
}
