"use strict";
// All content is already in the page; this only chooses which step is shown.
const tabs = [...document.querySelectorAll("nav button")];
const steppers = [...document.querySelectorAll(".stepper")];
let current = steppers[0];

function show(stepper, wanted) {
  const panels = [...stepper.querySelectorAll(".panel")];
  const step = Math.max(0, Math.min(wanted, panels.length - 1));
  panels.forEach((panel, i) => (panel.hidden = i !== step));
  stepper.querySelectorAll("circle").forEach((dot, i) => dot.classList.toggle("now", i === step));
  stepper.querySelector("input").value = step;
}

function move(by) {
  show(current, Number(current.querySelector("input").value) + by);
}

function choose(chosen) {
  current = steppers[chosen];
  steppers.forEach((stepper, i) => (stepper.hidden = i !== chosen));
  tabs.forEach((tab, i) => tab.setAttribute("aria-pressed", i === chosen));
}

tabs.forEach((tab, i) => tab.addEventListener("click", () => choose(i)));
for (const stepper of steppers) {
  stepper.addEventListener("input", (event) => show(stepper, Number(event.target.value)));
  stepper.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.move) move(Number(dataset.move));
    if (dataset.step) show(stepper, Number(dataset.step));
  });
  show(stepper, 0);
}
document.addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (by && current && !event.altKey && !event.metaKey) {
    event.preventDefault();
    move(by);
  }
});
choose(0);
