# The tunnel comes up, and the server refuses the password inside it.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
devices:
  - android: "15"
    networks:
      - {ssid: eduroam, security: enterprise, eap: peap, identity: ana@uni.example, password: troubadour}
steps:
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-EAP-FAILURE}
  - {expect: output, command: dumpsys wifi, matches: AUTHENTICATION_FAILURE, within: 2m}
  - {expect: disconnected, for: 1m}
