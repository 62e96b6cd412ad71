// Package configstore keeps saved networks, suggestions, approvals and the hotspot's settings in Android's files.
//
// It models WifiConfigStore.java, XmlUtil.java, NetworkListStoreData.java, NetworkSuggestionStoreData.java,
// NetworkRequestStoreData.java, SoftApStoreData.java, WifiKeyStore.java and the defaults of WifiApConfigStore.java in
// packages/modules/Wifi. It reads the stores of Android 8 to 15.
//
// It departs from them to lose nothing:
//   - Only the values that have changed are written anew. All others stay, whether or not they mean anything here,
//     and so do the file's version and the order of its networks, which Android sorts.
//   - A network that cannot be joined is kept. Android drops one that it finds invalid.
//   - A damaged file is reported by line and never replaced.
//   - A change to a large store goes to a journal first. Android would keep it in memory for ten seconds.
//   - Nothing is encrypted, and what a real phone encrypted cannot be read.
//   - The keystore is a folder of PEM files, and an alias follows from the certificate, not from the network's name.
//   - Migration tries an enterprise network again for as long as it lacks a file, or has a setting that is refused.
//
// The journal, the section Migration, the values PreSharedKeyBytes, PassphraseBytes and SSIDBytes for what is not
// text, and the files that stand for the keystore are ours. So is SuggestorRefused, which Android keeps as an app op.
package configstore
