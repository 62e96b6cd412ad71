// LONGEST_LABEL is in characters.
const LONGEST_LABEL = 36;

// LabelSpace hands out the map's room to labels, first come first served.
class LabelSpace {
  #taken;

  constructor(marks) {
    this.#taken = marks.map(({ spot }) => ({ ...spot, width: 36, height: 36 }));
  }

  // A box is given by its centre and its size.
  isFree(box) {
    const overlaps = (other) =>
      Math.abs(box.x - other.x) < (box.width + other.width) / 2 &&
      Math.abs(box.y - other.y) < (box.height + other.height) / 2;
    return !this.#taken.some(overlaps);
  }

  take(box) {
    this.#taken.push(box);
  }
}

// drawLabels returns as much of a mark's name and note as there is room for, around the origin. A phone's go below it
// and a router's above, as the two often stand together. If it insists, the name is drawn anyhow.
function drawLabels(mark, space, camera, insists) {
  const [device] = mark.devices;
  const isPile = mark.devices.length > 1;
  const name = newLabel("name", isPile ? census(mark.devices) : device.name);
  const note = newLabel("note", isPile ? pileCaption(mark.devices) : deviceCaption(device));
  const inset = (label) => within(label.width / 2, mark.spot.x, camera.width - label.width / 2) - mark.spot.x;
  const above = [{ ...name, x: inset(name), y: -25 }, { ...note, x: inset(note), y: -40 }];
  const below = [{ ...name, x: inset(name), y: 34 }, { ...note, x: inset(note), y: 49 }];
  const beside = [1, -1].map((side) => [{ ...name, x: side * (20 + name.width / 2), y: 4 }]);
  const [near, far] = device.kind === "router" ? [above, below] : [below, above];
  const shifted = (label) => [1, -1].map((side) => [{ ...label, x: (side * label.width) / 2 }]);
  const corners = [near[0], far[0]].flatMap(shifted);
  const choices = [near, far, [near[0]], [far[0]], ...beside, ...corners];

  const boxOf = ({ x, y, width }) => ({ x: mark.spot.x + x, y: mark.spot.y + y - 4, width, height: 14 });
  const fits = (labels) => labels.every((label) => space.isFree(boxOf(label)));
  const chosen = choices.find(fits) ?? (insists ? [near[0]] : []);
  for (const label of chosen) space.take(boxOf(label));
  return chosen.map(({ kind, text, x, y }) => el("svg:text", { class: kind, x, y }, text));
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
