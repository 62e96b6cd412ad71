// The map is drawn again several times a second, while it is being clicked and tabbed through. So its nodes are mended,
// and not replaced: one that was replaced between press and release would lose its click.

// update makes box hold the likes of nodes. A node with a data-key is only ever mended into one with the same key.
// Listeners are not carried over, so what a button does is in its attributes.
function update(box, nodes) {
  const focused = box.contains(document.activeElement) ? document.activeElement : null;
  mendChildren(box, nodes.flat(Infinity).filter(Boolean));
  if (!focused || document.activeElement === focused) return;
  // Moving a node takes the focus from it. If it has gone, a keyboard's user goes on from close by.
  const heir = focused.isConnected ? focused : box.closest("[tabindex]");
  heir?.focus({ preventScroll: true });
}

function mendChildren(box, nodes) {
  const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;
  const spare = Map.groupBy(box.childNodes, identity);
  const wanted = nodes.map((node) => {
    const old = spare.get(identity(node))?.shift();
    if (old) mend(old, node);
    return old ?? node;
  });
  for (const node of [...spare.values()].flat()) node.remove();
  let next = box.firstChild;
  for (const node of wanted) {
    if (node === next) next = next.nextSibling;
    else box.insertBefore(node, next);
  }
}

function mend(old, model) {
  if (old.isEqualNode(model)) return;
  if (old.nodeType === Node.TEXT_NODE) {
    old.data = model.data;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!model.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of model.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  mendChildren(old, [...model.childNodes]);
}

// orderButton makes a button that carries an order. key stays the same when the button's label and order change.
function orderButton(key, label, order, props = {}) {
  return el("button", { ...props, "data-key": key, "data-order": JSON.stringify(order) }, label);
}

// onOrder hears of a press of any such button in box.
function onOrder(box, listener) {
  box.addEventListener("click", ({ target }) => {
    const order = target.closest("[data-order]")?.dataset.order;
    if (order) listener(JSON.parse(order));
  });
}
