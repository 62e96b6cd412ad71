# The user's choice outweighs the scores, and is remembered the next time that both networks are in range.
version: 1
access_points:
  - {name: office, ssid: Office, security: wpa2, passphrase: swivel-chair, channel: 36, signal: -45}
  - {name: guests, ssid: Guests, channel: 6, signal: -60}
devices:
  - android: "15"
    networks: [{ssid: Office, security: wpa2, passphrase: swivel-chair}, {ssid: Guests}]
steps:
  - {expect: connected, ssid: Office}
  # A first join may be only to save a network, so it takes a second to count as a choice.
  - shell: cmd wifi connect-network Guests open
  - {expect: connected, ssid: Guests}
  - shell: cmd wifi connect-network Office wpa2 swivel-chair
  - {expect: connected, ssid: Office}
  - shell: cmd wifi connect-network Guests open
  - {expect: connected, ssid: Guests, for: 15m}
  - shell: svc wifi disable
  - expect: disconnected
  - shell: svc wifi enable
  - {expect: connected, ssid: Guests, for: 5m}
