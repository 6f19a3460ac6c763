// The 3D view. It draws only when something has changed. The sea stays level, and the ship turns about its middle.

import { OrbitControls, THREE } from "nicegui-scene";
import * as meshes from "hull_meshes";
import { unpacked } from "packed_arrays";

// From where each view looks: x forward, y to port, z up.
const EYES = { "3D": [0.62, -1, 0.42], Side: [0, -1, 0], Top: [0, -1e-4, 1], Bow: [1, 0, 0], Stern: [-1, 0, 0] };
const LINE_COLOURS = { Sections: "#10263b", Waterlines: "#1b5fb4", Buttocks: "#1c7c3c" };
const MARK = "#e8590c";
const EDGES = "#34495e";
// The room round what is framed, and the least that is shown round a point, as shares of the hull's size.
const MARGIN = 1.16;
const AROUND_A_POINT = 0.12;
const GHOST = 0.28;

const vector = (point) => new THREE.Vector3(...point);
const cornersOf = ({ min, max }) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((k) => vector(["x", "y", "z"].map((axis, bit) => ((k >> bit) & 1 ? max : min)[axis])));

class Stage {
  constructor(element) {
    this.element = element;
    this.renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
    this.tags = Object.assign(document.createElement("div"), { className: "tags" });
    element.append(this.renderer.domElement, this.tags);
    this.scene = new THREE.Scene();
    this.ship = new THREE.Group();
    this.groups = Object.fromEntries(["body", "curvature", "spaces", "place"].map((name) => [name, new THREE.Group()]));
    this.sea = new THREE.Group();
    this.scene.add(this.ship.add(...Object.values(this.groups)), this.sea);
    this.camera = new THREE.OrthographicCamera();
    this.camera.up.set(0, 0, 1);
    this.camera.position.set(...EYES["3D"]);
    this.controls = Object.assign(new OrbitControls(this.camera, this.renderer.domElement), { zoomToCursor: true });
    this.controls.addEventListener("change", () => this.redraw());
    this.spaces = new Map();
    this.state = {};
    new ResizeObserver(() => this.resize()).observe(element);
  }

  body(data) {
    meshes.empty(this.groups.body);
    meshes.empty(this.sea);
    const before = this.size;
    this.data = data;
    this.painted = null;
    if (!data) return;
    this.box = new THREE.Box3(...data.bounds.map(vector));
    this.middle = this.box.getCenter(new THREE.Vector3());
    const extent = this.box.getSize(new THREE.Vector3());
    this.size = extent.length();
    this.shell = meshes.shell(meshes.cornersOf(data), data.normals);
    this.lines = Object.entries(data.lines).map(([name, points]) => [name, meshes.lines(points, LINE_COLOURS[name])]);
    this.dots = new THREE.Group().add(
      ...Object.entries(data.dots).map(([colour, points]) => meshes.dots(points, colour)),
    );
    this.groups.body.add(this.shell, this.dots, ...this.lines.map(([, line]) => line), this.axes());
    const around = Math.max(extent.y, extent.z);
    this.sea.add(meshes.seaOf(extent.x + 0.6 * around, 2.2 * around));
    this.apply();
    if (!this.framed || Math.abs(this.size / before - 1) > 0.02) this.frame([this.box], EYES["3D"]);
  }

  // The baseline on the centreplane, which shows where the origin is and which way is forward.
  axes() {
    const [aft, fore, tick] = [this.box.min.x - 0.02 * this.size, this.box.max.x + 0.05 * this.size, 0.02 * this.size];
    const points = [aft, 0, 0, fore, 0, 0];
    this.signs = [{ text: "Forward", at: [fore, 0, 0], kind: "axis" }];
    this.data.perpendiculars.forEach((x, k) => {
      points.push(x, 0, -tick, x, 0, this.box.max.z + tick);
      this.signs.push({ text: ["AP", "FP"][k], at: [x, 0, this.box.max.z + 1.6 * tick], kind: "axis" });
    });
    return meshes.lines(new Float32Array(points), "#7d8fa1");
  }

