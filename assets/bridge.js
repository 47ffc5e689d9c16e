// What Dash calls by name. A classic script, so that it is there before the first callback.

window.socialfield = {
  /** Pass the Dash controls that changed on to js/panel/controls.js. */
  reportControls() {
    const { triggered, inputs_list: inputs } = window.dash_clientside.callback_context;
    const changed = new Set(triggered.map((input) => input.prop_id));
    const detail = inputs
      .flat()
      .filter(({ id, property }) => changed.has(`${JSON.stringify(id)}.${property}`));
    document.dispatchEvent(new CustomEvent("controls", { detail }));
  },
};
