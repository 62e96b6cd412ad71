# A hotspot passes on what its phone has: first the internet, and then the lack of it.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - name: phone
    android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
  - name: guest
    android: "15"
    position: [2, 0]
    networks: [{ssid: Share, security: wpa2, passphrase: share-with-me}]
steps:
  - expect: internet
  - shell: cmd wifi start-softap Share wpa2 share-with-me
  - {expect: internet, device: guest, within: 1m}
  - {shell: curl -f https://example.com/, device: guest}
  - {uplink: home, state: offline}
  - {expect: internet, state: none, device: guest, within: 1m}
