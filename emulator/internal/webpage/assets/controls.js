// The toolbar and the splitter.

function bindToolbar(viewer) {
  const on = (id, type, handle) => $(id).addEventListener(type, (event) => {
    if (viewer.trace) handle(event);
  });
  const onViewChange = (id, edit) => on(id, "change", ({ target }) => viewer.change((view) => edit(view, target)));
  const filter = (hidden, { value, checked }) => (checked ? hidden.delete(value) : hidden.add(value));
  on("back", "click", () => viewer.move(-1));
  on("forward", "click", () => viewer.move(1));
  on("play", "click", () => viewer.play());
  onViewChange("fold", (view, { checked }) => {
    view.fold = checked;
    view.openFolds.clear();
  });
  onViewChange("minor", (view, { checked }) => {
    view.minor = checked;
  });
  onViewChange("layer-filter", (view, box) => filter(view.hiddenLayers, box));
  onViewChange("device-filter", (view, box) => filter(view.hiddenDevices, box));
  on("search", "input", () => viewer.finder.typed());
  on("search", "keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) viewer.finder.next(event.shiftKey ? -1 : 1);
    if (event.key !== "Escape") return;
    // The query stays, and so does the field that it has lit.
    event.preventDefault();
    viewer.focus();
  });
  on("previous-match", "click", () => viewer.finder.next(-1));
  on("next-match", "click", () => viewer.finder.next(1));
  on("end-search", "click", () => {
    $("search").value = "";
    viewer.finder.typed();
    viewer.focus();
  });
  on("dismiss", "click", () => {
    viewer.tell();
    viewer.focus();
  });
}

// showFilters sets the toolbar's boxes from a trace's view.
function showFilters({ view, layers, devices }) {
  $("fold").checked = view.fold;
  $("minor").checked = view.minor;
  showChoices($("layer-filter"), layers, view.hiddenLayers);
  showChoices($("device-filter"), devices, view.hiddenDevices);
  const hidden = view.hiddenLayers.size + view.hiddenDevices.size;
  $("filter-button").classList.toggle("on", hidden > 0);
  $("filter-button").title = hidden > 0 ? `${hidden} hidden` : "Hide layers or devices";
}

function showChoices(fieldset, names, hidden) {
  // Boxes that are already there stay, or the one just clicked would lose the focus.
  if (fieldset.dataset.names !== names.join("\n")) {
    fieldset.dataset.names = names.join("\n");
    const choices = names.map((name) => el("label", {}, el("input", { type: "checkbox", value: name }), ` ${name}`));
    fieldset.replaceChildren(fieldset.firstElementChild, ...choices);
  }
  for (const input of fieldset.querySelectorAll("input")) input.checked = !hidden.has(input.value);
}

function bindSplitter() {
  const splitter = $("splitter");
  const resize = (wanted) => {
    const whole = $("trace").clientHeight;
    const height = Math.max(60, Math.min(whole - 140, wanted));
    $("panes").style.height = `${height}px`;
    splitter.setAttribute("aria-valuenow", Math.round((100 * height) / whole));
  };
  splitter.addEventListener("pointerdown", (event) => splitter.setPointerCapture(event.pointerId));
  splitter.addEventListener("pointermove", (event) => {
    if (splitter.hasPointerCapture(event.pointerId)) resize($("panes").getBoundingClientRect().bottom - event.clientY);
  });
  splitter.addEventListener("keydown", (event) => {
    const by = { ArrowUp: 40, ArrowDown: -40 }[event.key];
    if (!by) return;
    event.preventDefault();
    resize($("panes").offsetHeight + by);
  });
}

function newViewer() {
  const viewer = new Viewer();
  bindToolbar(viewer);
  bindKeys(viewer);
  bindSplitter();
  return viewer;
}