  curvature(data) {
    meshes.empty(this.groups.curvature);
    if (!data) return;
    const mesh = meshes.shell(data.corners, data.normals);
    meshes.paint(mesh, (face) => [0, 1, 2].map((k) => data.colours[3 * face + k] / 255));
    this.groups.curvature.add(mesh);
  }

  rooms(data) {
    meshes.empty(this.groups.spaces);
    this.spaces = new Map((data?.spaces ?? []).map((s) => [s.name, meshes.space(s)]));
    for (const { liquid, edges } of this.spaces.values()) this.groups.spaces.add(liquid, edges);
  }

  place(data) {
    meshes.empty(this.groups.place);
    if (this.marked && !data && this.data) this.frame([this.box], EYES["3D"]);
    this.marked = data;
    if (!data || !this.data) return;
    this.groups.place.add(meshes.dots(data.dots, MARK), meshes.lines(data.lines, MARK, { depthTest: false }));
    const box = new THREE.Box3().setFromArray([...data.points.flat()]);
    for (const points of [data.dots, data.lines]) box.union(new THREE.Box3().setFromArray(points));
    const corners = this.shell.geometry.getAttribute("position");
    const facing = new THREE.Vector3();
    for (let k = 0; data.faces.length && k < corners.count; k++) {
      if (data.faces.includes(this.data.origins[Math.floor(k / 3)]))
        box.expandByPoint(facing.fromBufferAttribute(corners, k));
    }
    for (const name of data.spaces) if (this.spaces.has(name)) box.union(this.spaces.get(name).box);
    if (box.isEmpty()) return this.frame([this.box], EYES["3D"]);
    // The eye goes to the side, the end and the height that the place is at.
    const off = box.getCenter(new THREE.Vector3()).sub(this.middle).divide(this.box.getSize(facing));
    const eye = [off.x < -0.1 ? -0.8 : 0.8, off.y > 0.1 ? 1 : -1, off.z < -0.25 ? -0.4 : 0.45];
    this.frame([box.expandByScalar(AROUND_A_POINT * this.size * 0.5)], eye);
  }

  apply() {
    this.redraw();
    if (!this.data) return;
    const { shown = [], sea = null, liquids = null } = this.state;
    const marked = this.marked ?? { faces: [], spaces: [] };
    this.ship.rotation.set(sea?.heel ?? 0, sea?.pitch ?? 0, 0, "YXZ");
    this.ship.position.copy(this.middle).applyEuler(this.ship.rotation).negate();
    this.ship.updateMatrixWorld(true);
    const inTheWorld = (height) => height + this.ship.position.z;
    this.sea.visible = sea !== null;
    this.sea.position.z = sea ? inTheWorld(sea.height) : 0;

    const painting = JSON.stringify([shown.includes("Repairs"), marked.faces]);
    if (painting !== this.painted) meshes.paintOrigins(this.shell, this.data, ...JSON.parse((this.painted = painting)));
    const isGhost = liquids !== null || marked.spaces.length > 0;
    meshes.setOpacity(this.shell, isGhost ? GHOST : 1);
    this.shell.material.uniforms.sea.value = sea ? this.sea.position.z : -meshes.NO_LEVEL;
    this.groups.curvature.visible = shown.includes("Curvature") && this.groups.curvature.children.length > 0;
    this.shell.visible = !this.groups.curvature.visible;
    this.dots.visible = shown.includes("Repairs");
    for (const [name, line] of this.lines) line.visible = shown.includes(name);

    this.groups.spaces.visible = isGhost;
    const filled = new Map((liquids ?? marked.spaces.map((name) => ({ name, colour: MARK }))).map((l) => [l.name, l]));
    // The other liquids must not hide a damage.
    const isDamaged = [...filled.values()].some((held) => held.is_open);
    for (const [name, { liquid, edges }] of this.spaces) {
      const { colour, level = null, is_open: isOpen = false } = filled.get(name) ?? {};
      edges.material.color.set(isOpen ? colour : EDGES);
      edges.material.opacity = isOpen ? 1 : GHOST;
      liquid.visible = colour !== undefined;
      if (!liquid.visible) continue;
      meshes.setOpacity(liquid, isDamaged && !isOpen ? GHOST : 1);
      liquid.material.side = liquid.material.transparent ? THREE.FrontSide : THREE.DoubleSide;
      liquid.material.uniforms.tint.value.set(...meshes.rgb(colour));
      liquid.material.uniforms.level.value = level === null ? meshes.NO_LEVEL : inTheWorld(level);
    }
  }

