# A home with two routers. Drag the phone to the garden, and it roams.
version: 1
access_points:
  - name: home
    ssid: HomeNet
    security: wpa2
    passphrase: correct-horse
    channel: 6
    position: [5, 0]   # in metres
  - name: garden
    ssid: HomeNet
    security: wpa2
    passphrase: correct-horse
    channel: 11
    position: [65, 0]
  - name: office
    ssid: Office
    security: wpa3
    passphrase: battery-staple
    channel: 36
    position: [-12, 10]
  - name: cafe
    ssid: CoffeeShop
    channel: 1
    uplink: portal     # it wants you to sign in
    position: [28, -10]
devices:
  - name: phone
    position: [-4, -5]
    networks:
      - {ssid: HomeNet, security: wpa2, passphrase: correct-horse}
