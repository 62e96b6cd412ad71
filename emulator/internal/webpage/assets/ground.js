// What the map draws beneath the devices.

// drawGrid draws squares of a round size, and says what that is.
function drawGrid(camera) {
  const { width, height, scale } = camera;
  const leastPixels = 60;
  const power = 10 ** Math.floor(Math.log10(leastPixels / scale));
  const metres = [1, 2, 5, 10].map((n) => n * power).find((n) => n * scale >= leastPixels);
  const size = metres * scale;
  const origin = camera.toSpot({ x: 0, y: 0 });
  let d = "";
  for (let x = origin.x % size; x < width; x += size) d += `M${x} 0V${height}`;
  for (let y = origin.y % size; y < height; y += size) d += `M0 ${y}H${width}`;
  return [
    el("svg:path", { class: "grid", d }),
    el("svg:path", { class: "ruler", d: `M${width - 12} ${height - 16}v6h${-size}v-6` }),
    el("svg:text", { id: "map-scale", class: "note", x: width - 12 - size / 2, y: height - 16 },
      `${Number(metres.toPrecision(1))} m`),
  ];
}

// drawContours rings a router where its signal has fallen to certain levels.
function drawContours(router, camera, space) {
  if (!router?.on || !router.contours) return [];
  const { x, y } = camera.toSpot(router);
  return router.contours.map(({ signal, metres }) => {
    const r = metres * camera.scale;
    const onRing = [0.4, -0.4, 2.7, -2.7].map((angle) => ({ x: x - r * Math.cos(angle), y: y - r * Math.sin(angle) }));
    const boxAt = (spot) => ({ ...spot, width: 56, height: 18 });
    const spot = onRing.find((spot) => camera.sees(spot, EDGE) && space.isFree(boxAt(spot)));
    if (spot) space.take(boxAt(spot));
    return [
      el("svg:circle", { class: "contour", cx: x, cy: y, r }),
      spot && el("svg:text", { class: "note", ...spot }, dBm(signal)),
    ];
  });
}

function drawLine(from, to, kind) {
  return el("svg:line", { class: kind, x1: from.x, y1: from.y, x2: to.x, y2: to.y });
}

// drawTether leads from a mark that is drawn aside to where its devices stand.
function drawTether({ home, spot }) {
  if (home === spot) return [];
  return [drawLine(home, spot, "tether"), el("svg:circle", { class: "home", cx: home.x, cy: home.y, r: 2.5 })];
}

// drawLink joins a station to its access point.
function drawLink(station, from, to) {
  return drawLine(from, to, classes("link", quality(station.signal), station.phase === "linked" && "unleased"));
}

// drawLevel writes the signal on a link, if there is room.
function drawLevel({ signal }, from, to, space) {
  const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  const box = { ...middle, width: 60, height: 14 };
  if (!space.isFree(box)) return [];
  space.take(box);
  return el("svg:text", { class: `level ${quality(signal)}`, x: middle.x, y: middle.y + 4 }, dBm(signal));
}
