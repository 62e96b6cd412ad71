<?xml version='1.0' encoding='utf-8' standalone='yes' ?>
<WifiConfigStoreData>
<int name="Version" value="2" />
<Integrity>
<byte-array name="EncryptedData" num="3">0a0b0c</byte-array>
<byte-array name="IV" num="2">0102</byte-array>
</Integrity>
<NetworkList>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Old&quot;</string>
<string name="PreSharedKey">&quot;password1&quot;</string>
<null name="WEPKeys" />
<byte-array name="AllowedKeyMgmt" num="1">42</byte-array>
<int name="CreatorUid" value="-1" />
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_PERMANENTLY_DISABLED</string>
<string name="DisableReason">NETWORK_SELECTION_DISABLED_DUE_TO_USER_SWITCH</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Old&quot;</string>
<string name="PreSharedKey">&quot;another&quot;</string>
<byte-array name="AllowedKeyMgmt" num="2">0001</byte-array>
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_ENABLED</string>
<string name="DisableReason">NETWORK_SELECTION_ENABLE</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Printer&quot;</string>
<null name="PreSharedKey" />
<string-array name="WEPKeys" num="4">
<item value="" />
<item value="&quot;abcde&quot;" />
<item value="" />
<item value="" />
</string-array>
<int name="WEPTxKeyIndex" value="1" />
<byte-array name="AllowedKeyMgmt" num="1">01</byte-array>
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_ENABLED</string>
<string name="DisableReason">NETWORK_SELECTION_ENABLE</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Cafe&quot;</string>
<byte-array name="AllowedKeyMgmt" num="1">01</byte-array>
<int name="MacRandomizationSetting" value="1" />
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_ENABLED</string>
<string name="DisableReason">NETWORK_SELECTION_ENABLE</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Work&quot;</string>
<byte-array name="AllowedKeyMgmt" num="1">0c</byte-array>
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_ENABLED</string>
<string name="DisableReason">NETWORK_SELECTION_ENABLE</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
</NetworkList>
<MacAddressMap>
<map name="MacMapEntry">
<string name="&quot;Cafe&quot;NONE">da:a1:19:00:00:01</string>
</map>
</MacAddressMap>
</WifiConfigStoreData>
