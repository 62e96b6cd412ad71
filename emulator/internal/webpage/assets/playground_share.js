// After the last deed, a link replays no more than IDLE_LIMIT milliseconds in which nothing was done or looked at.
const IDLE_LIMIT = 5 * 60_000;

// The page's own address, without the keys.
const siteAddress = () => location.href.split("#")[0];

// historyOf returns what a link must replay for its reader to see what the visitor sees.
function historyOf(plan, run) {
  if (!run?.hasReplayed) return plan;
  const isAllWanted = /^(all|event-)/.test(address.get("trace")) || run.progress.script.state || run.progress.busy;
  const lastDeed = run.deeds.at(-1)?.[0] ?? 0;
  return { text: plan.text, deeds: run.deeds, time: isAllWanted ? run.now : Math.min(run.now, lastDeed + IDLE_LIMIT) };
}

async function addressFor(content, android, shown) {
  const keys = new URLSearchParams({ ...(android && { android }), ...shown, link: await packLink(content) });
  for (const command of content.commands ?? []) keys.append("shell", command);
  checkLength(keys);
  return `${siteAddress()}#${keys}`;
}

// openTrace returns the keys of the open trace and step, unless they are of a world that has ended.
function openTrace(live) {
  const trace = address.get("trace");
  const run = address.get("run");
  if (!trace || (run && run !== live.scene?.world)) return {};
  const step = live.viewer.links.current();
  return step === null ? { trace } : { trace, step };
}

// makeLink returns {link, about}. If all will not fit, it says so, and offers the world file alone or no link.
// edited is the editor's text if that has not been run, and otherwise null.
async function makeLink({ plan, run, shown, edited }) {
  const { android } = plan;
  const warning = "Whoever has it can read the passphrases in it.";
  let tooLarge = "";
  if (edited === null) {
    const content = historyOf(plan, run);
    const deeds = content.deeds.length > 0 ? "all that you did in it, " : "";
    try {
      const link = await addressFor(content, android, shown);
      return { link, about: `This link holds the world file, its release, ${deeds}and what you see. ${warning}` };
    } catch (error) {
      tooLarge = `A link to all that you did would be too large: ${error.message}. `;
    }
  }
  try {
    const job = isJob(shown.trace) ? { trace: shown.trace } : {};
    const link = await addressFor({ text: edited ?? plan.text }, android, job);
    const which = edited === null ? "alone" : "as you have edited it, which has not been run";
    return { link, about: `${tooLarge}This link holds the world file ${which}. ${warning}` };
  } catch (error) {
    return { link: "", about: `This world is too large for a link: ${error.message}. Send its file instead.` };
  }
}

function showLink({ link, about }) {
  setText($("share-text"), about);
  $("share-text").className = link ? "" : "bad";
  $("share-link").value = link;
  $("share-link").hidden = !link;
  $("share-copy").hidden = !link;
  setText($("share-note"), link && plural(link.length, "character"));
  $("share-box").showModal();
  $("share-link").setSelectionRange(0, link.length, "backward"); // which keeps its start in sight
  $("share-link").scrollTop = 0;
}

async function copyLink() {
  $("share-link").select();
  let isCopied = true;
  try {
    await navigator.clipboard.writeText($("share-link").value);
  } catch {
    isCopied = document.execCommand("copy"); // a site without HTTPS has no other way
  }
  setText($("share-note"), isCopied ? "Copied." : "The link is selected: copy it from there.");
}

// saveCapture downloads the capture of the world that is being looked at: the open job's, or the live one.
async function saveCapture(jobs, run, bar) {
  const { command } = jobs;
  try {
    if (!command && !run) throw new Error("the world is not running");
    const bytes = await (command ? jobs.capture() : run.capture());
    saveFile(`${command?.match(/^[a-z]+/)?.[0] ?? "world"}.pcapng`, bytes);
  } catch (error) {
    bar.alert(`There is no capture: ${error.message}.`);
    return;
  }
  if (!command && run.progress.trimmed) bar.alert("The capture has its newest 16 to 32 MB only.");
}

function saveFile(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/x-pcapng" }));
  el("a", { href, download: name }).click();
  const longEnough = 60_000;
  setTimeout(() => URL.revokeObjectURL(href), longEnough);
}
