"use strict";

/**
 * Shows the frame that the slider stands at.
 * @param {HTMLInputElement} slider
 * @param {HTMLOutputElement} label
 * @returns {void}
 */
function showFrame(slider, label) {
  for (const part of document.querySelectorAll("[data-frame]")) {
    part.toggleAttribute("hidden", part.getAttribute("data-frame") !== slider.value);
  }
  label.value = (slider.dataset.heights ?? "").split(";")[slider.valueAsNumber];
  slider.setAttribute("aria-valuetext", `${label.value} pc`);
}

const slider = document.querySelector("input");
const label = document.querySelector("output");
if (slider && label) {
  slider.disabled = false;
  slider.addEventListener("input", () => showFrame(slider, label));
  showFrame(slider, label);
}
