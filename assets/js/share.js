// The Share dialog of socialfield/dashboard/share. The server knows which address others can open.

import { currentAddress } from "./address.js";
import { postForJson } from "./api.js";
import { openDialog } from "./dialog.js";
import { onActions, setText } from "./dom.js";
import { Gate } from "./gate.js";
import { withModes } from "./modes.js";

const CHOSEN = "socialfield-network"; // kept for the tab, so that it outlasts a change of page
const find = (selector) => document.querySelector(`dialog.share ${selector}`);

const gate = new Gate({
  fetch: (question) => postForJson("share", question),
  answered: show,
  refused: ({ message }, { address }) => show({ link: address, note: message }),
});

function ask() {
  show({});
  const address = withModes(currentAddress(), () => false);
  gate.ask({ address, base: sessionStorage.getItem(CHOSEN) });
}

/** @param {object} answer From socialfield/dashboard/share/routes.py. */
function show({ link = "", frame = "", code, note = "", command = "", bases, base }) {
  find(".link").value = link;
  find(".frame").value = frame;
  find("img").hidden = !code;
  if (code) find("img").src = code;
  setText(find(".note span"), note);
  setText(find(".note code"), command);
  for (const status of find("> div").querySelectorAll(".copied")) setText(status, "");
  if (!bases) return;
  const options = bases.map(([url, name]) => new Option(`${new URL(url).host} (${name})`, url));
  find("select").replaceChildren(...options);
  find("select").value = base;
  find(".network").hidden = bases.length < 2;
}

/** @param {HTMLElement} button */
async function copy(button) {
  const box = find(`.${button.dataset.text}`);
  box.select();
  let copied = true;
  try {
    await navigator.clipboard.writeText(box.value);
  } catch {
    copied = document.execCommand("copy"); // a page on plain http has only this way
  }
  if (copied) button.focus();
  setText(button.nextElementSibling, copied ? "Copied." : "Selected. Copy it with the keyboard.");
}

onActions({
  share() {
    openDialog("share");
    find("[data-action=copy]").focus();
    find(".network").hidden = true;
    find("select").onchange = ({ target }) => {
      sessionStorage.setItem(CHOSEN, target.value);
      ask();
    };
    setText(find(".left-out"), document.querySelector("main").dataset.notInLink ?? "");
    ask();
  },
  copy,
});
