function bindToolbar(viewer) {
  const on = (id, type, handle) => $(id).addEventListener(type, (event) => viewer.trace && handle(event));
  on("back", "click", () => viewer.move(-1));
  on("forward", "click", () => viewer.move(1));
  on("play", "click", () => viewer.play());
  on("fold", "change", ({ target }) => viewer.change((view) => Object.assign(view, { fold: target.checked, openFolds: new Set() })));
  on("minor", "change", ({ target }) => viewer.change((view) => (view.minor = target.checked)));
  for (const [id, hidden] of [["layer-filter", "hiddenLayers"], ["device-filter", "hiddenDevices"]]) {
    on(id, "change", ({ target }) => viewer.change((view) => view[hidden][target.checked ? "delete" : "add"](target.value)));
  }
  on("search", "input", () => {
    viewer.findMatches();
    viewer.find(0);
  });
  on("search", "keydown", (event) => {
    if (event.key === "Enter") viewer.find(event.shiftKey ? -1 : 1);
    if (event.key === "Escape") $("diagram").focus();
  });
}

function bindKeys(viewer) {
  const next = () => viewer.move(1), previous = () => viewer.move(-1);
  const page = () => Math.floor($("diagram").clientHeight / ROW_HEIGHT) - 3;
  const keys = {
    ArrowDown: next, ArrowRight: next, j: next, ArrowUp: previous, ArrowLeft: previous, k: previous,
    PageDown: () => viewer.move(page()), PageUp: () => viewer.move(-page()),
    Home: () => viewer.pick(0), End: () => viewer.pick(Infinity),
    c: () => viewer.go(viewer.trace.cause(viewer.step)), e: () => viewer.go(viewer.trace.effects(viewer.step)[0]),
    Enter: () => viewer.pick(viewer.diagram.selected, true), " ": () => viewer.play(),
    "/": () => $("search").select(), "?": () => $("help").togglePopover(),
  };
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const typing = target.matches("input:not([type=checkbox])") && key !== "ArrowDown" && key !== "ArrowUp";
    const pressing = target.matches("button, input") && (key === " " || key === "Enter");
    if (!keys[key] || !viewer.step || $("trace").hidden || typing || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[key]();
  });
}

function bindFrame() {
  $("theme").addEventListener("click", () => {
    const root = document.documentElement.dataset;
    const dark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    root.theme = dark ? "light" : "dark";
  });
  const splitter = $("splitter");
  splitter.addEventListener("pointerdown", (event) => splitter.setPointerCapture(event.pointerId));
  splitter.addEventListener("pointermove", (event) => {
    if (!splitter.hasPointerCapture(event.pointerId)) return;
    $("panes").style.height = `${Math.max(60, Math.min(innerHeight - 180, innerHeight - event.clientY))}px`;
  });
}

// The part of the address after # says what is shown, so that it can be shared.
const address = {
  read: () => new URLSearchParams(location.hash.slice(1)),
  write: (values) => history.replaceState(null, "", `#${new URLSearchParams(values)}`),
};

function newViewer() {
  const viewer = new Viewer();
  bindToolbar(viewer);
  bindKeys(viewer);
  bindFrame();
  return viewer;
}
