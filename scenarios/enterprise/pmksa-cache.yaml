# Both sides keep the master key, so a phone that comes back needs no EAP, and no RADIUS server.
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
  - expect: connected
  - fault: radius
  - shell: cmd wifi set-wifi-enabled disabled
  - expect: disconnected
  - shell: cmd wifi set-wifi-enabled enabled
  - expect: connected
