# Every key of an access point, a device and a saved network, and every kind of security.
version: 1
country: DE
access_points:
  - name: home
    ssid: HomeNet
    security: wpa2
    passphrase: correct-horse
    channel: 13
    position: [4.5, -2]
    bssid: 02:aa:00:00:00:01
    tx_power: 17
    beacon_interval: 200
    rekey: 10m
    lease: 1h30m
  - {name: office, ssid: Office, security: wpa3, passphrase: "00123456", sae_pwe: hunt-and-peck, channel: 36, signal: -58}
  - {name: six, ssid: Office, security: wpa3, passphrase: "00123456", sae_pwe: hash-to-element, frequency: 5955, colocated: office}
  - {ssid: "Café \"2\": #1 ", security: wpa2-wpa3, passphrase: "pass #word", sae_pwe: both}
  - {name: bytes, ssid_hex: 00ff0a41, security: owe}
  - {ssid: "no", hidden: true}
  - {ssid: Museum, security: wep}
  - {ssid: Old, security: wpa, enabled: false}
  - {ssid: Campus, security: enterprise}
  - {ssid: Printer, channel: 6, elements: 010482848b96 030106, capability: 0x0421}
devices:
  - name: phone
    android: "5.1"
    position: [1, 1.25]
    mac: 02:bb:00:00:00:01
    battery: 41
    charger: true
    networks:
      - {ssid: HomeNet, security: wpa2, passphrase: correct-horse, priority: 7}
      - {ssid: Office, security: wpa3, passphrase: "00123456"}
      - {ssid: "Café \"2\": #1 ", security: wpa2-wpa3, passphrase: "pass #word"}
      - {ssid_hex: 00ff0a41, security: owe}
      - {ssid: "no", hidden: true}
  - {name: tablet, android: "13", wifi: false, screen: false, battery: 0}
