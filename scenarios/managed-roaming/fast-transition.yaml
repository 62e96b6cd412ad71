# With 802.11r the keys are agreed inside authentication and reassociation. The roam needs no EAP, no RADIUS server
# and no 4-way handshake. Compare `wifistack trace roam --world` on this file with and without fast_transition.
version: 1
access_points:
  - &campus
    name: lobby
    ssid: Campus
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
    fast_transition: true
    channel: 1
    position: [0, 3]
  - {<<: *campus, name: library, channel: 11, position: [70, 3]}
devices:
  - android: "15"
    networks: [{ssid: Campus, security: enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3}]
steps:
  - {expect: connected, access_point: lobby}
  - fault: radius
  - {fault: drop, frame: handshake-1}
  - {walk: phone, path: [[70, 0]], background: true}
  - {expect: connected, for: 60s}
  - {expect: connected, access_point: library}
  - shell: curl -f https://example.com/
