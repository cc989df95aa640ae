// Shows one step at a time. Without this script, and in print, all steps follow one another.
"use strict";
const steps = [...document.querySelectorAll("main > section")];
const chapters = [...document.querySelectorAll(".chapters a")];
const [back, next, slider, position] =
  ["back", "next", "slider", "position"].map((id) => document.getElementById(id));
const stepOf = (hash) => Number(/^#step-(\d+)$/.exec(hash)?.[1] ?? 1);
let current = 1;

function show(number) {
  current = Math.min(Math.max(number, 1), steps.length);
  steps.forEach((step, i) => step.classList.toggle("other", i + 1 !== current));
  const open = chapters.filter((link) => stepOf(link.hash) <= current).pop();
  chapters.forEach((link) => link.setAttribute("aria-current", link === open ? "step" : "false"));
  open.parentNode.scrollLeft = open.offsetLeft - (open.parentNode.clientWidth - open.clientWidth) / 2;
  back.setAttribute("aria-disabled", current === 1);
  next.setAttribute("aria-disabled", current === steps.length);
  slider.value = current;
  slider.setAttribute("aria-valuetext", steps[current - 1].querySelector("h2").textContent);
  position.textContent = `${current} / ${steps.length}`;
  if (steps[current - 1].getBoundingClientRect().top < 0) scrollTo(0, 0);
}

function go(number) {
  show(number);
  history.replaceState(null, "", `#step-${current}`);
}

// Brings out one butterfly: its elements, its wires and its working.
function point(event) {
  const pair = event.target.closest?.("[data-pair]")?.dataset.pair;
  for (const part of steps[current - 1].querySelectorAll("[data-pair]")) {
    part.classList.toggle("dimmed", pair !== undefined && part.dataset.pair !== pair);
  }
}

back.addEventListener("click", () => go(current - 1));
next.addEventListener("click", () => go(current + 1));
slider.addEventListener("input", () => go(slider.valueAsNumber));
for (const link of chapters) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    go(stepOf(link.hash));
  });
}
addEventListener("hashchange", () => show(stepOf(location.hash)));
addEventListener("pointerover", point);
addEventListener("focusin", point);
addEventListener("keydown", (event) => {
  const targets = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 1, End: steps.length };
  const { target } = event;
  const scrolls = target.matches(".scroll") && target.scrollWidth > target.clientWidth;
  if (event.key in targets && !(event.altKey || event.ctrlKey || event.metaKey || scrolls)) {
    event.preventDefault();
    go(targets[event.key]);
  }
});

for (const part of document.querySelectorAll(".controls, .keys")) part.hidden = false;
show(stepOf(location.hash));
addEventListener("load", () => scrollTo(0, 0));
