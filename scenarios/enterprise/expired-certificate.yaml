# The server's certificate has run out, and overnight nobody can join.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
    radius: {certificate: expired}
devices:
  - android: "15"
    networks:
      - {ssid: eduroam, security: enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3}
steps:
  - {expect: output, command: logcat -d, matches: certificate has expired}
  - {expect: disconnected, for: 1m}
