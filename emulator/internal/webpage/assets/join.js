// JoinForm asks for what a network's security needs. It is no part of the panel, so a new state of the world leaves
// what has been typed alone.
class JoinForm {
  #device = "";
  // network is the one that was picked from a list, or undefined while one is being added by its name.
  #network;

  // send takes a request, and rejects with the reason if the world refuses it.
  constructor(send) {
    this.send = send;
    $("join-form").addEventListener("change", () => this.#arrange());
    $("join-form").addEventListener("submit", (event) => this.#submit(event));
    $("join-cancel").addEventListener("click", () => this.close());
  }

  open({ device, network, failure }) {
    this.#device = device;
    this.#network = network;
    $("join-form").reset();
    setText($("join-title"), network ? `Join ${wholeName(network.ssid)}` : "Add a network");
    setText($("join-about"), dotted(`On ${device}`, network && securityName(network.security)));
    setText($("join-error"), failure ? `Last time: ${failure}.` : "");
    this.#arrange();
    $("join").showModal();
    $("join-form").querySelector("label:not([hidden]) input").focus();
  }

  close() {
    $("join").close();
  }

  #security() {
    return this.#network?.security ?? $("join-security").value;
  }

  // arrange shows the fields that the security calls for.
  #arrange() {
    const security = this.#security();
    const enterprise = isEnterprise(security);
    const isTyped = needsSecret(security) && !(enterprise && $("join-eap").value === "tls");
    const shown = {
      "join-ssid": !this.#network,
      "join-security": !this.#network,
      "join-hidden": !this.#network,
      "join-eap": enterprise,
      "join-identity": enterprise,
      "join-secret": isTyped,
      "join-show": isTyped,
      "join-fill": needsSecret(security),
    };
    for (const [id, isShown] of Object.entries(shown)) $(id).closest("label").hidden = !isShown;
    setText($("join-secret-name"), enterprise ? "Password" : "Passphrase");
    $("join-secret").type = $("join-show").checked ? "text" : "password";

    const fillsIn = $("join-fill").checked;
    $("join-show").disabled = fillsIn;
    for (const field of [$("join-identity"), $("join-secret")]) {
      field.disabled = fillsIn;
      field.placeholder = fillsIn ? "filled in from the world" : "";
      if (fillsIn) field.value = "";
    }
  }

  #choice() {
    const security = this.#security();
    const choice = {
      ssidHex: this.#network?.ssidHex ?? ssidToHex($("join-ssid").value),
      security,
      hidden: this.#network ? Boolean(this.#network.hidden) : $("join-hidden").checked,
    };
    if (!needsSecret(security)) return choice;
    const eap = isEnterprise(security) ? $("join-eap").value : undefined;
    if ($("join-fill").checked) return { ...choice, eap, fillIn: true };
    if (!eap) return { ...choice, passphrase: $("join-secret").value };
    const password = eap === "tls" ? "" : $("join-secret").value;
    return { ...choice, eap, identity: $("join-identity").value, password };
  }

  async #submit(event) {
    event.preventDefault();
    try {
      await this.send({ verb: "join", device: this.#device, network: this.#choice() });
      this.close();
    } catch (error) {
      setText($("join-error"), capitalised(error.message));
    }
  }
}

// ssidToHex returns the bytes of a name. As in wifistack's output, \xff stands for a byte that cannot be typed.
function ssidToHex(name) {
  const hexOf = (text) => [...new TextEncoder().encode(text)].map((byte) => byte.toString(16).padStart(2, "0"));
  const parts = name.split(/\\x([0-9a-f]{2})/i); // every other part is the digits of such a byte
  return parts.flatMap((part, i) => (i % 2 ? part : hexOf(part))).join("");
}
