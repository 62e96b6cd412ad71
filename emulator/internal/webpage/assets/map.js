// The icons are outlines around the origin.
const DEVICE_ICONS = {
  phone: "M-5-10h10a2 2 0 0 1 2 2v16a2 2 0 0 1-2 2h-10a2 2 0 0 1-2-2v-16a2 2 0 0 1 2-2zM-2 6.5h4",
  radio: "M-9 2h18v8h-18zM-5 6h.1M4 2v-8M1-10a4.5 4.5 0 0 0 0 7M7-10a4.5 4.5 0 0 1 0 7",
  router: "M-10-3a14 14 0 0 1 20 0M-6 1.5a8.5 8.5 0 0 1 12 0M-1 6a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
};

// With more marks than TAB_STOPS, Tab stops only at the selected one. The list of devices reaches the others.
const TAB_STOPS = 12;

// With more marks than LABELLED_PILES, a pile's count is label enough.
const LABELLED_PILES = 6;

// WorldMap draws the devices where they stand.
class WorldMap {
  svg = $("map");
  camera = new Camera();
  #ground = el("svg:g");
  #top = el("svg:g");
  #devices = new Map();
  #marks = [];
  #selected = "";
  #dragged = "";

  constructor({ onSelect, onMove, onPile }) {
    Object.assign(this, { onSelect, onMove, onPile });
    this.svg.append(this.#ground, this.#top);
    new Gestures(this);
    new ResizeObserver(() => this.draw()).observe(this.svg);
    $("zoom-in").addEventListener("click", () => this.zoom(ZOOM_STEP));
    $("zoom-out").addEventListener("click", () => this.zoom(1 / ZOOM_STEP));
    $("zoom-fit").addEventListener("click", () => this.fit());
    $("out-of-sight").addEventListener("click", () => this.fit());
  }

  // show draws a new state of the world. The view widens for a new device that would be out of sight.
  show(devices, selected) {
    const { camera } = this;
    const isFirst = this.#devices.size === 0;
    const added = [...devices.values()].filter(({ name }) => !this.#devices.has(name));
    this.#devices = devices;
    this.#selected = selected;
    if (isFirst || added.some((device) => !camera.sees(camera.toSpot(device), 3 * EDGE))) this.fit();
    else this.draw();
  }

  fit() {
    this.camera.fit([...this.#devices.values()]);
    this.draw();
  }

  // zoom closes in on the selected device if that is in sight, and else on the middle.
  zoom(factor) {
    const { camera } = this;
    const selected = this.#devices.get(this.#selected);
    const spot = selected && camera.toSpot(selected);
    camera.zoom(factor, spot && camera.sees(spot) ? spot : camera.toSpot(camera.centre));
    this.draw();
  }

  // find brings a device into sight, and gives it the focus.
  find(name) {
    const device = this.#devices.get(name);
    if (!device) return;
    this.draw(); // the map's size may just have changed
    this.camera.find(device);
    this.draw();
    this.#top.querySelector(".selected")?.focus({ preventScroll: true });
  }

  markOf(target) {
    const key = target.closest(".node")?.dataset.key;
    return this.#marks.find((mark) => mark.key === key);
  }

  open({ devices }) {
    if (devices.length > 1) this.onPile(devices.map(({ name }) => name));
    else this.onSelect(devices[0].name);
  }

  // drag stops a device at the map's edge. To take it further, one zooms out.
  drag(name, spot) {
    this.#dragged = name;
    this.onMove(name, this.camera.toPlace(this.camera.inside(spot)));
  }

  drop() {
    if (!this.#dragged) return;
    this.#dragged = "";
    this.draw();
  }

  // nudge moves a device by some pixels. At the edge, the view goes along.
  nudge(name, dx, dy) {
    const { camera } = this;
    const { x, y } = camera.toSpot(this.#devices.get(name));
    const place = camera.toPlace({ x: x + dx, y: y + dy });
    if (name !== this.#selected) this.onSelect(name);
    camera.follow(place);
    this.onMove(name, place);
  }

  draw() {
    const { camera } = this;
    const { width, height } = this.svg.getBoundingClientRect();
    if (!width || !height) return;
    const devices = [...this.#devices.values()];
    const isResized = width !== camera.width || height !== camera.height;
    Object.assign(camera, { width, height });
    if (isResized && camera.isFitted) camera.fit(devices);

    this.#marks = arrangeMarks(devices, camera, this.#selected, this.#dragged);
    const space = new LabelSpace(this.#marks);
    const labels = new Map(this.#byRank().map((mark) => [mark, this.#labels(mark, space)]));
    const selected = this.#devices.get(this.#selected);
    const links = this.#links(space);
    const contours = drawContours(this.#devices.get(selected?.via) ?? selected, camera, space);
    setText(this.#ground, drawGrid(camera), contours, this.#marks.map(drawTether), links);
    // The order is the same whatever is dragged: a node that moved in the document would lose the finger on it.
    const inOrder = this.#marks.toSorted((a, b) => a.devices[0].index - b.devices[0].index);
    update(this.#top, inOrder.map((mark) => this.#node(mark, labels.get(mark))));
    this.#countUnseen();
  }

  #countUnseen() {
    const unseen = this.#devices.size - this.#marks.reduce((sum, mark) => sum + mark.devices.length, 0);
    $("out-of-sight").hidden = unseen === 0;
    update($("out-of-sight"), [el("span", {}, `${plural(unseen, "device")} out of sight: show all`)]);
  }

  #isSelected({ devices }) {
    return devices.length === 1 && devices[0].name === this.#selected;
  }

  // byRank returns the marks in the order in which they get room for labels. The routers are first already.
  #byRank() {
    return this.#marks.toSorted((a, b) => this.#isSelected(b) - this.#isSelected(a));
  }

  // links draws one line for each pair of marks.
  #links(space) {
    const spots = new Map(this.#marks.flatMap(({ devices, spot }) => devices.map(({ name }) => [name, spot])));
    const spotOf = (device) => spots.get(device.name) ?? this.camera.toSpot(device);
    const lines = [];
    const levels = [];
    for (const mark of this.#byRank()) {
      const byRouter = Map.groupBy(mark.devices, ({ via }) => this.#devices.get(via));
      byRouter.delete(undefined);
      for (const [router, [station]] of byRouter) {
        lines.push(drawLink(station, mark.spot, spotOf(router)));
        if (this.#isSelected(mark) || (mark.devices.length === 1 && this.#marks.length <= FEW_DEVICES)) {
          levels.push(drawLevel(station, mark.spot, spotOf(router), space));
        }
      }
    }
    this.svg.classList.toggle("crowded", lines.length > FEW_DEVICES);
    return [lines, levels];
  }

  #labels(mark, space) {
    if (mark.devices.length > 1 && this.#marks.length > LABELLED_PILES) return [];
    return drawLabels(mark, space, this.camera, this.#isSelected(mark));
  }

  #node(mark, labels) {
    const [device] = mark.devices;
    const isSelected = this.#isSelected(mark);
    const props = {
      "data-key": mark.key,
      role: "button",
      tabindex: isSelected || this.#marks.length <= TAB_STOPS ? 0 : -1,
      transform: `translate(${mark.spot.x} ${mark.spot.y})`,
    };
    if (mark.devices.length > 1) {
      const about = `A pile of ${census(mark.devices)}`;
      return el("svg:g", { ...props, class: `node pile ${device.kind}`, "aria-label": about },
        el("svg:title", {}, about),
        el("svg:circle", { class: "under", r: 18, cx: 3, cy: 3 }),
        el("svg:circle", { r: 18 }),
        el("svg:text", { class: "count", y: 4.5 }, String(mark.devices.length)),
        labels);
    }
    const about = `${device.kind} ${device.name}: ${deviceCaption(device)}`;
    const kinds = classes("node", device.kind, !device.on && !device.hotspot && "off", isSelected && "selected");
    return el("svg:g", { ...props, class: kinds, "data-name": device.name, "aria-label": about },
      el("svg:title", {}, about),
      el("svg:circle", { r: 18 }),
      el("svg:path", { d: DEVICE_ICONS[device.kind] }),
      labels);
  }
}
