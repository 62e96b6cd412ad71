# WPA3-Enterprise is 802.1X with SHA-256, and with management frames protected.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: wpa3-enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}]
devices:
  - android: "15"
    networks:
      - {ssid: eduroam, security: wpa3-enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3}
steps:
  - {expect: scan, flags: EAP/SHA256}
  - expect: internet
