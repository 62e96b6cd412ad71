package worldfile

import (
	"maps"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// maxStations is how many association IDs there are.
const maxStations = 2007

// Client is an entry of an access point's MAC filter. Give either field.
type Client struct {
	// Device names a phone, and stands for its factory address. [World.Complete] then fills in MAC.
	Device string
	MAC    dot11.MAC
}

func admissionKeys() []key[AccessPoint] {
	return []key[AccessPoint]{
		field("max_clients", integer[int](1, maxStations, ""), func(ap *AccessPoint) *int { return &ap.MaxClients },
			"How many stations it takes at a time. Default: all 2007."),
		field("deny", clients(), func(ap *AccessPoint) *[]Client { return &ap.Deny },
			"A MAC filter: these cannot join. A phone's name stands for its factory address."),
		field("allow", clients(), func(ap *AccessPoint) *[]Client { return &ap.Allow },
			"In place of deny: only these can join."),
	}
}

func clients() value[[]Client] {
	v := inlineList(client())
	v.schema.Type, v.schema.summary = []string{"array"}, "phones or addresses, like [phone, 02:00:00:02:00:07]"
	read := v.read
	v.read = func(n *node) ([]Client, *Error) {
		// An allow with nothing after it could mean everybody or nobody.
		if n.shape != list {
			return nil, n.expected("a list of " + v.schema.summary)
		}
		return read(n)
	}
	return v
}

func client() value[Client] {
	name, mac := text[string](), address()
	return value[Client]{name.schema, func(n *node) (Client, *Error) {
		address, err := mac.read(n)
		if err == nil || strings.Contains(n.text, ":") {
			return Client{MAC: address}, err
		}
		device, err := name.read(n)
		return Client{Device: device}, err
	}, func(c Client) string {
		if c.Device != "" {
			return name.write(c.Device)
		}
		return mac.write(c.MAC)
	}}
}

func (c *checker) admission(path string, ap AccessPoint) {
	if ap.MaxClients != 0 {
		c.between(path, "max_clients", ap.MaxClients, 1, maxStations)
	}
	if len(ap.Deny) > 0 && ap.Allow != nil {
		c.fail(path, "allow", "give either deny or allow, not both")
	}
	c.filter(path, "deny", ap.Deny)
	c.filter(path, "allow", ap.Allow)
}

func (c *checker) filter(path, key string, entries []Client) {
	for i, entry := range entries {
		switch {
		case entry == Client{}:
			c.fail(path, indexPath(key, i), "expected a phone's name or an address, found nothing")
		case entry.MAC.IsGroup():
			c.fail(path, indexPath(key, i), "%s is a group address, which no client has", entry.MAC)
		}
	}
}

// resolveClients gives each phone in a MAC filter its address. The phones must have their names and addresses.
func (w *World) resolveClients() (err *Error) {
	var phones map[string]dot11.MAC
	resolve := func(at place, key string, entries []Client) []Client {
		if phones == nil && len(entries) > 0 {
			phones = map[string]dot11.MAC{}
			for _, device := range w.Devices {
				phones[device.Name] = device.MAC
			}
		}
		entries = slices.Clone(entries)
		for i, entry := range entries {
			if address, found := phones[entry.Device]; found {
				entries[i].MAC = address
			} else if entry.MAC.IsZero() && err == nil {
				err = &Error{Key: keyPath(at.path(), indexPath(key, i)), Problem: unknownPhone(entry.Device, phones)}
			}
		}
		return entries
	}
	w.eachAccessPoint(func(at place, ap *AccessPoint) {
		ap.Deny = resolve(at, "deny", ap.Deny)
		ap.Allow = resolve(at, "allow", ap.Allow)
	})
	return err
}

func unknownPhone(typed string, phones map[string]dot11.MAC) string {
	problem := "no phone has the name " + quote(typed) + ": give an address like 02:00:00:02:00:07"
	if len(phones) == 0 {
		return problem
	}
	meant := nearest(strings.ToLower(typed), slices.Sorted(maps.Keys(phones)))
	return problem + ", or did you mean " + quote(meant) + "?"
}
