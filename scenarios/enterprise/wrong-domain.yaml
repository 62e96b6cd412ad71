# The right CA signed the server's certificate, but for somebody else.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
    radius: {domain: radius.other.example}
devices:
  - android: "15"
    networks:
      - {ssid: eduroam, security: enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3, domain: uni.example}
steps:
  - {expect: output, command: logcat -d, matches: Domain suffix mismatch}
  - {expect: disconnected, for: 1m}
