// Devices often stand too close to be told apart: all phones start at one place. So the map draws marks, each for one
// device or for a pile of them, and draws a mark aside if another has its spot.

// MARK_GAP is the least distance between two marks, in pixels.
const MARK_GAP = 42;

// With up to FEW_DEVICES in sight, a pile of up to FEW_IN_PILE is laid out side by side.
const FEW_DEVICES = 16;
const FEW_IN_PILE = 6;

// With over MANY_DEVICES in sight, piles gather from further around.
const MANY_DEVICES = 80;

// ASIDE lists where to try a mark whose own spot is taken. The first leave room for labels.
const ASIDE = [
  [0, 84], [-108, 84], [108, 84], [-108, 0], [108, 0], [0, -100], [-108, -100], [108, -100],
  [0, 168], [-108, 168], [108, 168], [0, 44], [44, 0], [-44, 0], [0, -44], [44, 44], [-44, 44], [44, -44], [-44, -44],
];

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

// arrangeMarks returns the marks for the devices in sight. Each has its devices, the spot that is their home, and the
// spot where it is drawn. The selected device is in no pile, and the one being dragged is never drawn aside.
function arrangeMarks(devices, camera, selected, dragged) {
  const inSight = devices
    .map((device) => ({ device, spot: camera.toSpot(device) }))
    .filter(({ spot }) => camera.sees(spot));
  const still = inSight.filter(({ device }) => device.name !== dragged);
  const reach = inSight.length > MANY_DEVICES ? 2 * MARK_GAP : MARK_GAP;
  const piles = [
    ...gather(still.filter(({ device }) => device.kind === "router"), reach),
    ...gather(still.filter(({ device }) => device.kind !== "router"), reach),
  ];

  // Those that can stay at home come first, so that no mark that gives way pushes out another.
  const marks = [];
  const crowdedOut = [];
  for (const mark of piles.flatMap((pile) => split(pile, selected, inSight.length)).map(newMark)) {
    if (isFreeSpot(mark.home, marks)) marks.push(mark);
    else crowdedOut.push(mark);
  }
  for (const mark of crowdedOut) {
    const choices = ASIDE.map(([dx, dy]) => ({ x: mark.home.x + dx, y: mark.home.y + dy }));
    mark.spot = choices.find((spot) => camera.sees(spot, EDGE) && isFreeSpot(spot, marks)) ?? mark.home;
    marks.push(mark);
  }
  const moving = inSight.filter(({ device }) => device.name === dragged);
  return moving.length ? [...marks, newMark(moving)] : marks;
}

function gather(entries, reach) {
  const piles = [];
  for (const entry of entries) {
    const near = piles.find((pile) => distance(pile[0].spot, entry.spot) < reach);
    if (near) near.push(entry);
    else piles.push([entry]);
  }
  return piles;
}

function split(pile, selected, inSight) {
  if (pile.length <= FEW_IN_PILE && inSight <= FEW_DEVICES) return pile.map((entry) => [entry]);
  const rest = pile.filter(({ device }) => device.name !== selected);
  const chosen = pile.filter(({ device }) => device.name === selected);
  // Two keep their order, so that neither jumps when it is picked up.
  if (pile.length === 2 && chosen.length) return pile.map((entry) => [entry]);
  return [rest, chosen].filter((part) => part.length > 0);
}

function newMark(pile) {
  const [{ device, spot }] = pile;
  const key = `${pile.length > 1 ? "pile" : "device"} ${device.name}`;
  return { key, devices: pile.map((entry) => entry.device), home: spot, spot };
}

function isFreeSpot(spot, marks) {
  return marks.every((mark) => distance(mark.spot, spot) >= MARK_GAP);
}
