// LONGEST_LABEL is in characters.
const LONGEST_LABEL = 36;

// LabelSpace hands out the map's room to labels, first come first served.
class LabelSpace {
  #taken;

  constructor(marks) {
    this.#taken = marks.map(({ spot }) => ({ ...spot, width: 36, height: 36 }));
  }

  // take claims a box, given by its centre, and reports whether that was free.
  take(box) {
    const overlaps = (other) =>
      Math.abs(box.x - other.x) < (box.width + other.width) / 2 &&
      Math.abs(box.y - other.y) < (box.height + other.height) / 2;
    if (this.#taken.some(overlaps)) return false;
    this.#taken.push(box);
    return true;
  }
}

// drawLabels returns as much of a mark's name and note as there is room for, around the origin.
// A phone's go below it and a router's above, as the two often stand together. If it insists, both are drawn anyhow.
function drawLabels(mark, space, camera, insists) {
  const [device] = mark.devices;
  const isPile = mark.devices.length > 1;
  const name = newLabel("name", isPile ? census(mark.devices) : device.name);
  const note = newLabel("note", isPile ? pileCaption(mark.devices) : deviceCaption(device));
  const inset = (label) => within(label.width / 2, mark.spot.x, camera.width - label.width / 2) - mark.spot.x;
  const above = [{ ...name, x: inset(name), y: -25 }, { ...note, x: inset(note), y: -40 }];
  const below = [{ ...name, x: inset(name), y: 34 }, { ...note, x: inset(note), y: 49 }];
  const beside = [1, -1].map((side) => [{ ...name, x: side * (20 + name.width / 2), y: 4 }]);
  const sides = device.kind === "router" ? [above, below, ...beside] : [below, above, ...beside];

  const fits = ({ x, y, width }) => space.take({ x: mark.spot.x + x, y: mark.spot.y + y - 4, width, height: 14 });
  const draw = ({ kind, text, x, y }) => el("svg:text", { class: kind, x, y }, text);
  for (const [first, second] of sides) {
    if (!fits(first)) continue;
    const hasBoth = second && (fits(second) || insists);
    return hasBoth ? [draw(first), draw(second)] : [draw(first)];
  }
  return insists ? sides[0].map(draw) : [];
}

function newLabel(kind, whole) {
  const characters = [...whole];
  const text = characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join("")}…` : whole;
  return { kind, text, width: textWidth(text, kind === "name" ? "600 13px" : "12px") + 6 };
}

function pileCaption(devices) {
  if (devices[0].kind === "router") return `${devices.filter(({ on }) => on).length} on`;
  const connected = devices.filter(({ ssid, phase }) => ssid && phase !== "linked");
  return `${connected.length.toLocaleString("en")} connected`;
}
