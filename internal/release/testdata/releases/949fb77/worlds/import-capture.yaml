# Imported by wifistack. Signals are as heard at [0, 0], where the phone stands.
# The passphrases are unknown. This runs as it is; to use the real ones, replace each fill-me-in.
version: 1
country: DE
access_points:
  - ssid: HomeNet
    security: wpa2
    passphrase: fill-me-in # unknown
    frequency: 2472
    signal: -48
    bssid: "02:aa:00:00:00:01"
    elements: |
      0108 82848b960c121824
      0301 0d
      0706 444520010d14
      2a01 04
      3204 3048606c
      3014 0100000fac040100000fac040100000fac020c00
      2d1a 0c001bffff000000000000000000000100000000000000000000
      3d16 0d000000000000000000000000000000000000000000
      dd18 0050f2020101010003a4000027a4000042435e0062322f00
    capability: 0x0411
  - ssid: Office
    security: wpa3
    passphrase: fill-me-in # unknown
    frequency: 5180
    signal: -58
    bssid: "02:00:00:01:00:01"
    elements: |
      0108 8c129824b048606c
      0301 24
      070c 444520240814640b1495070d
      3014 0100000fac040100000fac040100000fac08cc00
      2d1a 0c001bffff000000000000000000000100000000000000000000
      3d16 24000000000000000000000000000000000000000000
      c911 000d8301ff020000010002346efd73427f
      dd18 0050f2020101010003a4000027a4000042435e0062322f00
    capability: 0x0011
  - ssid: Office
    security: wpa3
    passphrase: fill-me-in # unknown
    frequency: 5955
    signal: -58
    bssid: "02:00:00:01:00:02"
    elements: |
      0108 8c129824b048606c
      0706 444520011814
      3201 fb
      3014 0100000fac040100000fac040100000fac08cc00
      f401 20
      dd18 0050f2020101010003a4000027a4000042435e0062322f00
    capability: 0x0011
  - ssid: "Café \"2\": #1 "
    security: wpa2-wpa3
    passphrase: fill-me-in # unknown
    frequency: 2412
    signal: -52
    bssid: "02:00:00:01:00:03"
    elements: |
      0108 82848b960c121824
      0301 01
      0706 444520010d14
      2a01 04
      3204 3048606c
      3018 0100000fac040100000fac040200000fac02000fac088c00
      2d1a 0c001bffff000000000000000000000100000000000000000000
      3d16 01000000000000000000000000000000000000000000
      f401 20
      dd18 0050f2020101010003a4000027a4000042435e0062322f00
    capability: 0x0411
  - ssid_hex: "00ff0a41"
    security: owe
    frequency: 2437
    signal: -54
    bssid: "02:00:00:01:00:04"
    elements: |
      0108 82848b960c121824
      0301 06
      0706 444520010d14
      2a01 04
      3204 3048606c
      3014 0100000fac040100000fac040100000fac12cc00
      2d1a 0c001bffff000000000000000000000100000000000000000000
      3d16 06000000000000000000000000000000000000000000
      dd18 0050f2020101010003a4000027a4000042435e0062322f00
    capability: 0x0411
  - ssid: Museum
    security: wep
    frequency: 2412
    signal: -57
    bssid: "02:00:00:01:00:06"
    elements: |
      0108 8c129824b048606c
      0301 01
    capability: 0x0011
  - ssid: Campus
    security: enterprise
    frequency: 2462
    signal: -59
    bssid: "02:00:00:01:00:08"
    elements: |
      0108 8c129824b048606c
      0301 0b
      3014 0100000fac040100000fac040100000fac010000
    capability: 0x0011
  - ssid: Printer
    security: open
    frequency: 2437
    signal: -60
    bssid: "02:00:00:01:00:09"
    elements: |
      0104 82848b96
      0301 06
    capability: 0x0421
  - ssid: "no"
    security: open
    frequency: 2462
    signal: -55
    bssid: "02:00:00:01:00:05"
    hidden: true
    elements: |
      0108 82848b960c121824
      0301 0b
      0706 444520010d14
      2a01 04
      3204 3048606c
      2d1a 0c001bffff000000000000000000000100000000000000000000
      3d16 0b000000000000000000000000000000000000000000
      dd18 0050f2020101010003a4000027a4000042435e0062322f00
    capability: 0x0401
