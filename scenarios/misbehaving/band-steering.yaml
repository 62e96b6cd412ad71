# The 2.4 GHz radio is far louder, but keeps off a phone that the 5 GHz radio has heard. Out of that one's reach,
# the phone is let in. Android 15 would slip through, as it scans with a throwaway address.
version: 1
access_points:
  - {name: slow, ssid: Flat, security: wpa2, passphrase: tiled-floor, channel: 1, signal: -35, band_steering: true}
  - {name: fast, ssid: Flat, security: wpa2, passphrase: tiled-floor, channel: 36, signal: -75}
devices:
  - networks: [{ssid: Flat, security: wpa2, passphrase: tiled-floor}]
steps:
  - {expect: connected, access_point: fast, within: 1m}
  - {link: [phone, fast], signal: -110}
  - {expect: connected, access_point: slow, within: 15m}
