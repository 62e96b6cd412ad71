//go:build linux && !portable

// Command wifiinfo prints what mdlayher/wifi learns about each interface.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/mdlayher/wifi"
)

func main() {
	client := must(wifi.New())
	for _, iface := range must(client.Interfaces()) {
		fmt.Println("interface", iface.Name, iface.HardwareAddr, iface.Type)
		if err := client.Scan(context.Background(), iface); err != nil {
			log.Fatal(err)
		}
		for _, bss := range must(client.AccessPoints(iface)) {
			fmt.Println("found", bss.SSID, bss.Frequency)
		}
		bss := must(client.BSS(iface))
		fmt.Println("bss", bss.SSID, bss.BSSID, bss.Status)
		for _, station := range must(client.StationInfo(iface)) {
			fmt.Println("station", station.HardwareAddr, station.Signal, "dBm")
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
