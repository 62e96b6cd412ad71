# Networks saved as WPA2 and as open are joined with WPA3 and OWE where those are on offer, each under an address of
# its own.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2-wpa3, passphrase: correct-horse, channel: 1}
  - {name: library, ssid: Library, security: owe, channel: 11, enabled: false}
devices:
  - android: "15"
    mac: 02:00:00:02:00:01
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}, {ssid: Library}]
steps:
  - {expect: connected, ssid: HomeNet}
  - {expect: output, command: cmd wifi status, matches: 'Security type: 4,'}
  - {expect: output, command: cmd wifi status, matches: 'MAC: 02:00:00:02:00:01', absent: true}
  - {expect: output, command: cmd wifi list-networks, matches: 'HomeNet +wpa3-sae\^'}
  - enable: library
  - disable: home
  - {expect: connected, ssid: Library}
  - {expect: output, command: cmd wifi status, matches: 'Security type: 6,'}
  - shell: cmd wifi connect-network Library open -r none
  - deauth: phone
  - {expect: output, command: cmd wifi status, matches: 'MAC: 02:00:00:02:00:01'}
