// Text from the world reaches the page only through el() and setText(), as text nodes.

const $ = (id) => document.getElementById(id);

// el makes an element. Children that are null or false are left out.
function el(tag, props = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS($("svg-namespace").namespaceURI, tag.slice("svg:".length))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (name === "style") {
      setStyle(node, value);
    } else if (name.startsWith("on")) {
      node.addEventListener(name.slice(2), value);
    } else if (value !== false && value != null) {
      const text = value === true ? "" : String(value);
      node.setAttribute(name, SHOWN_ATTRIBUTES.has(name) ? isolated(text) : text);
    }
  }
  setText(node, ...children);
  return node;
}

const SHOWN_ATTRIBUTES = new Set(["title", "aria-label", "placeholder"]);

// setStyle takes a number to be pixels.
function setStyle(node, style) {
  for (const [name, value] of Object.entries(style)) {
    node.style.setProperty(name, typeof value === "number" ? `${value}px` : value);
  }
}

// setText replaces a node's children, which it takes as el() does.
function setText(node, ...children) {
  const present = children.flat(Infinity).filter((child) => child != null && child !== false);
  const isolate = node instanceof SVGElement || node instanceof HTMLOptionElement ? isolated : isolatedNode;
  node.replaceChildren(...present.map((child) => (typeof child === "string" ? isolate(child) : child)));
}

// setTitle names what is shown, in the page and in its tab.
function setTitle(text) {
  setText($("title"), text);
  $("title").title = isolated(text);
  document.title = `${isolated(text)} · wifistack`;
}

// unpack reads JSON that was gzipped and then written in base64.
async function unpack(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// reveal scrolls box, and nothing around it, until all from first to last can be seen, or else the start of it.
function reveal(box, first, last = first) {
  const outer = box.getBoundingClientRect();
  const { top } = first.getBoundingClientRect();
  const { bottom } = last.getBoundingClientRect();
  if (top >= outer.top && bottom <= outer.bottom) return;
  const spare = Math.max(0, outer.height - (bottom - top));
  box.scrollTop += Math.floor(top - outer.top - spare / 2);
}

// textWidth returns the pixels that a text needs in the page's font.
function textWidth(text, style) {
  textWidth.pen ??= document.createElement("canvas").getContext("2d");
  textWidth.family ??= getComputedStyle(document.body).fontFamily;
  textWidth.pen.font = `${style} ${textWidth.family}`;
  return textWidth.pen.measureText(text).width;
}

const classes = (...names) => names.filter(Boolean).join(" ");
const millis = (us) => (us / 1000).toFixed(us < 1e8 ? 1 : 0);
const plural = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
