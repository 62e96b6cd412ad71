<?xml version='1.0' encoding='utf-8' standalone='yes' ?>
<WifiConfigStoreData>
<int name="Version" value="3" />
<NetworkList>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Home&quot;</string>
<string name="PreSharedKey">&quot;fish &amp; chips&quot;</string>
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="2" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
<SecurityParams>
<int name="SecurityType" value="4" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="true" />
<boolean name="IsAddedByAutoUpgrade" value="true" />
</SecurityParams>
</SecurityParamsList>
<boolean name="MeteredHint" value="true" />
<int name="MeteredOverride" value="0" />
<int name="CreatorUid" value="1000" />
<string name="RandomizedMacAddress">06:11:22:33:44:55</string>
<int name="MacRandomizationSetting" value="1" />
<!-- a maker's own -->
<int name="MakersOwn" value="7" />
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_ENABLED</string>
<string name="DisableReason">NETWORK_SELECTION_ENABLE</string>
<string name="ConnectChoice">&quot;Campus&quot;WPA_EAP</string>
<int name="ConnectChoiceRssi" value="-60" />
<boolean name="HasEverConnected" value="true" />
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">STATIC</string>
<string name="LinkAddress">10.1.0.9</string>
<int name="LinkPrefixLength" value="16" />
<string name="GatewayAddress">10.1.0.1</string>
<string-array name="DNSServers" num="2">
<item value="10.1.0.1" />
<item value="10.1.0.2" />
</string-array>
<string name="ProxySettings">STATIC</string>
<string name="ProxyHost">proxy.example</string>
<int name="ProxyPort" value="3128" />
<string name="ProxyExclusionList"></string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Campus&quot;</string>
<null name="PreSharedKey" />
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="3" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
<SecurityParams>
<int name="SecurityType" value="9" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="true" />
</SecurityParams>
</SecurityParamsList>
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_ENABLED</string>
<string name="DisableReason">NETWORK_SELECTION_ENABLE</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
<WifiEnterpriseConfiguration>
<string name="Identity">ana</string>
<string name="Password">tr0ub4dor</string>
<int name="EapMethod" value="0" />
</WifiEnterpriseConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Vault&quot;</string>
<PreSharedKey>
<byte-array name="EncryptedData" num="3">0a0b0c</byte-array>
<byte-array name="IV" num="2">0102</byte-array>
</PreSharedKey>
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="4" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
</SecurityParamsList>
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
<string name="SSID">&quot;Wapi&quot;</string>
<string name="PreSharedKey">&quot;12345678&quot;</string>
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="7" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
</SecurityParamsList>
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
<string name="SSID">&quot;bell&#7;&quot;</string>
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="0" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
<SecurityParams>
<int name="SecurityType" value="6" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="true" />
</SecurityParams>
</SecurityParamsList>
<int name="MacRandomizationSetting" value="2" />
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_PERMANENTLY_DISABLED</string>
<string name="DisableReason">NETWORK_SELECTION_DISABLED_BY_WRONG_PASSWORD</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">c0ffee</string>
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="6" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
</SecurityParamsList>
</WifiConfiguration>
<NetworkStatus>
<string name="SelectionStatus">NETWORK_SELECTION_TEMPORARY_DISABLED</string>
<string name="DisableReason">NETWORK_SELECTION_DISABLED_DHCP_FAILURE</string>
</NetworkStatus>
<IpConfiguration>
<string name="IpAssignment">DHCP</string>
<string name="ProxySettings">NONE</string>
</IpConfiguration>
</Network>
<Network>
<WifiConfiguration>
<string name="SSID">&quot;Future&quot;</string>
<SecurityParamsList>
<SecurityParams>
<int name="SecurityType" value="20" />
<boolean name="IsEnabled" value="true" />
<boolean name="SaeIsH2eOnlyMode" value="false" />
<boolean name="IsAddedByAutoUpgrade" value="false" />
</SecurityParams>
</SecurityParamsList>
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
<PasspointConfigData>
<long name="ProviderIndex" value="4" />
</PasspointConfigData>
</WifiConfigStoreData>
