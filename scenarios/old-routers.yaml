# Routers from before WPA2 still work, each with its own weakness.
version: 1
access_points:
  - {name: museum, ssid: Museum, security: wep, passphrase: hello, channel: 1}
  - {name: printer, ssid: Printer, security: wep, passphrase: 0123456789, shared_key: true, channel: 1}
  - {name: attic, ssid: Attic, security: wpa, passphrase: hidden-treasure, channel: 6}
  - {name: hotel, ssid: Hotel, security: wpa2, passphrase: room-service, wpa_mixed: true, channel: 11}
steps:
  # WEP has no handshake. With a wrong key the link comes up, and DHCP gets no answer.
  - shell: cmd wifi connect-network Museum wep wrong
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-CONNECTED}
  - {expect: disconnected, for: 20s}
  - shell: cmd wifi connect-network Museum wep hello
  - {expect: connected, ssid: Museum}
  # A beacon does not say that Shared Key is wanted, so the phone is refused first.
  - shell: cmd wifi connect-network Printer wep 0123456789
  - {expect: connected, ssid: Printer}
  - {expect: output, command: logcat -d, matches: Trying SHARED auth}
  - shell: cmd wifi connect-network Attic wpa hidden-treasure
  - {expect: connected, ssid: Attic}
  - {expect: output, command: logcat -d, matches: PTK=TKIP GTK=TKIP}
  # For the sake of its oldest guests, a mixed network sends everybody's broadcasts with TKIP.
  - shell: cmd wifi connect-network Hotel wpa2 room-service
  - {expect: connected, ssid: Hotel}
  - {expect: output, command: logcat -d, matches: PTK=CCMP GTK=TKIP}
