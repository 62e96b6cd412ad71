// The viewer's keys.

// shortcuts returns what each key does. go is how to reach a step that is far away.
function shortcuts(viewer, go) {
  const next = () => viewer.move(1);
  const previous = () => viewer.move(-1);
  const { rows } = viewer.trace;
  return new Map([
    ["ArrowDown", next], ["ArrowRight", next], ["j", next],
    ["ArrowUp", previous], ["ArrowLeft", previous], ["k", previous],
    ["PageDown", () => viewer.move(viewer.diagram.rowsInPage())],
    ["PageUp", () => viewer.move(-viewer.diagram.rowsInPage())],
    ["Home", () => go(rows[0].step)],
    ["End", () => go(rows.at(-1).step)],
    ["c", () => viewer.toCause(go)],
    ["e", () => viewer.toEffect(go)],
    ["n", () => viewer.finder.next(1)],
    ["N", () => viewer.finder.next(-1)],
    ["Enter", () => viewer.unfold()],
    [" ", () => viewer.play()],
    ["/", () => $("search").select()],
    ["?", () => $("help").togglePopover()],
  ]);
}

// A button that was clicked has the focus, but the reader has not chosen it for the keyboard, as Tab would say.
let focusIsFromClick = false;

function belongsToControl({ key, target }) {
  if (target.id === "search") return key !== "ArrowDown" && key !== "ArrowUp";
  if (target.closest("input:not([type=checkbox]), textarea, select, dialog, [contenteditable]")) return true;
  if (!target.matches("button, input, a, summary")) return false;
  return key === "Enter" || (key === " " && !focusIsFromClick);
}

function bindKeys(viewer) {
  document.addEventListener("pointerdown", () => {
    focusIsFromClick = true;
  }, true);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Tab") focusIsFromClick = false;
    if (!viewer.step || !$("trace").checkVisibility() || event.defaultPrevented) return;
    if (event.ctrlKey || event.metaKey || event.altKey || belongsToControl(event)) return;
    // A key that is held down makes one jump, however far it gets.
    const go = (step) => (event.repeat ? viewer.walk(step) : viewer.jump(step));
    const act = shortcuts(viewer, go).get(event.key);
    if (!act) return;
    event.preventDefault();
    if (event.key === " " && event.repeat) return;
    viewer.focus();
    act();
  });
}
