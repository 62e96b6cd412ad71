// SLOP is how many pixels a click or a tap may wander, and still be no drag.
const SLOP = 5;

// STRIDE is how many pixels an arrow key moves a device.
const STRIDE = 20;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const ZOOM_STEP = 1.6;

// Gestures turns what the mouse, fingers and keys do on a WorldMap into moves of its camera and its devices.
class Gestures {
  // pointers has the spot of each that is down.
  #pointers = new Map();
  // grip is what the first of them came down on, and where.
  #grip = null;

  constructor(map) {
    this.map = map;
    const { svg } = map;
    svg.addEventListener("pointerdown", (event) => this.#press(event));
    svg.addEventListener("pointermove", (event) => this.#move(event));
    for (const type of ["pointerup", "pointercancel"]) svg.addEventListener(type, (event) => this.#release(event));
    svg.addEventListener("click", (event) => this.#click(event));
    svg.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    svg.addEventListener("keydown", (event) => this.#key(event));
  }

  #spotOf({ clientX, clientY }) {
    const box = this.map.svg.getBoundingClientRect();
    return { x: clientX - box.x, y: clientY - box.y };
  }

  #press(event) {
    if (event.button !== 0) return;
    const spot = this.#spotOf(event);
    if (event.isPrimary) this.#pointers.clear();
    this.#pointers.set(event.pointerId, spot);
    this.map.svg.setPointerCapture(event.pointerId);
    if (this.#pointers.size > 1) {
      this.#grip = { hasMoved: true };
      return;
    }
    const mark = this.map.markOf(event.target);
    const name = mark?.devices.length === 1 ? mark.devices[0].name : undefined;
    this.#grip = { mark, name, start: spot, hasMoved: false };
    if (name) this.map.onSelect(name);
  }

  #move(event) {
    const before = this.#pointers.get(event.pointerId);
    const spot = this.#spotOf(event);
    const grip = this.#grip;
    if (!before || (!grip.hasMoved && distance(spot, grip.start) < SLOP)) return;
    grip.hasMoved = true;
    this.#pointers.set(event.pointerId, spot);
    if (grip.name) {
      const { mark, start } = grip;
      this.map.drag(grip.name, { x: mark.spot.x + spot.x - start.x, y: mark.spot.y + spot.y - start.y });
      return;
    }
    const [, other] = [...this.#pointers].find(([id]) => id !== event.pointerId) ?? [];
    if (other) this.#pinch(before, spot, other);
    else this.map.camera.pan(spot.x - before.x, spot.y - before.y);
    this.map.draw();
  }

  // pinch follows one finger, while the other stays.
  #pinch(before, now, other) {
    const { camera } = this.map;
    const between = { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 };
    camera.pan((now.x - before.x) / 2, (now.y - before.y) / 2);
    camera.zoom(Math.max(distance(now, other), 1) / Math.max(distance(before, other), 1), between);
  }

  #release({ pointerId }) {
    this.#pointers.delete(pointerId);
    this.map.drop();
  }

  // A pile opens on the click, and not before: the click of a tap would land on the list that had just opened.
  #click({ target }) {
    const grip = this.#grip;
    if (grip?.hasMoved) return;
    const mark = grip?.mark ?? this.map.markOf(target); // a screen reader clicks without a pointer
    this.#grip = null;
    if (mark && !grip?.name) this.map.open(mark);
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    const rate = event.ctrlKey ? 1.006 : 1.002; // a pinch on a touchpad comes as small turns with Ctrl
    this.map.camera.zoom(rate ** -pixels, this.#spotOf(event));
    this.map.draw();
  }

  #key(event) {
    const { map } = this;
    const mark = map.markOf(event.target);
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (ARROWS[key]) this.#arrow(mark, ...ARROWS[key]);
    else if (mark && (key === "Enter" || key === " ")) map.open(mark);
    else if (key === "+" || key === "=") map.zoom(ZOOM_STEP);
    else if (key === "-") map.zoom(1 / ZOOM_STEP);
    else if (key === "0") map.fit();
    else return;
    event.preventDefault();
  }

  // An arrow key moves a device, and anywhere else the view.
  #arrow(mark, dx, dy) {
    if (mark?.devices.length === 1) {
      this.map.nudge(mark.devices[0].name, dx * STRIDE, dy * STRIDE);
      return;
    }
    this.map.camera.pan(-dx * STRIDE, -dy * STRIDE);
    this.map.draw();
  }
}
