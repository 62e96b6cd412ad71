# A server that the phone's CA did not sign, as an evil twin would have. The password is never sent.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
    radius: {certificate: self-signed}
devices:
  - android: "15"
    networks:
      - {ssid: eduroam, security: enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3}
steps:
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-EAP-TLS-CERT-ERROR reason=1 }
  - {expect: disconnected, for: 1m}
