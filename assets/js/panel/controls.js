// Keep the controls of socialfield/dashboard/widgets/controls.py in step with a page's values.

import { focusKeeper } from "./focus.js";
import { numberField } from "./number-field.js";

export class Controls {
  /** What each control holds, by name. Dash also reports what we set, and that is no edit. */
  #values = new Map();
  /** @type {Map<string, {host: HTMLElement, show: (value: any) => void}>} */
  #fields = new Map();
  #onEdit;

  /**
   * @param {HTMLElement} panel Number fields may come and go within it.
   * @param {(name: string, value: any) => void} onEdit It should `show` the value, or another.
   */
  constructor(panel, onEdit) {
    this.#onEdit = onEdit;
    document.addEventListener("controls", ({ detail }) => {
      // Sort out the edits first: handling one changes what the others should hold.
      const edits = detail
        .map(({ id, value }) => [id.control ?? id.switch, value ?? null])
        .filter(([name, value]) => this.#values.get(name) !== value);
      for (const [name, value] of edits) this.#values.set(name, value);
      for (const [name, value] of edits) onEdit(name, value);
    });
    const watched = { subtree: true, childList: true, attributeFilter: ["data-number"] };
    const restoreFocus = focusKeeper(panel);
    new MutationObserver(() => {
      this.#buildFields(panel);
      restoreFocus();
    }).observe(panel, watched);
    this.#buildFields(panel);
  }

  /**
   * Make the control with this name show a value, now or when it appears.
   * @param {string} name
   * @param {any} value
   */
  show(name, value) {
    if (this.#values.get(name) === value) return;
    this.#values.set(name, value);
    this.#fields.get(name)?.show(value);
    for (const [id, props] of [
      [{ control: name }, { value }],
      [{ switch: name }, { checked: value }],
    ]) {
      if (document.getElementById(JSON.stringify(id))) window.dash_clientside.set_props(id, props);
    }
  }

  /** @param {HTMLElement} panel */
  #buildFields(panel) {
    for (const host of panel.querySelectorAll("[data-number]")) {
      const spec = host.dataset.number;
      const { name, ...rest } = JSON.parse(spec);
      const built = this.#fields.get(name);
      if (built?.host === host && host.dataset.built === spec) continue;
      const show = numberField(host, rest, (value) => {
        this.#values.delete(name); // so that the box is rewritten, even with the old value
        this.#onEdit(name, value);
      });
      host.dataset.built = spec;
      this.#fields.set(name, { host, show });
      if (this.#values.has(name)) show(this.#values.get(name));
    }
  }
}
