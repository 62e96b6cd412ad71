// LIST_PAGE is how many devices the list has at first, and how many more each time that it is asked.
const LIST_PAGE = 100;

// With more devices than LIST_OPENS_AT, the list is open from the start, if it has room beside the map.
const LIST_OPENS_AT = 10;

// DeviceList is the drawer that lists the devices: all of them, those that match a search, or those of a pile.
class DeviceList {
  #box = $("device-drawer");
  #devices = [];
  #selected = "";
  // pile has the names to which the list is narrowed, or is null.
  #pile = null;
  #limit = LIST_PAGE;

  constructor(onPick) {
    this.onPick = onPick;
    $("list-button").addEventListener("click", () => this.#toggle());
    $("device-search").addEventListener("input", () => this.#open(null));
    $("device-search").addEventListener("keydown", (event) => this.#searchKey(event));
    this.#box.addEventListener("keydown", (event) => this.#listKey(event));
    onOrder(this.#box, (order) => this.#obey(order));
  }

  show(devices, selected) {
    const isFirst = this.#devices.length === 0;
    this.#devices = [...devices.values()];
    this.#selected = selected;
    if (isFirst && devices.size > LIST_OPENS_AT && !this.#coversMap()) this.#open(null);
    else this.#draw();
  }

  openPile(names) {
    $("device-search").value = "";
    this.#open(new Set(names));
    this.#rows()[0]?.focus();
  }

  #coversMap() {
    return getComputedStyle(this.#box).position === "absolute";
  }

  #open(pile) {
    this.#pile = pile;
    this.#limit = LIST_PAGE;
    this.#box.hidden = false;
    this.#box.scrollTop = 0;
    this.#draw();
  }

  #close() {
    this.#box.hidden = true;
    this.#draw();
  }

  #toggle() {
    $("device-search").value = "";
    if (this.#box.hidden) this.#open(null);
    else this.#close();
  }

  #obey({ pick, more, all }) {
    if (pick) {
      if (this.#coversMap()) this.#close();
      this.onPick(pick);
    }
    if (all) {
      this.#open(null);
      this.#rows()[0]?.focus();
    }
    if (more) {
      this.#limit += LIST_PAGE;
      this.#draw();
      this.#rows()[this.#limit - LIST_PAGE]?.focus();
    }
  }

  #rows() {
    return [...this.#box.querySelectorAll("li button")];
  }

  #searchKey(event) {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    if (this.#box.hidden) this.#open(null);
    const [first] = this.#rows();
    if (event.key === "Enter") first?.click();
    else first?.focus();
  }

  // The list is one stop for Tab, and the arrow keys move within it.
  #listKey(event) {
    const rows = this.#rows();
    const here = rows.indexOf(event.target);
    const next = { ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: rows.length - 1 }[event.key];
    if (event.key === "Escape") {
      this.#close();
      $("list-button").focus();
    } else if (next !== undefined) {
      event.preventDefault();
      rows[next]?.focus();
    }
  }

  // matches returns the devices that have every word of the search. One of exactly that name is first.
  #matches() {
    if (this.#pile) return this.#devices.filter(({ name }) => this.#pile.has(name));
    const wanted = $("device-search").value.trim().toLowerCase();
    const words = wanted.split(/\s+/);
    const found = this.#devices.filter((device) => {
      const { name, kind, android, ip, via, bssid, id } = device;
      const text = dotted(name, kind, deviceCaption(device), android && `Android ${android}`, ip, via, bssid, id);
      return words.every((word) => text.toLowerCase().includes(word));
    });
    const isExact = ({ name }) => name.toLowerCase() === wanted;
    return found.toSorted((a, b) => isExact(b) - isExact(a));
  }

  #draw() {
    update($("list-button"), [el("span", {}, `Devices (${this.#devices.length.toLocaleString("en")})`)]);
    $("list-button").setAttribute("aria-expanded", String(!this.#box.hidden));
    if (this.#box.hidden) return;
    const found = this.#matches();
    const shown = found.slice(0, this.#limit);
    const focused = this.#box.querySelector("li button:focus")?.dataset.key;
    const stop = shown.find(({ name }) => name === (focused ?? this.#selected)) ?? shown[0];
    const rest = found.length - shown.length;
    update(this.#box, [
      el("p", { class: "hint" },
        this.#pile ? `In this pile: ${census(found)}. ` : census(found) || "No device matches.",
        this.#pile && orderButton("all", "List all", { all: true }, { class: "link" })),
      el("ul", {}, shown.map((device) => this.#row(device, device === stop))),
      rest > 0 && orderButton("more", `Show more (${rest.toLocaleString("en")} left)`, { more: true }),
    ]);
  }

  #row(device, isTabStop) {
    const { name, kind } = device;
    const label = [
      el("svg:svg", { class: `icon ${kind}`, viewBox: "-12 -12 24 24", "aria-hidden": "true" },
        el("svg:path", { d: DEVICE_ICONS[kind] })),
      el("span", {}, el("b", {}, name), el("small", {}, deviceCaption(device))),
    ];
    const props = { tabindex: isTabStop ? 0 : -1, "aria-current": name === this.#selected && "true" };
    return el("li", { "data-key": name }, orderButton(name, label, { pick: name }, props));
  }
}
