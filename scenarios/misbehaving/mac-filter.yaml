# The router admits only the address on the phone's label, and Android 15 shows a random one.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, allow: [phone]}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - {expect: disconnected, for: 1m}
  - shell: cmd wifi connect-network HomeNet wpa2 correct-horse -r none
  - expect: connected
