# Imported by wifistack. Signals are as heard at [0, 0], where the phone stands.
# The passphrases are unknown. This runs as it is; to use the real ones, replace each fill-me-in.
version: 1
country: US
access_points:
  - ssid: Kitchen
    security: wpa2
    passphrase: fill-me-in # unknown
    frequency: 2412
    signal: -41
    bssid: "02:dd:00:00:00:01"
    elements: |
      0108 82848b960c121824
      0301 01
      3204 3048606c
      3014 0100000fac040100000fac040100000fac020000
      dd0e 0050f204104a0001101044000102
    capability: 0x0011
  - ssid: "Zoë: upstairs"
    security: wpa2-wpa3
    passphrase: fill-me-in # unknown
    frequency: 5200
    signal: -63
    bssid: "02:dd:00:00:00:02"
    elements: |
      0108 8c129824b048606c
      0301 28
      3018 0100000fac040100000fac040200000fac02000fac088000
      f401 20
    capability: 0x0011
  - ssid: "1e3"
    security: wpa2
    passphrase: fill-me-in # unknown
    frequency: 2462
    signal: -70
    bssid: "02:dd:00:00:00:03"
    elements: |
      0108 82848b960c121824
      0301 0b
      3204 3048606c
      dd16 0050f20101000050f20201000050f20201000050f202
      3018 0100000fac040200000fac04000fac020100000fac020000
    capability: 0x0011
  - ssid: Campus
    security: enterprise
    frequency: 2437
    signal: -55
    bssid: "02:dd:00:00:00:04"
    elements: |
      0108 82848b960c121824
      0301 06
      3204 3048606c
      3014 0100000fac040100000fac040100000fac010000
    capability: 0x0011
  - ssid: Museum
    security: wep
    frequency: 2437
    signal: -66
    bssid: "02:dd:00:00:00:05"
    elements: |
      0108 82848b960c121824
      0301 06
      3204 3048606c
    capability: 0x0011
  - ssid: ""
    security: open
    frequency: 2412
    signal: -60
    bssid: "02:dd:00:00:00:06"
