// The drift profile picker. Drifts are in percent, and 0 stands for a profile that is not known.
(() => {
  "use strict";
  const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"];
  const DASHES = ["none", "8 4", "2 3", "10 3 2 3", "14 6"];
  const BAND = "#dfe3e8", INK = "#1c2430";
  const BOX = { left: 52, right: 604, top: 10, bottom: 432 };
  const SHOWN_AT_FIRST = 4;

  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("profile-data").textContent);
  const plot = byId("profile-plot");
  const menus = ["analysis", "frame", "level", "record"].map((name) => byId(`pick-${name}`));
  const [analysisMenu, frameMenu, levelMenu, recordMenu] = menus;
  const ticked = {};

  function draw(parent, tag, attributes, text = "") {
    const element = document.createElementNS(plot.namespaceURI, tag);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  // Keeps the choice if the new list has it too, and returns its index.
  function refill(menu, labels) {
    const chosen = labels.indexOf(menu.selectedOptions[0]?.textContent);
    menu.replaceChildren(...labels.map((label) => new Option(label)));
    menu.selectedIndex = Math.max(chosen, 0);
    return menu.selectedIndex;
  }

  function stroke(index) {
    return {
      fill: "none",
      stroke: COLOURS[index % COLOURS.length],
      "stroke-width": 2,
      "stroke-dasharray": DASHES[Math.floor(index / COLOURS.length) % DASHES.length],
    };
  }

  const levelTitle = (view) => (view.stepped ? "IDA steps" : view.level);

  function select() {
    const names = Object.keys(data.analyses);
    const name = names[refill(analysisMenu, names)];
    const { methods, views } = data.analyses[name];
    ticked[name] ??= methods.map((_, index) => index < SHOWN_AT_FIRST);
    const frames = [...new Set(views.map((view) => view.frame))];
    const frame = frames[refill(frameMenu, frames)];
    const levels = views.filter((view) => view.frame === frame);
    const view = levels[refill(levelMenu, levels.map(levelTitle))];
    levelMenu.parentElement.hidden = levels.length < 2;
    const labels = view.runs.map(([record, scale]) =>
      data.records[record] + (view.stepped ? ` × ${scale}` : ""));
    const run = view.runs[refill(recordMenu, ["Median of all records", ...labels]) - 1];
    const [, scale, status, exact, ...estimates] = run ?? [];
    return {
      methods, view, run, scale, status,
      shown: ticked[name],
      exact: run ? exact : view.band?.[1],
      estimates: run ? estimates : view.medians,
    };
  }

  function drawAxes(stories, widest) {
    const power = 10 ** Math.floor(Math.log10(widest / 6));
    const step = power * [1, 2, 5, 10].find((each) => widest / (power * each) <= 7);
    const ticks = Math.ceil((1.02 * widest) / step);
    const x = (drift) => BOX.left + ((BOX.right - BOX.left) * drift) / (ticks * step);
    const y = (floor) => BOX.bottom - ((BOX.bottom - BOX.top) * floor) / stories;
    for (let tick = 0; tick <= ticks; tick++) {
      const at = x(tick * step);
      draw(plot, "path", { d: `M${at},${BOX.top}V${BOX.bottom}`, stroke: tick ? "#eceff2" : INK });
      const label = Number((tick * step).toPrecision(3));
      draw(plot, "text", { x: at, y: BOX.bottom + 18, "text-anchor": "middle" }, label);
    }
    for (let story = 1; story <= stories; story += Math.ceil(stories / 20)) {
      draw(plot, "text", { x: BOX.left - 8, y: y(story - 0.5) + 4, "text-anchor": "end" }, story);
    }
    draw(plot, "path", { d: `M${BOX.left},${BOX.bottom}H${BOX.right}`, stroke: INK });
    const middle = { "text-anchor": "middle" };
    draw(plot, "text", { x: x((ticks * step) / 2), y: 472, ...middle }, "peak story drift (%)");
    const turn = `translate(14 ${y(stories / 2)}) rotate(-90)`;
    draw(plot, "text", { transform: turn, ...middle }, "story");
    return { x, y };
  }

  function drawPlot({ methods, view, exact, estimates, shown }) {
    plot.replaceChildren();
    const drawn = [...methods.keys()].filter((index) => shown[index] && estimates[index]);
    const drifts = [view.band?.[2], exact, ...drawn.map((index) => estimates[index])];
    const { x, y } = drawAxes(view.stories, Math.max(0, ...drifts.filter(Boolean).flat()) || 1);
    const stairs = (profile) =>
      profile.flatMap((drift, story) => [[x(drift), y(story)], [x(drift), y(story + 1)]]);
    if (view.band) {
      const points = [...stairs(view.band[0]), ...stairs(view.band[2]).reverse()];
      draw(plot, "polygon", { points, fill: BAND, class: "band" });
    }
    if (exact) {
      const line = { fill: "none", stroke: INK, "stroke-width": 3, class: "exact" };
      draw(plot, "polyline", { points: stairs(exact), ...line });
    }
    for (const index of drawn) {
      const [name, shape] = methods[index];
      const group = draw(plot, "g", { class: "method" });
      draw(group, "title", {}, name);
      const marks = estimates[index].map((drift, story) => [x(drift), y(story + 0.5)]);
      const upright = [[marks[0][0], BOX.top], [marks[0][0], BOX.bottom]];
      draw(group, "polyline", { points: shape === "max_drift" ? upright : marks, ...stroke(index) });
      for (const [cx, cy] of shape === "max_drift" ? [] : marks) {
        draw(group, "circle", { cx, cy, r: marks.length > 1 ? 3 : 5, fill: stroke(index).stroke });
      }
    }
  }

  function legendRow(body, box, line, name, drift, last) {
    const row = body.insertRow();
    const label = document.createElement("label");
    label.append(box);
    draw(draw(label, "svg", { viewBox: "0 0 34 14" }), "path", { d: "M0,7H34", ...line });
    label.append(name);
    Object.assign(row.insertCell(), { className: "text" }).append(label);
    row.insertCell().textContent = drift;
    row.insertCell().textContent = last;
    return row;
  }

  function drawLegend(state) {
    const { methods, view, run, exact, estimates, shown } = state;
    const table = byId("profile-legend"), body = table.tBodies[0];
    const peak = (profile) => (profile ? Math.max(...profile).toPrecision(3) : "–");
    const checkbox = (options) =>
      Object.assign(document.createElement("input"), { type: "checkbox", ...options });
    const fixed = () => checkbox({ checked: true, disabled: true });
    table.tHead.rows[0].cells[2].textContent = run ? "Ratio" : "Runs";
    body.replaceChildren();
    const finished = run ? "" : view.finished;
    legendRow(body, fixed(), { stroke: INK, "stroke-width": 3 }, "exact", peak(exact), finished);
    legendRow(body, fixed(), { stroke: BAND, "stroke-width": 12 }, "exact, 16-84 %", "", finished);
    methods.forEach(([name, shape, givenRoof], index) => {
      const estimate = estimates[index];
      const box = checkbox({ checked: shown[index] });
      box.addEventListener("change", () => {
        shown[index] = box.checked;
        drawPlot(state);
      });
      const truth = exact && (shape === "ground_drift" ? exact[0] : Math.max(...exact));
      const ratio = estimate && truth ? (Math.max(...estimate) / truth).toFixed(2) : "–";
      const title = name + (givenRoof ? " (given the roof)" : "");
      const last = run ? ratio : view.counts[index];
      const row = legendRow(body, box, stroke(index), title, peak(estimate), last);
      row.classList.toggle("faint", !estimate);
    });
  }

  function note({ view, run, scale, status }) {
    const pooled = view.stepped ? ", at every intensity of the IDA" : "";
    const band = view.finished
      ? `The band rests on the ${view.finished} of ${view.total} runs that finished${pooled}.`
      : "No run of this frame finished.";
    if (!run) return `${band} A method's median rests on those of them that it covers.`;
    const outcome = status === "ok" ? "" : ` Its status is “${status}”: there is no exact profile.`;
    return `This run is scaled by ${scale}.${outcome} ${band}`;
  }

  function update() {
    const state = select();
    drawPlot(state);
    drawLegend(state);
    byId("profile-note").textContent = note(state);
  }

  for (const menu of menus) menu.addEventListener("change", update);
  update();
})();
