# The router asks who the user is, and then nothing more: its RADIUS server does not answer.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
devices:
  - android: "15"
    networks:
      - {ssid: eduroam, security: enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3}
steps:
  - fault: radius
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-EAP-STARTED}
  - {expect: disconnected, for: 2m}
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-EAP-PROPOSED-METHOD, absent: true}
  - fault: clear
  - {expect: connected, within: 15m}
