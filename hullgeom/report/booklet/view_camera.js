// The eye of the 3D view, and the pointers that move it. The projection is parallel, as in a drawing.

const radians = (degrees) => (degrees * Math.PI) / 180;
// Where each button puts the eye, in degrees: its bearing from ahead towards port, and its height above the water.
const EYES = { bow: [-48, 13], quarter: [-132, 16], aft: [180, 0], side: [-90, 0] };
const DEGREES_A_PIXEL = 0.4;
const ZOOM_A_PIXEL = 0.0015;
const [LEAST_ZOOM, MOST_ZOOM] = [0.1, 50];
// A wheel that counts in lines moves about so many pixels for each.
const PIXELS_A_LINE = 30;
// The ship takes up this share of the view.
const FILLED = 0.92;

// The level forward, the level port and the upward direction, in the coordinates of a ship that is heeled to starboard
// and pitched by the bow.
function waterAxes(heel, pitch) {
  const [sin, cos, rise, run] = [Math.sin(heel), Math.cos(heel), Math.sin(pitch), Math.cos(pitch)];
  return { forward: [run, rise * sin, rise * cos], port: [0, cos, -sin], up: [-rise, run * sin, run * cos] };
}

class Camera {
  // The ship lies within a cylinder along x, which has its centre at `middle`. So it fits the view at any heel.
  constructor(canvas, middle, halfLength, radius) {
    Object.assign(this, { canvas, middle, halfLength, radius });
    this.look("bow");
  }

  look(eye) {
    [this.bearing, this.height] = EYES[eye];
    [this.zoom, this.shift] = [1, [0, 0]];
    const { right, top } = this.axes(waterAxes(0, 0));
    this.reach = [right, top].map(([x]) => Math.abs(x) * this.halfLength + Math.sqrt(1 - x * x) * this.radius);
  }

  // The pixels to a metre.
  get scale() {
    const { clientWidth, clientHeight } = this.canvas;
    return (FILLED * this.zoom * Math.min(clientWidth / this.reach[0], clientHeight / this.reach[1])) / 2;
  }

  // The directions to the right of the picture, to its top and towards the eye, in the ship's coordinates.
  axes({ forward, port, up }) {
    const [bearing, height] = [radians(this.bearing), radians(this.height)];
    const mixed = (a, b, angle) => plus(plus([0, 0, 0], a, Math.cos(angle)), b, Math.sin(angle));
    const [near, right] = [mixed(mixed(forward, port, bearing), up, height), mixed(forward, port, bearing + Math.PI / 2)];
    return { right, top: cross(near, right), near };
  }

  // The axes, the point of the ship that is in the middle of the picture, and the ways to and from its pixels.
  frame(water) {
    const [{ right, top, near }, { clientWidth, clientHeight }, scale] = [this.axes(water), this.canvas, this.scale];
    const centre = plus(plus(this.middle, right, -this.shift[0]), top, this.shift[1]);
    return {
      right, top, near, centre,
      halfSize: [clientWidth / 2 / scale, clientHeight / 2 / scale, 2 * (this.halfLength + this.radius)],
      pixelOf: (point) => [clientWidth / 2 + scale * dot(minus(point, centre), right), clientHeight / 2 - scale * dot(minus(point, centre), top)],
      pointAt: ([x, y]) => plus(plus(centre, right, (x - clientWidth / 2) / scale), top, (clientHeight / 2 - y) / scale),
    };
  }

  turn(x, y) {
    this.bearing -= DEGREES_A_PIXEL * x;
    this.height = Math.min(90, Math.max(-90, this.height + DEGREES_A_PIXEL * y));
  }

  move(x, y) {
    this.shift = [this.shift[0] + x / this.scale, this.shift[1] + y / this.scale];
  }

  // What lies at the pixel stays there.
  magnify(factor, pixel) {
    const [x, y] = [pixel[0] - this.canvas.clientWidth / 2, pixel[1] - this.canvas.clientHeight / 2];
    this.move(-x, -y);
    this.zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.zoom * factor));
    this.move(x, y);
  }

  // Follow the mouse and the fingers. `pointed` gets the pixel under a pointer that is not dragging, or null.
  follow(moved, pointed) {
    const [canvas, held] = [this.canvas, new Map()];
    const pixelOf = (event) => [event.offsetX, event.offsetY];
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      held.set(event.pointerId, pixelOf(event));
      pointed(pixelOf(event));
    });
    canvas.addEventListener("pointermove", (event) => {
      const [from, to] = [held.get(event.pointerId), pixelOf(event)];
      if (!from) return pointed(to);
      held.set(event.pointerId, to);
      const [x, y] = [to[0] - from[0], to[1] - from[1]];
      const other = [...held.values()].find((pixel) => pixel !== to);
      if (other) {
        const apart = (pixel) => Math.hypot(pixel[0] - other[0], pixel[1] - other[1]) || 1;
        this.move(x / 2, y / 2);
        this.magnify(apart(to) / apart(from), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
      } else if (event.shiftKey || event.buttons > 1) this.move(x, y);
      else this.turn(x, y);
      moved();
    });
    for (const name of ["pointerup", "pointercancel"]) canvas.addEventListener(name, (event) => held.delete(event.pointerId));
    // A finger leaves as it lifts, and the name that it asked for must stay.
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || pointed(null));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.magnify(Math.exp(-ZOOM_A_PIXEL * event.deltaY * (event.deltaMode ? PIXELS_A_LINE : 1)), pixelOf(event));
      moved();
    }, { passive: false });
  }
}
