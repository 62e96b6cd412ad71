# A hidden network answers only a probe that names it.
version: 1
access_points:
  - {name: attic, ssid: Attic, security: wpa2, passphrase: hidden-treasure, hidden: true}
steps:
  - shell: cmd wifi start-scan
  - {expect: broadcast, action: SCAN_RESULTS}
  - {expect: scan, ssid: Attic, absent: true}
  # Saved as an ordinary network, it is never found.
  - shell: cmd wifi add-network Attic wpa2 hidden-treasure
  - {expect: disconnected, for: 1m}
  - shell: cmd wifi connect-network Attic wpa2 hidden-treasure -h
  - {expect: connected, ssid: Attic}
  - {expect: scan, ssid: Attic}
