package worldfile

import "github.com/wifistack/wifistack/dot11"

// Client is an entry of an access point's MAC filter. Give either field.
type Client struct {
	// Device names a phone, and stands for its factory address. [World.Complete] then fills in MAC.
	Device string
	MAC    dot11.MAC
}
