// The visitor's files. The browser keeps them, and posts them with each question.

import { crossButton, element, textButton } from "../dom.js";
import { chooseFile, chooseFiles } from "../files.js";
import { showMessage } from "../message.js";
import { refill } from "./widgets.js";

/**
 * @typedef {{flows?: File, population?: File}} Files
 */

const ROLES = { flows: "Moves", population: "Population" };
const ACCEPT = ".csv,.tsv,.txt,.xls,.xlsx,.ods";
const POPULATION = /pop|bev[oö]|einw|pobl|inwon|stock/i;
const EXAMPLES = new URL("../../../api/data/examples/", import.meta.url);

export class OwnFiles {
  /** @type {Files} */
  #files = {};
  #list;
  #limit;
  #onChange;

  /**
   * @param {HTMLElement} root Files may be dropped anywhere on the page.
   * @param {{mostBytes: number, tooLarge: string}} limit
   * @param {(files: Files) => void} onChange
   */
  constructor(root, limit, onChange) {
    this.#list = root.querySelector(".files");
    this.#limit = limit;
    this.#onChange = onChange;
    const drag = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      root.classList.toggle("dragging", event.type === "dragover");
      if (event.type === "drop") this.#sort([...event.dataTransfer.files]);
    };
    for (const type of ["dragover", "dragleave", "drop"]) document.addEventListener(type, drag);
  }

  /** Ask for one file or two. */
  async choose() {
    this.#sort(await chooseFiles(ACCEPT, true));
  }

  /**
   * Let go of the visitor's files, and offer an example's as a template.
   * @param {string} example
   * @param {string[]} roles
   */
  showExample(example, roles) {
    this.#files = {};
    const link = (role) =>
      element(
        "a",
        { href: new URL(`${example}/${role}`, EXAMPLES), download: "" },
        ROLES[role].toLowerCase(),
      );
    const links = roles.flatMap((role, k) => [k ? " and " : "", link(role)]);
    const offer = element("small", {}, "As a template, download this example's ", ...links, ".");
    refill(this.#list, roles.length ? [offer] : []);
  }

  /**
   * Guess which file is which: by its name, or else a population is the smaller one.
   * @param {File[]} given
   */
  #sort(given) {
    const isPeople = (file) => POPULATION.test(file.name);
    const [first, second] = given.toSorted((a, b) => isPeople(a) - isPeople(b) || b.size - a.size);
    if (given.length > 2) {
      showMessage("Give at most two files: the moves, and the population.", "input");
    } else if (second) {
      this.#take({ flows: first, population: second });
    } else if (first && isPeople(first)) {
      this.#take({ ...this.#files, population: first });
    } else if (first) {
      // A population that came with other moves is not theirs.
      this.#take({ ...(this.#files.flows ? {} : this.#files), flows: first });
    }
  }

  /** @param {Files} files */
  async #take(files) {
    const given = Object.entries(files).filter(([, file]) => file);
    if (given.reduce((sum, [, file]) => sum + file.size, 0) > this.#limit.mostBytes) {
      return showMessage(this.#limit.tooLarge, "input");
    }
    // A copy, since a browser refuses to read a file again once it has changed on the disk.
    const copy = async ([role, file]) => [role, new File([await file.arrayBuffer()], file.name)];
    const copies = await Promise.all(given.map(copy)).catch(() => null);
    if (!copies) return showMessage("That cannot be read. Give files, not a folder.", "input");
    this.#files = Object.fromEntries(copies);
    const { flows, population } = this.#files;
    const swap = () => this.#take({ flows: population, population: flows });
    const rows = Object.keys(ROLES).map((role) => this.#row(role));
    refill(this.#list, [...rows, button("Swap the two", "Swap the two files", swap)]);
    this.#onChange(this.#files);
  }

  /** @param {keyof Files} role */
  #row(role) {
    const [file, what] = [this.#files[role], ROLES[role].toLowerCase()];
    const put = (chosen) => this.#take({ ...this.#files, [role]: chosen });
    const name = `${file ? `${file.name}: choose another` : "Choose a"} file for the ${what}`;
    const choose = button(file?.name ?? "Choose a file", name, () => chooseFile(ACCEPT).then(put));
    const remove = crossButton(`Remove the ${what}`, { onclick: () => put(undefined) });
    const removable = file && role === "population";
    const controls = element("div", { className: "file" }, choose, removable ? remove : "");
    return element("div", { className: "row" }, element("span", {}, ROLES[role]), controls);
  }
}

/**
 * @param {string} words
 * @param {string} label
 * @param {() => void} onclick
 */
function button(words, label, onclick) {
  return textButton(words, { ariaLabel: label, title: label, onclick });
}
