# Three users join one network, each by another EAP method. The RADIUS server's packets are in the capture.
version: 1
access_points:
  - name: campus
    ssid: eduroam
    security: enterprise
    users:
      - {identity: ana@uni.example, password: tr0ub4dor&3}
      - {identity: bo@uni.example, password: correct-horse}
      - {identity: cy@uni.example}
devices:
  - name: peap
    android: "15"
    networks:
      - ssid: eduroam
        security: enterprise
        eap: peap
        identity: ana@uni.example
        anonymous_identity: anonymous@uni.example
        password: tr0ub4dor&3
        domain: uni.example
  - name: ttls
    networks:
      - {ssid: eduroam, security: enterprise, eap: ttls, phase2: pap, identity: bo@uni.example, password: correct-horse}
  - name: tls
    android: "15"
    networks: [{ssid: eduroam, security: enterprise, eap: tls, identity: cy@uni.example}]
steps:
  - {expect: internet, device: peap}
  - {expect: internet, device: ttls}
  - {expect: internet, device: tls}
  - {expect: output, device: peap, command: bugreport, matches: tr0ub4dor, absent: true}
