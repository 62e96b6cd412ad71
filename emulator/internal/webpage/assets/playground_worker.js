// A worker of the playground. Its first message is the compiled stack, whose Go then takes all others.

// What Go writes to its standard error is why it ended: a panic, or a lack of memory.
const MOST_WORDS = 4000;
let lastWords = "";
globalThis.fs.writeSync = (_, bytes) => {
  if (lastWords.length < MOST_WORDS) lastWords += new TextDecoder().decode(bytes);
  return bytes.length;
};

const die = (cause) => postMessage({ died: lastWords || String(cause) });

addEventListener("error", (event) => {
  event.preventDefault();
  die(event.message);
});

onmessage = async ({ data: module }) => {
  const go = new Go();
  go.env = { GOGC: "300", GOMEMLIMIT: "800MiB" };
  go.exit = (status) => die(`exit status ${status}`);
  try {
    await go.run(await WebAssembly.instantiate(module, go.importObject));
  } catch (error) {
    die(error);
  }
};
