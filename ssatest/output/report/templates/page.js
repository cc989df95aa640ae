// Tells a reader who points at a plot the size, the times and the ratios there. The plots and their
// switches work without this script.
"use strict";

function element(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text, className: className ?? "" });
}

for (const plot of document.querySelectorAll(".plot")) {
  const sizes = JSON.parse(plot.dataset.tips);
  if (!sizes.length) continue;
  const guide = element("div", "", "guide");
  const tip = element("div", "", "tip");
  tip.setAttribute("role", "status");
  let current = 0;

  function show(index) {
    current = Math.min(Math.max(index, 0), sizes.length - 1);
    const size = sizes[current];
    tip.replaceChildren(element("strong", size.heading));
    for (const [curve, , text] of [...size.rows].sort((x, y) => x[1] - y[1])) {
      const box = plot.parentNode.querySelector(`input[value="${curve}"]`);
      if (!box.checked) continue;
      const row = element("div", "");
      const [symbol, name] = box.parentNode.querySelectorAll("b, span");
      row.append(symbol.cloneNode(true), name.cloneNode(true), element("span", text));
      tip.append(row);
    }
    plot.append(guide, tip);
    const x = size.x * plot.clientWidth;
    const beside = size.x < 0.55 ? x + 12 : x - 12 - tip.offsetWidth;
    guide.style.left = `${x}px`;
    tip.style.left = `${Math.max(0, Math.min(beside, plot.clientWidth - tip.offsetWidth))}px`;
  }

  function hide() {
    guide.remove();
    tip.remove();
  }

  function point(event) {
    const x = (event.clientX - plot.getBoundingClientRect().left) / plot.clientWidth;
    const distances = sizes.map((size) => Math.abs(size.x - x));
    show(distances.indexOf(Math.min(...distances)));
  }

  plot.addEventListener("pointermove", point);
  plot.addEventListener("pointerdown", point);
  plot.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hide());
  plot.addEventListener("blur", hide);
  plot.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) show(current + step);
  });
}
