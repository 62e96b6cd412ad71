# The phones of the stored device folder, and a router for each network that they have saved.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
  - {name: office, ssid: Office, security: wpa3, passphrase: battery-staple, channel: 36}
  - {name: mixed, ssid: Mixed, security: wpa2-wpa3, passphrase: either-way}
  - {name: coffeeshop, ssid: CoffeeShop}
  - {name: library, ssid: Library, security: owe}
  - {name: attic, ssid: Attic, security: wpa2, passphrase: hidden-treasure, hidden: true}
  - {name: retired, ssid: Retired, security: wpa2, passphrase: not-any-more}
  - {name: pinned, ssid: Pinned, bssid: 02:cc:00:00:00:01}
  - {name: quotes, ssid: "Café \"2\" #1 ", security: wpa2, passphrase: "a \"quote\" #hash"}
  - {name: bytes, ssid_hex: 00ff0a7d, security: wpa3, passphrase: "x\\ \"é\" #"}
  - {name: awkward, ssid: Awkward, security: wpa2, passphrase: "one \" then #hash"}
  - {name: long, ssid: "0123456789abcdef0123456789abcdef", security: wpa2, passphrase: "00123456"}
devices:
  - name: phone
  - {name: tablet, android: "13"}
