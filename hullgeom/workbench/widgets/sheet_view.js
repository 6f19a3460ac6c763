// A drawing with each curve in the colour of its role. Drag to pan, scroll to zoom, and click or Shift-drag to pick.

import { unpacked } from "packed_arrays";

// In pixels: how near a click must be, how much nearer an unused curve must be to win, and when a click is a drag.
const REACH = 8;
const UNUSED_YIELDS = 1.5;
const DRAGS = 4;
// A section has its x written on it from this size in pixels on, and a text is drawn from this height on.
const LABELLED_FROM = 170;
const LEGIBLE = 3;
const LABEL_PLACES = [0.3, 0.45, 0.6, 0.75];
const ZOOM_FOR_A_PIXEL = 0.0018;
const ABOVE_THE_LEGEND = 14;
const PICKED = "#e8590c";

function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let k = 0; k < points.length; k++) {
    box[k % 2] = Math.min(box[k % 2], points[k]);
    box[2 + (k % 2)] = Math.max(box[2 + (k % 2)], points[k]);
  }
  return box;
}

function distance(points, x, y) {
  let least = Infinity;
  for (let k = 0; k + 3 < points.length; k += 2) {
    const [dx, dy, px, py] = [
      points[k + 2] - points[k],
      points[k + 3] - points[k + 1],
      x - points[k],
      y - points[k + 1],
    ];
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    least = Math.min(least, Math.hypot(px - along * dx, py - along * dy));
  }
  return least;
}

