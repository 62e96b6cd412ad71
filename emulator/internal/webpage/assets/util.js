// Text from the world reaches the page only through el(), as text nodes.

const $ = (id) => document.getElementById(id);

// el makes an element. Children that are null or false are left out.
function el(tag, props = {}, ...children) {
  const svg = tag.startsWith("svg:");
  const node = svg ? document.createElementNS($("svg-namespace").namespaceURI, tag.slice(4)) : document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (name === "style") {
      for (const [key, setting] of Object.entries(value)) {
        node.style.setProperty(key, typeof setting === "number" ? `${setting}px` : setting);
      }
    } else if (name.startsWith("on")) {
      node.addEventListener(name.slice(2), value);
    } else if (value !== false && value != null) {
      node.setAttribute(name, value === true ? "" : value);
    }
  }
  node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

// unpack reads JSON that was gzipped and then written in base64.
async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// reveal scrolls box, and nothing around it, until node can be seen.
function reveal(box, node) {
  const outer = box.getBoundingClientRect(), inner = node.getBoundingClientRect();
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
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
