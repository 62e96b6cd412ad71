// The lists of a phone's Wi-Fi settings. They show what the phone knows, which may be less than the map does.

const networkKey = ({ ssidHex, security }) => `${ssidHex} ${security}`;
const isInUse = (saved) => Boolean(saved?.joining || saved?.linked);

// drawFound lists a phone's or a radio's scan results. The network that it is on comes first.
function drawFound(device, networks) {
  const savedOf = (network) => savedFor(device, networks, network);
  const rank = (network) => (isInUse(savedOf(network)) ? 0 : 1);
  const found = device.on ? networks.found.toSorted((a, b) => rank(a) - rank(b)) : [];
  const rows = found.map((network) => drawFoundRow(device, network, savedOf(network)));
  return [
    el("ul", { id: "networks", "data-key": "networks", class: "networks" }, rows),
    el("p", { id: "networks-note", "data-key": "note", class: "hint" }, aboutScan(device, networks)),
  ];
}

// savedFor returns what a phone knows of a network that it has found, or undefined.
function savedFor(device, { saved }, { ssid, ssidHex, savedAs }) {
  // An app's suggestion or request is joined without being saved.
  if (device.kind === "phone" && device.ssid === ssid && !saved.some(isInUse)) return { linked: true };
  return saved.find((network) => network.ssidHex === ssidHex && network.security === savedAs);
}

function aboutScan({ kind, on, hotspot }, { unknown, found, nameless, age }) {
  if (unknown) return "The phone's Wi-Fi service is not running, or cannot be looked at.";
  if (!on && kind === "radio") return "The radio is down.";
  if (!on) return hotspot ? "The radio serves the hotspot, so it does not scan." : "Wi-Fi is off.";
  if (found.length + nameless === 0) {
    const remedy = kind === "radio" ? "Its programs decide when it scans." : "Press Scan to look for networks.";
    return `The ${kind} has not scanned lately, or it heard nothing. ${remedy}`;
  }
  const hidden = nameless > 0 ? `${found.length ? "And " : ""}${plural(nameless, "hidden access point")}. ` : "";
  return `${hidden}Last heard ${age < 120 ? `${age} s` : `${Math.floor(age / 60)} min`} ago.`;
}

function drawFoundRow(device, network, saved) {
  const { ssid, security, signal, bands, width, accessPoints } = network;
  const facts = [securityName(security), bands.join(", "), `${width} MHz`];
  if (accessPoints > 1) facts.push(`${accessPoints} access points`);
  return el("li", { "data-key": networkKey(network) },
    drawBars(signal),
    el("div", {},
      el("span", { class: `level ${quality(signal)}` }, dBm(signal)),
      el("b", { class: "ssid" }, wholeName(ssid)),
      el("small", { class: "hint" }, dotted(...facts)),
      drawStanding(device, saved)),
    device.kind === "phone" && joinButton(device, network, saved));
}

// drawBars has Android's five levels of signal, from −100 to −55 dBm.
function drawBars(signal) {
  const lit = within(0, Math.floor(((signal + 100) * 4) / 45), 4);
  const bars = [1, 2, 3, 4].map((n) =>
    el("svg:rect", { class: n <= lit && "lit", x: 4 * n - 4, y: 16 - 4 * n, width: 3, height: 4 * n }));
  return el("svg:svg", { class: "bars", viewBox: "0 0 16 16", "aria-hidden": "true" }, bars);
}

// drawStanding says how the phone stands with a saved network.
function drawStanding(phone, saved) {
  if (!saved) return null;
  const line = (kind, text) => el("small", { class: `standing ${kind}` }, text);
  if (saved.linked && phone.phase === "joined") return line("good", "Joined");
  if (saved.linked && phone.phase === "linked") return line("weak", "Obtaining an address…");
  if (saved.linked && phone.phase === "roaming") return line("weak", "Roaming…");
  if (saved.failure) return line("bad", `${capitalised(saved.failure)}${isInUse(saved) ? ". Trying again…" : ""}`);
  if (isInUse(saved) && phone.on) return line("weak", "Joining…");
  return line("hint", saved.disabled ? "Saved, and disabled" : "Saved");
}

// joinButton asks for a secret unless the phone has one that is not in doubt.
function joinButton(phone, network, saved) {
  const { ssid, ssidHex, security } = network;
  const button = (label, order) => orderButton("join", label, order, { "aria-label": `${label} ${ssid}` });
  const join = (choice) => button("Join", { act: { verb: "join", device: phone.name, network: choice } });
  if (saved?.linked && phone.phase !== "idle") {
    return button("Leave", { act: { verb: "disconnect", device: phone.name } });
  }
  if (saved && !isSuspect(saved, security)) return join({ ssidHex, security: saved.security, saved: true });
  if (!needsSecret(security)) return join({ ssidHex, security });
  const known = { ssid, ssidHex, security, hidden: saved?.hidden };
  return button("Join", { ask: { device: phone.name, network: known, failure: saved?.failure } });
}

// isSuspect reports whether a failure may be due to what is saved. A wrong WEP key only shows as frames that are lost.
function isSuspect(saved, offered) {
  if (!saved.cause) return false;
  return saved.cause === "credentials" || saved.security === "wep" || saved.security !== offered;
}

function drawSaved(phone, { saved }) {
  // The framework of Android 5.1 has only a copy of the supplicant's list.
  const needsSupplicant = !phone.on && phone.android !== "15";
  let rows = saved.map((network) => drawSavedRow(phone, network));
  if (needsSupplicant) rows = el("li", { class: "hint" }, "wpa_supplicant keeps them, so switch Wi-Fi on to see them.");
  else if (saved.length === 0) rows = el("li", { class: "hint" }, "None.");
  return el("ul", { id: "saved", "data-key": "saved", class: "networks" }, rows);
}

function drawSavedRow(phone, saved) {
  const { ssid, ssidHex, security, hidden } = saved;
  const isRemarkable = isInUse(saved) || saved.disabled || saved.failure !== "";
  const forget = { act: { verb: "forget", device: phone.name, network: { ssidHex, security } } };
  return el("li", { "data-key": networkKey(saved) },
    el("div", {},
      el("b", { class: "ssid" }, wholeName(ssid)),
      el("small", { class: "hint" }, dotted(securityName(security), hidden && "hidden")),
      isRemarkable && drawStanding(phone, saved)),
    phone.on && joinButton(phone, saved, saved),
    orderButton("forget", "Forget", forget, { "aria-label": `Forget ${ssid}` }));
}
