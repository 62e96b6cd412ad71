// Panel shows the selected device with what can be done to it, and what has been done.
// A phone's part is its Wi-Fi settings.
class Panel {
  #chart = new SignalChart();
  #name = "";
  #world = "";

  // onAct takes a request for the world, and onAsk what a JoinForm opens with.
  constructor({ onAct, onAsk }) {
    onOrder($("device"), ({ act, ask }) => (act ? onAct(act) : onAsk(ask)));
  }

  show(scene, devices) {
    if (scene.world !== this.#world) this.#chart = new SignalChart();
    this.#world = scene.world;
    const device = devices.get(scene.selected);
    const parts = device ? this[device.kind](device, scene, devices) : el("p", { class: "hint" }, "Pick a device.");
    update($("device"), [parts]);
    update($("actions"), drawHistory(scene));
    if (scene.selected === this.#name) return;
    this.#name = scene.selected;
    $("device").scrollTop = 0;
    $("side").scrollTop = 0;
  }

  phone(phone, scene, devices) {
    const { name, on, phase } = phone;
    const isScanning = scene.actions?.some((a) => a.pending && a.verb === "scan" && a.device === name);
    const isEmpty = scene.networks.found.length === 0;
    return [
      drawHeading(name, `Android ${phone.android}`, phone.state),
      drawConnection(phone, scene),
      phase === "joined" && drawInternet(phone, devices.get(phone.via)),
      this.#chart.draw(phone),
      drawButtons("switches",
        actButton(phone, on ? "Switch Wi-Fi off" : "Switch Wi-Fi on", { verb: "wifi", on: !on }),
        extendButton(phone, scene, devices)),
      el("div", { class: "heading", "data-key": "found" },
        el("h2", {}, "Networks"),
        on && actButton(phone, isScanning ? "Scanning…" : "Scan", { verb: "scan" }, { class: isEmpty && "primary" }),
        on && orderButton("add", "Add network", { ask: { device: name } })),
      drawFound(phone, scene.networks),
      el("h2", {}, "Saved networks"),
      drawSaved(phone, scene.networks),
      drawDaemons(phone, scene),
    ];
  }

  // A radio is its programs' to drive, so there is nothing to join or to switch.
  radio(radio, scene, devices) {
    return [
      drawHeading(radio.name, radio.id, radio.mode, radio.frequency && `${radio.frequency} MHz`),
      drawConnection(radio, scene),
      this.#chart.draw(radio),
      drawButtons("switches", extendButton(radio, scene, devices)),
      el("h2", {}, "Networks that its scans have found"),
      drawFound(radio, scene.networks),
    ];
  }

  router(router, scene) {
    const { on, awaitsChannel, stations, ssid, security, hidden, band, channel, frequency, width } = router;
    const isPowered = on || awaitsChannel;
    const uplinks = Object.entries(UPLINK_NAMES).map(([uplink, label]) =>
      orderButton(uplink, label, { act: { verb: "uplink", device: router.name, uplink } },
        { "aria-pressed": String(uplink === router.uplink) }));
    const idle = awaitsChannel ? "listening for radar" : "off";
    return [
      drawHeading(router.name, "router", on ? plural(stations, "station") : idle),
      el("p", { id: "about-router" },
        el("b", {}, wholeName(ssid)), ` · ${dotted(securityName(security), hidden && "hidden")}`, el("br"),
        dotted(band, `channel ${channel} (${frequency} MHz)`, `${width} MHz wide`), el("br"),
        el("span", { class: "hint" }, router.bssid)),
      drawButtons("switches",
        actButton(router, isPowered ? "Switch off" : "Switch on", { verb: "power", on: !isPowered }),
        actButton(router, "Add a router to this network", { verb: "extend" })),
      el("h2", { id: "uplink-title" }, "Uplink"),
      el("div", { id: "uplink", class: "buttons", role: "group", "aria-labelledby": "uplink-title" }, uplinks),
      drawDaemons(router, scene),
    ];
  }
}

function actButton(device, label, request, props) {
  const key = dotted(request.verb, request.target);
  return orderButton(key, label, { act: { device: device.name, ...request } }, props);
}

function drawButtons(key, ...buttons) {
  return el("div", { class: "buttons", "data-key": key }, buttons);
}

function drawHeading(name, ...facts) {
  return el("h3", {}, el("span", {}, name), el("span", { class: "hint" }, dotted(...facts)));
}

function drawConnection(device, scene) {
  const { latest } = scene;
  return [
    el("p", { id: "connection", "data-key": "connection" }, describeConnection(device, scene)),
    latest && el("p", { id: "latest", "data-key": "latest", class: "hint" }, "Last: ", drawNews(latest, scene)),
  ];
}

function describeConnection(device, scene) {
  const { ssid, via, signal, ip, hotspot, phase, kind } = device;
  const channel = scene.tuning && `${scene.tuning.band}, ${scene.tuning.width} MHz wide`;
  if (!ssid) {
    const joining = phase === "idle" && scene.networks.saved.find(isInUse);
    if (joining) return ["Joining ", el("b", {}, wholeName(joining.ssid)), "…"];
    if (!hotspot || kind !== "radio") return deviceCaption(device);
    return dotted(deviceCaption(device), plural(device.stations, "station"), channel);
  }
  const rest = dotted(ip, hotspot && `hotspot ${wholeName(hotspot)}`, channel);
  const through = via
    ? [` through ${via} · `, el("b", { class: `level ${quality(signal)}` }, dBm(signal))]
    : `. Its access point has gone, and the ${kind} has yet to notice.`;
  return [
    phase === "linked" ? "Obtaining an address on " : "Joined ",
    el("b", {}, wholeName(ssid)),
    through,
    rest ? [el("br"), rest] : null,
  ];
}

// drawInternet gives the phone's verdict, which it may have reached before the uplink changed.
function drawInternet(phone, router) {
  const verdicts = {
    validated: ["good", "Internet: validated"],
    portal: ["weak", "Internet: sign in first"],
    none: ["bad", "Internet: none found"],
  };
  const [kind, verdict] = verdicts[phone.internet] ?? ["hint", `Android ${phone.android} does not check the internet`];
  const mustSignIn = phone.internet === "portal";
  const maySignIn = router?.uplink === "portal" && !phone.internet;
  return el("div", { id: "internet", "data-key": "internet", class: "heading" },
    el("span", { class: kind }, verdict),
    (mustSignIn || maySignIn) && actButton(phone, "Sign in", { verb: "sign-in" }, { class: mustSignIn && "primary" }),
    actButton(phone, "Try it", { verb: "browse" }, { title: "Fetch a page, as an app would" }));
}

// extendButton is offered while a station's network has only one router.
function extendButton({ via, ssid }, scene, devices) {
  const router = devices.get(via);
  if (router?.kind !== "router" || scene.routers.filter((other) => other.ssid === ssid).length > 1) return null;
  return actButton(router, "Add a router to roam to", { verb: "extend" });
}

function drawDaemons(device, { daemons }) {
  const buttons = (daemons ?? []).map((target) => actButton(device, target, { verb: "kill", target }));
  return buttons.length > 0 && [
    el("h2", {}, "Kill a process"),
    el("div", { id: "daemons", "data-key": "daemons", class: "buttons small" }, buttons),
  ];
}

// drawNews links to the step where it happened, in the trace of that step's own causes.
function drawNews({ id, text, step }, { world }) {
  const href = linkTo({ trace: `event-${id}`, run: world, step });
  return [`${text}. `, el("a", { href, "data-key": id }, "See how")];
}

function drawHistory({ actions, radios, world }) {
  const item = (id, title, outcome, kind) =>
    el("li", { "data-key": id },
      el("div", {}, title, el("small", { class: kind }, outcome)),
      el("a", { href: linkTo({ trace: id, run: world }) }, "Open trace"));
  const items = (actions ?? []).toReversed().map(({ id, title, outcome, pending, failed }) =>
    item(id, title, pending && !outcome ? "under way…" : outcome, failed ? "bad" : "hint"));
  const others = radios ? "with all that the command did" : "with what wpa_cli and the shell did";
  return [...items, item("all", "Everything recorded", others, "hint")];
}
