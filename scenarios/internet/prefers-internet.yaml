# The louder network has no internet, so the phone sets it aside and takes the other.
version: 1
access_points:
  - {name: loud, ssid: Upstairs, security: wpa2, passphrase: correct-horse, signal: -40, uplink: offline}
  - {name: quiet, ssid: Downstairs, security: wpa2, passphrase: correct-horse, signal: -76}
devices:
  - android: "15"
    networks:
      - {ssid: Upstairs, security: wpa2, passphrase: correct-horse}
      - {ssid: Downstairs, security: wpa2, passphrase: correct-horse}
steps:
  - {expect: connected, ssid: Upstairs}
  - {expect: connected, ssid: Downstairs, within: 3m}
  - expect: internet
  - {expect: output, command: dumpsys wifi, matches: NO_INTERNET}
