version: 1
country: DE
access_points:
  - name: home
    ssid: HomeNet
    security: wpa2
    passphrase: correct-horse
    channel: 13
    frequency: 2472
    position: [4.5, -2]
    bssid: "02:aa:00:00:00:01"
    tx_power: 17
    beacon_interval: 200
    rekey: 10m0s
    lease: 1h30m0s
  - name: office
    ssid: Office
    security: wpa3
    passphrase: "00123456"
    sae_pwe: hunt-and-peck
    channel: 36
    frequency: 5180
    signal: -58
    bssid: "02:00:00:01:00:01"
    beacon_interval: 100
  - name: six
    ssid: Office
    security: wpa3
    passphrase: "00123456"
    sae_pwe: hash-to-element
    channel: 1
    frequency: 5955
    position: [0.6, -7]
    bssid: "02:00:00:01:00:02"
    beacon_interval: 100
    colocated: office
  - name: caf-2-1
    ssid: "Café \"2\": #1 "
    security: wpa2-wpa3
    passphrase: "pass #word"
    sae_pwe: both
    channel: 1
    frequency: 2412
    position: [4.9, 6.3]
    bssid: "02:00:00:01:00:03"
    beacon_interval: 100
  - name: bytes
    ssid_hex: "00ff0a41"
    security: owe
    channel: 6
    frequency: 2437
    position: [-8.9, -1.6]
    bssid: "02:00:00:01:00:04"
    beacon_interval: 100
  - name: "no"
    ssid: "no"
    security: open
    channel: 11
    frequency: 2462
    position: [8.4, -5.4]
    bssid: "02:00:00:01:00:05"
    hidden: true
    beacon_interval: 100
  - name: museum
    ssid: Museum
    security: wep
    channel: 1
    frequency: 2412
    position: [-2.9, 10.6]
    bssid: "02:00:00:01:00:06"
    beacon_interval: 100
  - name: old
    ssid: Old
    security: wpa
    channel: 6
    frequency: 2437
    position: [-5.5, -10.6]
    bssid: "02:00:00:01:00:07"
    enabled: false
    beacon_interval: 100
  - name: campus
    ssid: Campus
    security: enterprise
    channel: 11
    frequency: 2462
    position: [12.2, 4.5]
    bssid: "02:00:00:01:00:08"
    beacon_interval: 100
  - name: printer
    ssid: Printer
    security: open
    channel: 6
    frequency: 2437
    position: [-12.9, 5.3]
    bssid: "02:00:00:01:00:09"
    beacon_interval: 100
    elements: |
      0104 82848b96
      0301 06
    capability: 0x0421
devices:
  - name: phone
    android: "5.1"
    position: [1, 1.25]
    mac: "02:bb:00:00:00:01"
    battery: 41
    charger: true
    networks:
      - ssid: HomeNet
        security: wpa2
        passphrase: correct-horse
        priority: 7
      - ssid: Office
        security: wpa3
        passphrase: "00123456"
      - ssid: "Café \"2\": #1 "
        security: wpa2-wpa3
        passphrase: "pass #word"
      - ssid_hex: "00ff0a41"
        security: owe
      - ssid: "no"
        security: open
        hidden: true
  - name: tablet
    android: "13"
    mac: "02:00:00:02:00:01"
    wifi: false
    screen: false
    battery: 0
