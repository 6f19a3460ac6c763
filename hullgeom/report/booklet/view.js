// The controls of the 3D view. They choose a floating position, which the picture and the two panels then show.

const byId = (id) => document.getElementById(id);
const scene = JSON.parse(byId("ship-data").textContent);
const [cases, slider, hullStyle, tip] = ["case", "heel", "hull-style", "pointed"].map(byId);
const hull = meshOf(scene.hull);
const hullExtent = extentOf([hull]);
// The name of a tank stands so many pixels from the pointer.
const BESIDE_THE_POINTER = 14;

function chosenPosition() {
  const [number, k] = [Number(cases.value), scene.heels.indexOf(Number(slider.value))];
  const { pitch, water, b, g, centre, liquids } = scene.cases[number];
  return {
    number, k, centre, water: water[k], b: b[k], g: g[k],
    axes: waterAxes(radians(scene.heels[k]), pitch[k]),
    liquids: liquids.map(({ space, share, levels }) => ({ space, share, level: levels ? unpacked(levels)[k][0] : undefined })),
  };
}

// A function that does some work once before the next frame, however often it is called.
function oncePerFrame(work) {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      work();
    });
  };
}

// Start the 3D picture, and return the function that shows a position in it. Without WebGL, return null.
function startPicture() {
  const canvas = byId("view").querySelector("canvas");
  const gl = canvas.getContext("webgl2", { alpha: false });
  let painter = gl && new Painter(gl);
  if (!painter?.works) return null;
  const ship = new ShipPicture(scene, hull);
  const { middle, halfLength, radius } = ship.extent;
  const camera = new Camera(canvas, middle, halfLength, radius);

  function paint() {
    const [frame, { b, g, centre }] = [camera.frame(ship.position.axes), ship.position];
    ship.paint(painter, frame, hullStyle.value);
    byId("marks").replaceChildren(...centreMarks(frame.pixelOf(b), centre, frame.pixelOf(g)));
    tip.hidden = true;
  }

  function point(pixel) {
    const names = pixel && hullStyle.value !== "solid" ? ship.namesAt(camera.frame(ship.position.axes), pixel) : [];
    tip.hidden = !names.length;
    if (tip.hidden) return;
    tip.textContent = names.join("\n");
    const beside = (at, size) => (at < size / 2 ? [`${at + BESIDE_THE_POINTER}px`, "auto"] : ["auto", `${size - at + BESIDE_THE_POINTER}px`]);
    [tip.style.left, tip.style.right] = beside(pixel[0], canvas.clientWidth);
    [tip.style.top, tip.style.bottom] = beside(pixel[1], canvas.clientHeight);
  }

  const repaint = oncePerFrame(paint);
  camera.follow(repaint, point);
  hullStyle.addEventListener("input", paint);
  new ResizeObserver(repaint).observe(canvas);
  for (const button of document.querySelectorAll("[data-eye]")) {
    button.addEventListener("click", () => {
      camera.look(button.dataset.eye);
      paint();
    });
  }
  // A browser may take the graphics card away from a page, and gives it back if the page asks.
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    painter = new Painter(gl);
    paint();
  });
  return (position) => {
    ship.float(position);
    paint();
  };
}

const showInPicture = startPicture();

function show() {
  const position = chosenPosition();
  const [{ gz, trim }, { k, b, g, centre }] = [scene.cases[position.number], position];
  const lever = centre === "G" ? "GZ" : "KN";
  const at = (point) => `(${point.map((value) => fixed(value, 2)).join(", ")})`;
  const side = (value, positive, negative) => (value > 0 ? positive : value < 0 ? negative : "");
  const [heel, trimmed] = [scene.heels[k], Number(fixed(trim[k], 2))];
  byId("reading").textContent = `Heel ${Math.abs(heel)}°${side(heel, " to starboard", " to port")}, ${lever} ${fixed(gz[k], 3)} m, `
    + `trim ${fixed(Math.abs(trimmed), 2)} m${side(trimmed, " by the stern", " by the bow")}. B at ${at(b)}, ${centre} at ${at(g)}.`;
  drawSection(byId("section"), hull, hullExtent, position);
  drawCurve(byId("curve"), scene.heels, gz, lever, k, heelTo);
  showInPicture?.(position);
}

function heelTo(heel) {
  slider.value = Math.round(heel);
  show();
}

if (!showInPicture) {
  for (const element of document.querySelectorAll(".needs-webgl")) element.hidden = true;
  byId("no-webgl").hidden = false;
}
scene.cases.forEach(({ name }, k) => cases.add(new Option(name, k)));
cases.addEventListener("change", () => heelTo(scene.cases[cases.value].rest));
slider.addEventListener("input", oncePerFrame(show));
heelTo(scene.cases[0].rest);
