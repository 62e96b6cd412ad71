// A name in Hebrew or Arabic draws the numbers and punctuation next to it into its own direction: "NAME, 2437 MHz"
// is shown as "2437 ,EMAN MHz". The sentences come here whole, so each such name is found and set apart.

// RIGHT_TO_LEFT is the blocks that Unicode keeps for such scripts.
const RIGHT_TO_LEFT = String.raw`\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}`;
const HAS_RIGHT_TO_LEFT = new RegExp(`[${RIGHT_TO_LEFT}]`, "u");

// A name in quotes ends at the quote. Any other ends at its last right-to-left letter: it may hold spaces, digits
// and hyphens, but not what a sentence would put between two names.
const QUOTED_NAME = String.raw`(?<=(?:^|[^\p{L}\p{N}])")[${RIGHT_TO_LEFT}][^"]*(?=")`;
const BARE_NAME = String.raw`[${RIGHT_TO_LEFT}](?:[${RIGHT_TO_LEFT}\p{M}\u200c\u200d\d _.'&-]*[${RIGHT_TO_LEFT}])?`;
const MARKED_NAME = String.raw`\u2068[^\u2069]*\u2069`;
const RIGHT_TO_LEFT_NAME = new RegExp(`(${MARKED_NAME}|${QUOTED_NAME}|${BARE_NAME})`, "gu");

// wholeName says where a name ends, in a sentence made here. Digits and Latin at its end then stay part of it.
const wholeName = (name) => (HAS_RIGHT_TO_LEFT.test(name) ? `\u2068${name}\u2069` : name);

// isolated sets the names apart with Unicode's isolates, for a place that takes no elements.
function isolated(text) {
  return text.replace(RIGHT_TO_LEFT_NAME, "\u2067$1\u2069");
}

// isolatedNode does it with elements, which leave nothing behind in a text that is copied.
function isolatedNode(text) {
  if (!HAS_RIGHT_TO_LEFT.test(text)) return text;
  const whole = document.createElement("span");
  text.split(RIGHT_TO_LEFT_NAME).forEach((part, i) => {
    const isName = i % 2 === 1;
    const node = document.createElement(isName ? "bdi" : "span");
    node.textContent = part.replace(/[\u2068\u2069]/g, "");
    whole.append(node);
  });
  return whole;
}