class Sheet {
  constructor(element, onPick) {
    this.element = element;
    this.canvas = element.appendChild(document.createElement("canvas"));
    this.tip = element.appendChild(Object.assign(document.createElement("span"), { className: "sheet-tip" }));
    this.place = element.appendChild(Object.assign(document.createElement("span"), { className: "sheet-place" }));
    Object.assign(this, { onPick, curves: [], picked: [], hovered: null, pens: {}, hidden: [] });
    this.canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.press(event));
    this.canvas.addEventListener("pointermove", (event) => this.move(event));
    this.canvas.addEventListener("pointerup", (event) => this.release(event));
    this.canvas.addEventListener("pointerleave", () => this.hover(null));
    new ResizeObserver(() => this.redraw()).observe(element);
  }

  take(data) {
    const isAnother = data && String(data.origin) !== this.known;
    this.known = data ? String(data.origin) : this.known;
    this.data = data;
    this.hovered = null;
    this.curves = (data?.roles ?? []).map((role, number) => {
      const points = data.points.subarray(2 * (data.stops[number - 1] ?? 0), 2 * data.stops[number]);
      return { number, role, points, box: boxOf(points), positions: data.positions[number] };
    });
    if (isAnother) this.wanted = "Views";
    this.redraw();
  }

  // Frame the sheet, the curves that have a role, the sections, the misses or the picked curves.
  frame(what) {
    const isBent = ({ box }) => box[2] - box[0] > 1e-3 * (box[3] - box[1]);
    const boxes = {
      Views: this.curves.filter((curve) => curve.role !== "UNUSED").map((curve) => curve.box),
      "Body plan": this.curves.filter((curve) => curve.role === "STATION" && isBent(curve)).map((curve) => curve.box),
      Misses: Object.values(this.data.marks)
        .slice(1)
        .filter((points) => points.length)
        .map(boxOf),
      Picked: this.curves.filter((curve) => this.picked.includes(curve.number)).map((curve) => curve.box),
    }[what];
    const [left, low, right, high] = boxOf((boxes?.length ? boxes : this.curves.map((curve) => curve.box)).flat());
    const whole = boxOf(this.data.points);
    const least = Math.max(whole[2] - whole[0], whole[3] - whole[1]) * (what === "Misses" ? 0.05 : 1e-4);
    const { clientWidth: width, clientHeight: height } = this.element;
    this.scale = Math.min(
      (0.92 * width) / Math.max(right - left, least),
      (0.78 * height) / Math.max(high - low, least),
    );
    this.middle = [(left + right) / 2, (low + high) / 2 - ABOVE_THE_LEGEND / this.scale];
  }

  onScreen(x, y) {
    const { clientWidth: width, clientHeight: height } = this.element;
    return [width / 2 + (x - this.middle[0]) * this.scale, height / 2 - (y - this.middle[1]) * this.scale];
  }

  onSheet({ offsetX, offsetY }) {
    const { clientWidth: width, clientHeight: height } = this.element;
    return [this.middle[0] + (offsetX - width / 2) / this.scale, this.middle[1] - (offsetY - height / 2) / this.scale];
  }

  zoom(event) {
    event.preventDefault();
    if (!this.middle) return;
    const [at, factor] = [this.onSheet(event), Math.exp(-ZOOM_FOR_A_PIXEL * event.deltaY * (event.deltaMode ? 30 : 1))];
    this.scale *= factor;
    this.middle = this.middle.map((value, k) => at[k] + (value - at[k]) / factor);
    this.redraw();
  }

  press(event) {
    if (!this.middle || !this.data) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.pressed = { at: this.onSheet(event), x: event.offsetX, y: event.offsetY, isDrag: false };
  }

  move(event) {
    if (!this.middle || !this.data) return;
    const [pressed, at] = [this.pressed, this.onSheet(event)];
    const decimals = Math.max(0, Math.min(12, Math.ceil(Math.log10(this.scale))));
    this.place.textContent = at
      .map((value, k) => `${"xy"[k]} ${(value + this.data.origin[k]).toFixed(decimals)}`)
      .join(", ");
    if (!pressed) return this.hover(this.near(at)[0] ?? null, event);
    pressed.isDrag ||= Math.hypot(event.offsetX - pressed.x, event.offsetY - pressed.y) > DRAGS;
    if (!pressed.isDrag) return;
    if (event.shiftKey) this.band = boxOf([...pressed.at, ...at]);
    else this.middle = this.middle.map((value, k) => value + pressed.at[k] - at[k]);
    this.redraw();
  }

  release(event) {
    const { pressed, band } = this;
    this.pressed = this.band = null;
    if (!pressed || (pressed.isDrag && !band)) return;
    let [numbers, point] = [[], null];
    if (band) {
      const isInside = ({ box }) => box[0] >= band[0] && box[1] >= band[1] && box[2] <= band[2] && box[3] <= band[3];
      numbers = [
        ...new Set([
          ...this.picked,
          ...this.shown()
            .filter(isInside)
            .map((curve) => curve.number),
        ]),
      ];
    } else {
      const near = this.near(pressed.at);
      // Another click at the same place takes the next of the curves that lie there.
      const isAgain = this.clicked && Math.hypot(pressed.x - this.clicked.x, pressed.y - this.clicked.y) < DRAGS;
      const next = isAgain && !event.shiftKey ? near.findIndex((curve) => curve.number === this.picked[0]) + 1 : 0;
      const curve = near[next % near.length];
      const others = event.shiftKey ? this.picked.filter((number) => number !== curve?.number) : [];
      numbers = !curve || (event.shiftKey && this.picked.includes(curve.number)) ? others : [...others, curve.number];
      point = pressed.at.map((value, k) => value + this.data.origin[k]);
      this.clicked = pressed;
    }
    this.picked = numbers;
    this.onPick({ numbers, point });
    this.redraw();
  }

  shown() {
    return this.curves.filter((curve) => !this.hidden.includes(curve.role));
  }

  near([x, y]) {
    const reach = REACH / this.scale;
    return this.shown()
      .filter(({ box }) => x > box[0] - reach && x < box[2] + reach && y > box[1] - reach && y < box[3] + reach)
      .map((curve) => [
        distance(curve.points, x, y) * this.scale + (curve.role === "UNUSED" ? UNUSED_YIELDS : 0),
        curve,
      ])
      .filter(([pixels]) => pixels < REACH)
      .sort((one, other) => one[0] - other[0])
      .map(([, curve]) => curve);
  }

  hover(curve, event) {
    this.tip.textContent = curve ? `${this.pens[curve.role].name} ${curve.positions.join(", ")}` : "";
    if (curve) Object.assign(this.tip.style, { left: `${event.offsetX + 14}px`, top: `${event.offsetY + 14}px` });
    this.canvas.style.cursor = curve ? "pointer" : "";
    if (curve !== this.hovered) this.redraw();
    this.hovered = curve;
  }

  redraw() {
    this.frameAsked ??= requestAnimationFrame(() => {
      this.frameAsked = null;
      const { clientWidth: width, clientHeight: height } = this.element;
      Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      this.element.dataset.curves = this.curves.length;
      if (!this.data || !width) return;
      if (this.wanted) this.frame(this.wanted);
      this.wanted = null;
      const pen = this.canvas.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      Object.assign(pen, { lineJoin: "round", lineCap: "round", textAlign: "center", textBaseline: "middle" });
      this.draw(pen);
    });
  }

  draw(pen) {
    const [redrawn, ...misses] = Object.keys(this.data.marks).filter((name) => name in this.pens);
    this.dots(pen, redrawn);
    this.texts(pen);
    for (const [role, { colour, width }] of Object.entries(this.pens)) {
      this.stroke(
        pen,
        this.shown().filter((curve) => curve.role === role),
        colour,
        width,
      );
    }
    for (const name of misses) this.dots(pen, name);
    if (this.hovered) this.stroke(pen, [this.hovered], this.pens[this.hovered.role].colour, 2.5);
    this.stroke(pen, this.picked.map((number) => this.curves[number]).filter(Boolean), PICKED, 3);
    this.labels(pen);
    if (this.band) {
      const [[left, top], [right, bottom]] = [
        this.onScreen(this.band[0], this.band[3]),
        this.onScreen(this.band[2], this.band[1]),
      ];
      Object.assign(pen, { strokeStyle: PICKED, lineWidth: 1 }).strokeRect(left, top, right - left, bottom - top);
    }
  }

  stroke(pen, curves, strokeStyle, lineWidth) {
    const [[x, y], scale] = [this.onScreen(0, 0), this.scale];
    Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
    for (const { points } of curves) {
      pen.moveTo(x + points[0] * scale, y - points[1] * scale);
      for (let k = 2; k < points.length; k += 2) pen.lineTo(x + points[k] * scale, y - points[k + 1] * scale);
    }
    pen.stroke();
  }

  dots(pen, name) {
    if (!name || this.hidden.includes(name)) return;
    const [points, { colour, width }, [x, y]] = [this.data.marks[name], this.pens[name], this.onScreen(0, 0)];
    pen.fillStyle = colour;
    for (let k = 0; k < points.length; k += 2) {
      pen.fillRect(x + points[k] * this.scale - width / 2, y - points[k + 1] * this.scale - width / 2, width, width);
    }
  }

  texts(pen) {
    pen.fillStyle = "#8795a4";
    for (const [words, x, y, height, angle] of this.data.texts) {
      if (height * this.scale < LEGIBLE) continue;
      pen.save();
      pen.translate(...this.onScreen(x, y));
      pen.rotate(-angle);
      pen.font = `${1.2 * height * this.scale}px Roboto, sans-serif`;
      words.split("\n").forEach((line, row) => pen.fillText(line, 0, 1.6 * row * height * this.scale));
      pen.restore();
    }
  }

  labels(pen) {
    Object.assign(pen, {
      font: "500 11px Roboto, sans-serif",
      fillStyle: "#7a3b00",
      strokeStyle: "white",
      lineWidth: 4,
    });
    const taken = [];
    this.shown().forEach(({ role, points, box, positions }, rank) => {
      const size = Math.max(box[2] - box[0], box[3] - box[1]) * this.scale;
      if (role !== "STATION" || points.length < 6 || !positions.length || size < LABELLED_FROM) return;
      const at = 2 * Math.floor((LABEL_PLACES[rank % LABEL_PLACES.length] * points.length) / 2);
      const words = [...new Set([Math.min(...positions), Math.max(...positions)])].map((x) => +x.toFixed(2)).join("…");
      const [[x, y], width] = [this.onScreen(points[at], points[at + 1]), pen.measureText(words).width];
      if (taken.some((other) => Math.abs(other.x - x) < (other.width + width) / 2 + 3 && Math.abs(other.y - y) < 12))
        return;
      taken.push({ x, y, width });
      for (const write of ["strokeText", "fillText"]) pen[write](words, x, y);
    });
  }
}

export default {
  template: `<div class="sheet-view"></div>`,
  props: { address: String, pens: Object, picked: Array, hidden: Array },
  mounted() {
    this.sheet = new Sheet(this.$el, (pick) => this.$emit("pick", pick));
    const take = async (address) => {
      const data = address ? await unpacked(address) : null;
      if (address === this.address) this.sheet.take(data);
    };
    this.$watch("address", take, { immediate: true });
    for (const name of ["pens", "picked", "hidden"]) {
      this.$watch(name, (value) => Object.assign(this.sheet, { [name]: value }).redraw(), { immediate: true });
    }
  },
  methods: {
    look(what) {
      Object.assign(this.sheet, { wanted: what }).redraw();
    },
  },
};
