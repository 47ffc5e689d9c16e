// What Dash calls by name. A classic script, so that it is there before the first render.

window.socialfield = {
  /** Pass the controls that changed on to js/controls.js. */
  reportControls() {
    const { triggered, inputs_list: inputs } = window.dash_clientside.callback_context;
    const changed = new Set(triggered.map((input) => input.prop_id));
    const detail = inputs
      .flat()
      .filter(({ id, property }) => changed.has(`${JSON.stringify(id)}.${property}`));
    document.dispatchEvent(new CustomEvent("controls", { detail }));
  },

  /**
   * The value at a position of a logarithmic slider. Both run from `low` to `high`.
   * @param {number} position
   * @param {{low: number, high: number}} ends
   */
  logValue: (position, { low, high }) => low * (high / low) ** ((position - low) / (high - low)),

  /**
   * Round to steps of 1 to 2.5 %, a little finer than those of a logarithmic slider.
   * @param {number} value
   */
  tidy(value) {
    const decade = 10 ** Math.floor(Math.log10(value));
    const step = decade * (value < 2 * decade ? 0.02 : value < 5 * decade ? 0.05 : 0.1);
    return Number((Math.round(value / step) * step).toPrecision(3));
  },
};

window.dashMantineFunctions = {
  logScale: (position, ends) => window.socialfield.tidy(window.socialfield.logValue(position, ends)),
};
