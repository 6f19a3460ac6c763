// The two panels under the 3D view, as SVG: the section through B, and the curve of the righting lever.

const [INK, GREY, FAINT, BLUE, RED, GREEN] = ["#1c2430", "#4a5668", "#e3e8ef", "#175cd3", "#b42318", "#067647"];
// The room round the curve for its scales, and round the section for its captions, in the units of the panels.
const ROOM = { left: 56, right: 14, top: 24, bottom: 42, section: 22 };
const [HEEL_STEP, LEVER_STEPS] = [20, 8];

function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

// Adding zero turns -0 into 0.
const fixed = (value, places) => (Number(value.toFixed(places)) + 0).toFixed(places);
const pathOf = (lines) => lines.map((line) => `M${line.map((pixel) => pixel.map((value) => value.toFixed(2))).join("L")}`).join("");
const stroke = (lines, colour, width, more) => shape("path", { d: pathOf(lines), fill: "none", stroke: colour, "stroke-width": width, ...more });
const words = (text, [x, y], anchor = "middle", more = {}) => shape("text", { x, y, fill: GREY, "text-anchor": anchor, ...more }, text);

// The dots and the letters of B and of the other centre, G or K. The higher has its letter above it and the lower below it,
// so that the two never clash.
function centreMarks(atB, letter, atOther) {
  const isLower = atB[1] >= atOther[1];
  return [["B", atB, GREEN, isLower], [letter, atOther, RED, !isLower]].flatMap(([text, [x, y], fill, isBelow]) => [
    shape("circle", { class: `at-${text}`, cx: x, cy: y, r: 4.5, fill, stroke: "white", "stroke-width": 1.5 }),
    words(text, [x, y + (isBelow ? 21 : -10)], "middle", { class: "centre", fill }),
  ]);
}

// The section through B, seen from aft, with the lever from G to the vertical through B.
function drawSection(panel, hull, { middle, radius }, { axes, water, b, g, centre }) {
  const { width, height } = panel.viewBox.baseVal;
  const scale = (height / 2 - ROOM.section) / Math.max(radius, ...[b, g].map((point) => Math.hypot(...minus(point, middle).slice(1))));
  const origin = [b[0], middle[1], middle[2]];
  const pixelOf = (point) => [width / 2 - scale * dot(minus(point, origin), axes.port), height / 2 - scale * dot(minus(point, origin), axes.up)];
  const segments = cutOf(hull, axes.forward, dot(axes.forward, b));
  const inside = pathOf(fillOf(segments, axes.port, axes.up).map((triangle) => triangle.map(pixelOf)));
  const surface = height / 2 - scale * (water - dot(origin, axes.up));
  const sea = { y: surface, width, height: Math.max(height - ROOM.section - surface, 0) };
  const [atB, atG] = [pixelOf(b), pixelOf(g)];
  const clip = shape("clipPath", { id: "under-water" });
  clip.append(shape("rect", sea));
  panel.replaceChildren(
    clip,
    shape("rect", { ...sea, fill: "#e4effc" }),
    shape("path", { d: inside, fill: "#e8ecf1" }),
    shape("path", { d: inside, fill: "#efc4bd", "clip-path": "url(#under-water)" }),
    stroke([[[0, surface], [width, surface]]], BLUE, 1.5),
    stroke(segments.map((ends) => ends.map(pixelOf)), INK, 1.5, { class: "outline", "stroke-linecap": "round" }),
    stroke([[atB, [atB[0], atG[1]]]], GREEN, 1.5),
    stroke([[atG, [atB[0], atG[1]]]], RED, 4, { class: "lever" }),
    ...centreMarks(atB, centre, atG),
    words("Port", [2, height - 5], "start"),
    words("Section through B, seen from aft", [width / 2, height - 5]),
    words("Starboard", [width - 2, height - 5], "end"),
  );
}

// A step of 1, 2 or 5 times a power of ten, which parts a range into `most` steps at most.
function roundStep(range, most) {
  const power = 10 ** Math.floor(Math.log10(range / most));
  return power * [1, 2, 5, 10].find((step) => step * power * most >= range);
}

// The lever against the heel, with a dot at the heel number `chosen`. Pointing reads the curve, and a click chooses a heel.
function drawCurve(panel, heels, levers, name, chosen, choose) {
  const { width, height } = panel.viewBox.baseVal;
  const [least, most] = spanOf([0, ...levers]);
  const step = roundStep(most - least || 1, LEVER_STEPS);
  const [first, last] = [Math.floor(least / step), Math.floor(most / step) + 1];
  const [left, right, top, bottom] = [ROOM.left, width - ROOM.right, ROOM.top, height - ROOM.bottom];
  const x = (heel) => left + ((right - left) * (heel - heels[0])) / (heels.at(-1) - heels[0]);
  const y = (lever) => bottom - ((bottom - top) * (lever / step - first)) / (last - first);
  const ticks = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
  const angles = heels.filter((heel) => heel % HEEL_STEP === 0);
  const pointed = words("", [right, top - 8], "end", { class: "pointed" });
  const [level, upright] = [(lever) => [[left, y(lever)], [right, y(lever)]], (heel) => [[x(heel), top], [x(heel), bottom]]];
  panel.replaceChildren(
    stroke([...ticks.map(level), ...angles.map(upright)], FAINT, 1),
    stroke([level(0), upright(0)], GREY, 1),
    ...ticks.map((lever) => words(fixed(lever, Math.max(0, -Math.floor(Math.log10(step)))), [left - 6, y(lever) + 4], "end")),
    ...angles.map((heel) => words(heel, [x(heel), bottom + 17])),
    words("Heel to starboard (°)", [(left + right) / 2, height - 5]),
    words(`${name} (m)`, [left + 4, top - 8], "start"),
    stroke([heels.map((heel, k) => [x(heel), y(levers[k])])], INK, 2),
    shape("circle", { cx: x(heels[chosen]), cy: y(levers[chosen]), r: 5.5, fill: RED }),
    pointed,
  );
  const nearest = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(panel.getScreenCTM().inverse());
    return Math.round((heels.length - 1) * Math.min(1, Math.max(0, (at.x - left) / (right - left))));
  };
  panel.onpointermove = (event) => (pointed.textContent = `${name} ${fixed(levers[nearest(event)], 3)} m at ${heels[nearest(event)]}°`);
  panel.onpointerleave = () => (pointed.textContent = "");
  panel.onclick = (event) => choose(heels[nearest(event)]);
}
