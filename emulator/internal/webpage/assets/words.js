// How the map puts a world's facts into words.

const SECURITY_NAMES = {
  open: "Open",
  owe: "Enhanced Open",
  wep: "WEP",
  wpa: "WPA",
  wpa2: "WPA2",
  wpa3: "WPA3",
  "wpa2-wpa3": "WPA2/WPA3",
  enterprise: "WPA2-Enterprise",
  "wpa3-enterprise": "WPA3-Enterprise",
  "wpa2-wpa3-enterprise": "WPA2/WPA3-Enterprise",
};

const UPLINK_NAMES = { online: "Online", portal: "Portal", offline: "Offline", "no-dns": "No DNS" };

const securityName = (security) => SECURITY_NAMES[security] ?? security;
const isEnterprise = (security) => security.includes("enterprise");
const needsSecret = (security) => security !== "open" && security !== "owe";

const dBm = (signal) => `${signal} dBm`.replace("-", "−");
const dotted = (...facts) => facts.filter(Boolean).join(" · ");
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function quality(signal) {
  if (signal >= -70) return "good";
  return signal >= -82 ? "weak" : "bad";
}

// deviceCaption says in a few words what a device is doing.
function deviceCaption(device) {
  if (device.kind === "router") return routerCaption(device);
  const station = device.kind === "phone" ? phoneCaption(device) : radioCaption(device);
  if (!device.hotspot) return station;
  return device.ssid ? `${station}, hotspot ${wholeName(device.hotspot)}` : `hotspot ${wholeName(device.hotspot)}`;
}

function routerCaption({ ssid, on, awaitsChannel, hidden, uplink, width }) {
  const notes = [];
  if (!on) notes.push(awaitsChannel ? "radar check" : "off");
  if (hidden) notes.push("hidden");
  if (width > 20) notes.push(`${width} MHz`);
  if (uplink !== "online") notes.push(uplink);
  return notes.length ? `${wholeName(ssid)} (${notes.join(", ")})` : wholeName(ssid);
}

function phoneCaption({ phase, ssid, internet }) {
  const plain = { off: "Wi-Fi off", idle: "not connected", linked: "obtaining an address", roaming: "roaming" };
  const doubt = { portal: " (sign in)", none: " (no internet)" };
  return plain[phase] ?? `on ${wholeName(ssid)}${doubt[internet] ?? ""}`;
}

function radioCaption({ ssid, mode, on }) {
  if (ssid) return `on ${wholeName(ssid)}`;
  if (!mode) return "no interface";
  if (!on) return "down";
  return mode === "managed" ? "not connected" : mode;
}

// nextStep leads a newcomer from a phone that knows no network to one that has joined. Looking must change nothing, so
// the page cannot scan as it opens, which Settings does.
function nextStep(device, { networks }) {
  const isNew = device?.kind === "phone" && device.phase === "idle" && networks.saved.length === 0;
  if (!isNew) return "Drag a device to move it, or use the arrow keys. Drag the ground to pan.";
  if (networks.found.length === 0) return `Start with Scan: ${device.name} knows only the networks that it has heard.`;
  return "Now press Join beside a network. If it asks for a passphrase, the form can fill that in.";
}

// census counts devices, as in "3 phones, 1 radio".
function census(devices) {
  const kinds = Map.groupBy(devices, (device) => device.kind);
  return [...kinds].map(([kind, some]) => plural(some.length, kind)).join(", ");
}
