// Keep the controls of socialfield/dashboard/controls.py in step with a page's values.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * @param {string} text
 * @returns {number|string} The number, or else the text, for the server to describe.
 */
function parseNumber(text) {
  const plain = text.trim().replace(",", ".").replace("\u2212", "-");
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : text.trim();
}

/**
 * @param {HTMLElement} slider
 * @returns {{low: number, high: number}|null} Its ends, if it is logarithmic.
 */
function logEnds(slider) {
  const [low, high] = slider?.dataset.log?.split(" ").map(Number) ?? [];
  return low ? { low, high } : null;
}

const asIs = (value) => value;

/** How each kind of control holds a value. `write` gives undefined for what it cannot show. */
const KINDS = {
  slider: {
    read: (position, control) =>
      logEnds(control) ? window.socialfield.logValue(position, logEnds(control)) : position,
    round: (value, control) => (logEnds(control) ? window.socialfield.tidy(value) : value),
    write(value, control) {
      if (typeof value !== "number") return undefined;
      const { low, high } = logEnds(control) ?? {};
      if (!low) return value;
      return value > 0 ? low + ((high - low) * Math.log(value / low)) / Math.log(high / low) : undefined;
    },
  },
  number: { read: parseNumber, write: String },
  text: { read: asIs, write: asIs },
  choice: { read: asIs, write: asIs },
  switch: { read: asIs, write: asIs },
};

const idOf = (kind, name) => (kind === "switch" ? { switch: name } : { control: `${kind}:${name}` });
const find = (id) => document.getElementById(JSON.stringify(id));

/** Equal but for the rounding of a logarithmic slider. */
const same = (a, b) =>
  a === b || (typeof a === "number" && typeof b === "number" && Math.abs(a - b) < 1e-12 * Math.abs(b));

export class Controls {
  /** What each control holds. Dash also reports what we set, and that is no edit. */
  #known = new Map();

  /** @param {(name: string, value: any) => void} onEdit `name` is a path, or a switch's name. */
  constructor(onEdit) {
    document.addEventListener("controls", ({ detail }) => {
      // Sort out the edits first: handling one changes what the others should hold.
      const edits = detail.map((input) => this.#edit(input)).filter(Boolean);
      for (const { name, value } of edits) onEdit(name, value);
    });
  }

  /**
   * Make the controls with this name show a value.
   * @param {string} name
   * @param {any} value
   */
  show(name, value) {
    for (const [kind, { write }] of Object.entries(KINDS)) {
      const key = `${kind}:${name}`;
      if (this.#known.get(key) === value) continue;
      this.#known.set(key, value);
      const id = idOf(kind, name);
      const control = find(id);
      const held = control ? write(value, control) : undefined;
      if (held !== undefined) {
        window.dash_clientside.set_props(id, { [kind === "switch" ? "checked" : "value"]: held });
      }
    }
  }

  #edit({ id, value: held }) {
    const key = id.control ?? `switch:${id.switch}`;
    const [kind, name] = key.split(":");
    const { read, round = asIs } = KINDS[kind];
    const exact = read(held ?? null, find(id));
    if (same(exact, this.#known.get(key))) return null;
    const value = round(exact, find(id));
    this.#known.set(key, value);
    return { name, value };
  }
}
