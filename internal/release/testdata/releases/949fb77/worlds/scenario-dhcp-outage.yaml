# The link is fine, but the DHCP server falls silent: the lease runs out, and comes back with the server.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, lease: 10m}
devices:
  - name: phone
    networks:
      - {ssid: HomeNet, security: wpa2, passphrase: correct-horse}
steps:
  # Renewals keep a ten-minute lease alive.
  - {expect: connected, for: 15m}
  - fault: dhcp
  - {expect: disconnected, within: 11m, for: 2m}
  - fault: clear
  - {expect: connected, within: 6m}