  // Look at some boxes of the ship, from a direction or else from the present one.
  frame(boxes, eye) {
    const direction = eye ? vector(eye) : this.camera.position.clone().sub(this.controls.target);
    this.framed = boxes.flatMap(cornersOf).map((corner) => this.ship.localToWorld(corner));
    new THREE.Box3().setFromPoints(this.framed).getCenter(this.controls.target);
    this.camera.position.copy(this.controls.target).addScaledVector(direction.normalize(), 3 * this.size);
    Object.assign(this.camera, { zoom: 1, near: -3 * this.size, far: 9 * this.size });
    this.controls.update();
    this.camera.updateMatrixWorld();
    const seen = this.framed.map((corner) => corner.clone().applyMatrix4(this.camera.matrixWorldInverse));
    this.reach = ["x", "y"].map((axis) => MARGIN * Math.max(...seen.map((corner) => Math.abs(corner[axis]))));
    this.resize();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height || !this.reach) return;
    this.renderer.setPixelRatio(window.devicePixelRatio);
    this.renderer.setSize(width, height);
    const top = Math.max(this.reach[1], (this.reach[0] * height) / width);
    Object.assign(this.camera, { top, bottom: -top, right: (top * width) / height, left: (-top * width) / height });
    this.camera.updateProjectionMatrix();
    this.redraw();
  }

  redraw() {
    this.frameAsked ??= requestAnimationFrame(() => {
      this.frameAsked = null;
      this.renderer.render(this.scene, this.camera);
      const rings = (this.marked?.points ?? []).map((at) => ({ text: "", at, kind: "ring" }));
      this.tags.replaceChildren(
        ...(this.data ? [...this.signs, ...rings, ...(this.state.tags ?? [])] : []).map((tag) => this.tag(tag)),
      );
      this.element.dataset.triangles = this.data ? this.data.origins.length : 0;
    });
  }

  tag({ text, at, kind }) {
    const seen = this.ship.localToWorld(vector(at)).project(this.camera);
    const tag = Object.assign(document.createElement("span"), { textContent: text, className: `tag ${kind}` });
    Object.assign(tag.style, { left: `${50 + 50 * seen.x}%`, top: `${50 - 50 * seen.y}%` });
    return tag;
  }
}

export default {
  template: `<div class="hull-view"></div>`,
  props: { body: String, curvature: String, rooms: String, place: String, state: Object },
  mounted() {
    try {
      this.stage = new Stage(this.$el);
    } catch {
      this.$el.textContent = "This browser has no WebGL, so the hull cannot be shown. Everything else works.";
      return;
    }
    // The parts are taken in turn, since a place is framed on the body and the spaces that came before it.
    let turn = Promise.resolve();
    for (const part of ["body", "curvature", "rooms", "place"]) {
      const take = async (address) => {
        const data = address ? await unpacked(address) : null;
        if (address !== this[part]) return;
        this.stage[part](data);
        this.stage.apply();
      };
      this.$watch(part, (address) => (turn = turn.then(() => take(address)).catch(console.error)), { immediate: true });
    }
    const follow = (state) => Object.assign(this.stage, { state: state ?? {} }).apply();
    this.$watch("state", follow, { immediate: true });
  },
  methods: {
    look(name) {
      if (this.stage?.data) this.stage.frame([this.stage.box], EYES[name]);
    },
  },
};
