// Plays the live figures of the static site. Each carries all its states as gzipped
// JSON: {shown: [[label]], fragments: [markup], states: [[read-out, ...artists]]}.
(() => {
  "use strict";

  async function unpack(base64) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream();
    return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).json();
  }

  async function play(figure) {
    const data = await unpack(figure.querySelector("script").textContent);
    const fields = [...figure.querySelectorAll(".bm-control :is(input, select)")];
    const moving = figure.querySelector(".bm-moving");
    const readout = figure.querySelector(".bm-readout");

    function show() {
      let state = 0;
      fields.forEach((field, number) => {
        const isSlider = field.type === "range";
        const position = isSlider ? field.valueAsNumber : field.selectedIndex;
        const shown = data.shown[number];
        state = state * shown.length + position;
        field.nextElementSibling.textContent = shown[position];
        if (isSlider) field.setAttribute("aria-valuetext", shown[position]);
      });
      const [numbers, ...artists] = data.states[state].map((n) => data.fragments[n]);
      moving.innerHTML = artists.join("");
      readout.innerHTML = numbers;
    }

    for (const field of fields) {
      field.addEventListener("input", show);
      bm.keepKeys(field);
      field.disabled = false;
    }
    figure.classList.add("bm-playing");
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".live-figure").forEach(play);
  });
})();
