// Say why the page cannot start. This is no module, and keeps to the syntax of 2017.

(() => {
  /** @type {(text: string) => void} */
  function warn(text) {
    if (!document.body) return addEventListener("DOMContentLoaded", warn.bind(null, text));
    if (document.getElementById("boot-fault")) return;
    const line = document.createElement("p");
    line.id = "boot-fault";
    line.textContent = text;
    line.setAttribute("role", "alert");
    line.style.cssText = "margin: 0; padding: 1em; background: #fff6dd; color: #1c2128";
    document.body.insertBefore(line, document.body.firstChild);
  }

  // The newest features in use. tests/compatibility holds the pages to the same versions.
  const isRecent =
    window.CSS &&
    CSS.supports("selector(&)") &&
    CSS.supports("selector(:has(a))") &&
    CSS.supports("grid-template-columns: subgrid") &&
    Intl.Segmenter;
  if (!isRecent) {
    warn(
      "This browser is too old for Social Field, which needs iOS or Safari 16.5, Chrome 117 or " +
        "Firefox 125. Update it, or use another device.",
    );
  }

  addEventListener(
    "error",
    (event) => {
      const isPart =
        event.target instanceof HTMLScriptElement || event.target instanceof HTMLLinkElement;
      if (isPart) warn("A part of this page did not arrive. Check the connection, and reload.");
    },
    true,
  );
})();
