# Imported by wifistack. Signals are as heard at [0, 0], where the phone stands.
# The passphrases are unknown. This runs as it is; to use the real ones, replace each fill-me-in.
version: 1
country: DE
access_points:
  - ssid: Garden
    security: wpa2
    passphrase: fill-me-in # unknown
    frequency: 2472
    signal: -38
    bssid: "02:ee:00:00:00:01"
  - ssid_hex: "20636166e9"
    security: wpa3
    passphrase: fill-me-in # unknown
    frequency: 5180
    signal: -61
    bssid: "02:ee:00:00:00:02"
    elements: |
      0108 8c129824b048606c
      0301 24
      3014 0100000fac040100000fac040100000fac08c000
    capability: 0x0011
  - ssid: "true"
    security: open
    frequency: 2412
    signal: -72
    bssid: "02:ee:00:00:00:03"
