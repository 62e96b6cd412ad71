# A phone walks down a corridor, from one access point of a network to the next, and keeps its address.
version: 1
access_points:
  - {name: lobby, ssid: Campus, security: wpa2, passphrase: correct-horse, channel: 1, position: [0, 3]}
  - {name: library, ssid: Campus, security: wpa2, passphrase: correct-horse, channel: 11, position: [70, 3]}
devices:
  - name: phone
    networks:
      - {ssid: Campus, security: wpa2, passphrase: correct-horse}
steps:
  - {expect: connected, access_point: lobby}
  - {expect: output, command: cmd wifi status, matches: 'IP: /?10\.1\.0\.2\b'}
  - {walk: phone, path: [[70, 0]], speed: 1.4}
  - {expect: connected, access_point: library}
  - {expect: output, command: cmd wifi status, matches: 'IP: /?10\.1\.0\.2\b'}
  # It roamed before the link broke.
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-DISCONNECTED, absent: true}
  - shell: ping -c 3 10.1.0.1
