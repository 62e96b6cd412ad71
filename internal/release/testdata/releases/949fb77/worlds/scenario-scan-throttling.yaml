# Android 13 lets an app in the foreground scan four times in two minutes. run-as makes the shell such an app.
version: 1
access_points:
  - {name: cafe, ssid: CoffeeShop}
devices:
  - {name: phone, android: "13"}
steps:
  - shell: run-as com.example.scanner cmd wifi start-scan
  - wait: 10s
  - shell: run-as com.example.scanner cmd wifi start-scan
  - wait: 10s
  - shell: run-as com.example.scanner cmd wifi start-scan
  - wait: 10s
  - shell: run-as com.example.scanner cmd wifi start-scan
  - wait: 10s
  - {shell: run-as com.example.scanner cmd wifi start-scan, fails: true}
  - {expect: output, matches: throttled}
  # The earlier results stay, and neither another app nor the system is held back.
  - {expect: scan, ssid: CoffeeShop}
  - shell: run-as com.example.other cmd wifi start-scan
  - shell: cmd wifi start-scan
  - wait: 85s
  - shell: run-as com.example.scanner cmd wifi start-scan
