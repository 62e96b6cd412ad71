// CHART_SECONDS is how far back the chart of the signal goes.
const CHART_SECONDS = 30;

// update makes box hold nodes, changing only what differs. A button that was
// replaced between press and release would lose its click. So a button has no
// listener of its own: what it does is in its attributes.
function update(box, nodes) {
  while (box.childNodes.length > nodes.length) box.lastChild.remove();
  nodes.forEach((node, i) => {
    const old = box.childNodes[i];
    if (!old) box.append(node);
    else if (old.cloneNode().isEqualNode(node.cloneNode())) update(old, [...node.childNodes]);
    else old.replaceWith(node);
  });
}

// Panel shows the selected device with what can be done to it, and what has been done.
class Panel {
  constructor(act) {
    this.samples = [];
    $("device").addEventListener("click", ({ target }) => target.dataset.request && act(JSON.parse(target.dataset.request)));
  }

  show(scene, devices) {
    const device = devices.get(scene.selected);
    const button = (label, request, props) => el("button", { ...props, "data-request": JSON.stringify({ device: device.name, ...request }) }, label);
    update($("device"), !device ? [el("p", { class: "hint" }, "Click a phone or a router.")] : [
      ...this[device.kind](device, scene, devices, button),
      ...(device.kind === "radio" ? [] : [
        el("h2", {}, "Kill a process"),
        el("div", { class: "buttons small" }, (scene.daemons ?? []).map((name) => button(name, { verb: "kill", target: name }))),
      ]),
    ]);
    this.showActions(scene);
  }

  phone(phone, scene, devices, button) {
    const { on, via, signal } = phone;
    const network = ({ router, signal: level }) => {
      const { ssid, security } = devices.get(router);
      return el("li", {}, el("span", { class: "ssid" }, ssid), el("span", { class: "hint" }, security), el("span", { class: quality(level) }, dBm(level)),
        ssid === phone.ssid ? button("Leave", { verb: "disconnect" }) : button("Join", { verb: "join", target: router }, { disabled: !on }));
    };
    const canRoam = !via || (scene.routers ?? []).filter(({ ssid }) => ssid === phone.ssid).length > 1 || devices.get(via)?.kind !== "router";
    return [
      el("h3", {}, phone.name, el("span", { class: "hint" }, [`Android ${phone.android}`, phone.state].filter(Boolean).join(" · "))),
      el("p", { id: "connection" }, via ? [el("b", {}, phone.ssid), ` through ${via} · `, el("b", { class: quality(signal) }, dBm(signal)), phone.ip ? ` · ${phone.ip}` : null,
        phone.hotspot ? ` · hotspot ${phone.hotspot}` : null, phone.internet ? ` · internet: ${phone.internet}` : null] : caption(phone)),
      this.chart(phone),
      el("div", { class: "buttons" }, button(on ? "Switch Wi-Fi off" : "Switch Wi-Fi on", { verb: "wifi", on: !on }), button("Scan", { verb: "scan" }, { disabled: !on }),
        !canRoam && button("Add a router to roam to", { verb: "extend", device: via })),
      el("h2", {}, "Networks in range"),
      el("ul", { id: "networks", class: "small" }, scene.inRange?.map(network) ?? el("li", { class: "hint" }, "None")),
    ];
  }

  // A radio is its programs' to drive, so there is nothing to join or to switch.
  radio(radio, scene, devices, button) {
    const { via, signal, hotspot } = radio;
    const network = ({ router, signal: level }) => {
      const { ssid, security } = devices.get(router);
      return el("li", {}, el("span", { class: "ssid" }, ssid), el("span", { class: "hint" }, security), el("span", { class: quality(level) }, dBm(level)));
    };
    return [
      el("h3", {}, radio.name, el("span", { class: "hint" }, [radio.id, radio.mode, radio.frequency && `${radio.frequency} MHz`].filter(Boolean).join(" · "))),
      el("p", { id: "connection" }, via ? [el("b", {}, radio.ssid), ` through ${via} · `, el("b", { class: quality(signal) }, dBm(signal))] : caption(radio),
        hotspot ? ` · ${plural(radio.stations, "station")}` : null),
      this.chart(radio),
      el("div", { class: "buttons" }, devices.get(via)?.kind === "router" && button("Add a router to roam to", { verb: "extend", device: via })),
      el("h2", {}, "Networks in range"),
      el("ul", { id: "networks", class: "small" }, scene.inRange?.map(network) ?? el("li", { class: "hint" }, "None")),
    ];
  }

  router(router, scene, devices, button) {
    return [
      el("h3", {}, router.name, el("span", { class: "hint" }, router.on ? `router · ${plural(router.stations, "station")}` : "router · off")),
      el("p", {}, el("b", {}, router.ssid), ` · ${router.security} · ${router.frequency} MHz`,
        router.width > 20 && `, ${router.width} MHz wide`, router.hidden && " · hidden",
        router.uplink !== "online" && ` · uplink: ${router.uplink}`, el("br"), router.bssid),
      el("div", { class: "buttons" }, button(router.on ? "Switch off" : "Switch on", { verb: "power", on: !router.on }), button("Add a router to this network", { verb: "extend" })),
    ];
  }

  // chart plots the signal from −30 to −94 dBm. The line breaks where the phone changed routers.
  chart({ name, via, signal }) {
    const now = performance.now() / 1000, width = 340, height = 48;
    this.samples = [...this.samples.filter((sample) => sample.name === name && now - sample.time < CHART_SECONDS), { name, via, signal, time: now }];
    const y = (level) => Math.max(1, ((-30 - level) / 64) * height);
    const x = (time) => (width - 6) * (1 - (now - time) / CHART_SECONDS);
    const d = this.samples.map((sample, i) => (sample.via ? `${this.samples[i - 1]?.via === sample.via ? "L" : "M"}${x(sample.time)} ${y(sample.signal)}` : "")).join("");
    return el("svg:svg", { id: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The signal over time" },
      el("svg:path", { class: "limit", d: `M0 ${y(-70)}H${width}` }), el("svg:text", { x: 4, y: y(-70) + 12 }, dBm(-70)),
      el("svg:text", { x: 4, y: 11 }, `signal, last ${CHART_SECONDS} s`), el("svg:path", { class: "curve", d }),
      via ? el("svg:circle", { cx: x(now), cy: y(signal), r: 3 }) : null);
  }

  showActions(scene) {
    const item = (title, outcome, id) => el("li", {}, el("div", {}, title, outcome), el("a", { href: linkTo({ trace: id }) }, "Open trace"));
    update($("actions"), [
      ...(scene.actions ?? []).toReversed().map(({ id, title, outcome, pending, failed }) =>
        item(title, el("small", { class: failed ? "bad" : "hint" }, pending && !outcome ? "under way…" : outcome), id)),
      item("Everything recorded", el("small", { class: "hint" }, scene.radios ? "with all that the command did" : "with what wpa_cli and the shell did"), "all"),
    ]);
  }
}
