// The 3D view. The ship is turned into the water's frame, where the surface is z = 0.
"use strict";
(() => {
  const scene = JSON.parse(document.getElementById("ship-data").textContent);
  const [view, section, curve, cases, slider, reading, showHull, showSpaces] = [
    "view", "section", "curve", "case", "heel", "reading", "show-hull", "show-spaces",
  ].map((id) => document.getElementById(id));
  const PALETTE = ["#e8833a", "#3a9d7a", "#8e6bbf", "#d6b01e", "#c8556f", "#5a9bd4", "#8a8a3c", "#9a6b4f"];
  const [WATER, RED, GREEN] = ["#175cd3", "#b42318", "#067647"];
  // The length of the scene, in the camera's units.
  const LONG = 3.2;
  const groups = [...new Set(scene.spaces.map((space) => space.group))];
  const colourOf = (space) => PALETTE[groups.indexOf(space.group) % PALETTE.length];
  // Plotly reads tags in a label.
  const asText = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const triples = (flat) => Array.from({ length: flat.length / 3 }, (_, k) => flat.slice(3 * k, 3 * k + 3));
  for (const mesh of [scene.hull, ...scene.spaces]) {
    [mesh.points, mesh.faces] = [triples(mesh.points), triples(mesh.faces)];
  }
  const spanOf = (values) => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);
  const spans = [0, 1, 2].map((axis) => spanOf(scene.hull.points.map((point) => point[axis])));
  const [length, breadth, depth] = spans.map(([low, high]) => high - low);
  const middle = spans.map(([low, high]) => (low + high) / 2);
  const reach = 0.55 * Math.hypot(breadth, depth);

  function turner(heel, pitch, water) {
    const [sin, cos, rise, run] = [Math.sin(heel), Math.cos(heel), Math.sin(pitch), Math.cos(pitch)];
    return ([x, y, z]) => {
      const up = y * sin + z * cos;
      return [(x - middle[0]) * run + up * rise, (y - middle[1]) * cos - (z - middle[2]) * sin, up * run - x * rise - water];
    };
  }

  // The triangles below a level, and the segments in which it cuts the mesh.
  function cut(points, faces, level) {
    const [below, segments] = [[], []];
    for (const face of faces) {
      const [kept, ends] = [[], []];
      face.forEach((corner, k) => {
        const [a, b] = [points[corner], points[face[(k + 1) % 3]]];
        if (a[2] < level) kept.push(a);
        if (a[2] < level !== b[2] < level) {
          ends.push(a.map((value, axis) => value + ((b[axis] - value) * (level - a[2])) / (b[2] - a[2])));
          kept.push(ends.at(-1));
        }
      });
      for (let k = 2; k < kept.length; k++) below.push(kept[0], kept[k - 1], kept[k]);
      if (ends.length) segments.push(...ends, [null, null, null]);
    }
    return { below, segments };
  }

  const columns = (rows, keys) => Object.fromEntries([...keys].map((key, k) => [key, rows.map((row) => row[k])]));
  const solid = (points, faces, color, opacity, more) => ({
    type: "mesh3d", ...columns(points, "xyz"), ...columns(faces, "ijk"), color, opacity, hoverinfo: "skip",
    flatshading: true, lighting: { ambient: 0.65, diffuse: 0.5, specular: 0.05, facenormalsepsilon: 0 }, ...more,
  });
  const line = (name, points, color, width) => ({
    type: "scatter3d", mode: "lines", name, ...columns(points, "xyz"), line: { color, width }, hoverinfo: "skip",
  });
  // As an annotation, a point shows through the hull.
  const mark = (text, [x, y, z], color, ay) => ({
    text: `<b>${text}</b>`, x, y, z, ax: 0, ay, arrowhead: 6, arrowcolor: color, font: { color, size: 15 }, bgcolor: "white",
  });
  const QUIET = { displayModeBar: false, responsive: true };

  // Plotly is quick with few traces, so all that are drawn alike make one.
  function joined(parts, opacity) {
    const [points, faces, facecolor, text] = [[], [], [], []];
    for (const part of parts) {
      for (const face of part.faces) {
        faces.push(face.map((corner) => corner + points.length));
        facecolor.push(colourOf(part.space));
      }
      for (const point of part.points) {
        points.push(point);
        text.push(asText(part.space.name));
      }
    }
    return faces.length ? [solid(points, faces, null, opacity, { facecolor, text, hoverinfo: "text" })] : [];
  }

  function spaces(loaded, turn, k) {
    const all = scene.spaces.map((space) => ({ space, points: space.points.map(turn), faces: space.faces }));
    const surfaces = [];
    const liquids = loaded.liquids.map(({ space, levels }) => {
      if (!levels) return all[space];
      const { below, segments } = cut(all[space].points, all[space].faces, levels[k] - loaded.water[k]);
      surfaces.push(segments);
      return { space: all[space].space, points: below, faces: triples(below.map((_, corner) => corner)) };
    });
    return [...joined(liquids, 0.45), line("levels", surfaces.flat(), "#444", 2), ...joined(all, 0.07)];
  }

  function drawView(loaded, turn, k, hull, b, g) {
    const [half, height] = [0.53 * length, turn(middle)[2]];
    const sea = [[-half, -reach, 0], [half, -reach, 0], [half, reach, 0], [-half, reach, 0]];
    const axis = (centre, size) => ({ range: [centre - size, centre + size], visible: false, showspikes: false });
    return Plotly.react(view, [
      ...(showHull.checked ? [solid(hull, scene.hull.faces, "#8fa3b8", 0.22)] : []),
      ...(showSpaces.checked ? spaces(loaded, turn, k) : []),
      solid(sea, [[0, 1, 2], [0, 2, 3]], WATER, 0.1),
      line("waterline", cut(hull, scene.hull.faces, 0).segments, WATER, 5),
    ], {
      margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: "kept",
      scene: {
        xaxis: axis(0, half), yaxis: axis(0, reach), zaxis: axis(height, 1.5 * reach), camera, dragmode: "turntable",
        aspectmode: "manual", aspectratio: { x: LONG, y: (LONG * reach) / half, z: (1.5 * LONG * reach) / half },
        annotations: [mark("B", b, GREEN, 30), mark(loaded.centre, g, RED, -30)],
      },
    }, QUIET);
  }

  // The section through B, seen from aft.
  function drawSection(loaded, hull, b, g, height) {
    const { segments } = cut(hull.map(([x, y, z]) => [y, z, x]), scene.hull.faces, b[0]);
    const flat = (points, color, width, more) => ({
      ...columns(points, "xy"), mode: "lines", line: { color, width }, hoverinfo: "skip", ...more,
    });
    const named = (text, [, y, z], color, textposition) => flat([[y, z]], color, 0, {
      mode: "markers+text", text: [text], textposition, marker: { color, size: 8 }, textfont: { color, size: 15 },
    });
    Plotly.react(section, [
      flat([[reach, 0], [-reach, 0]], WATER, 2),
      flat(segments, "black", 1.5),
      flat([[b[1], b[2]], [b[1], g[2]]], GREEN, 1.5),
      flat([[g[1], g[2]], [b[1], g[2]]], RED, 4, { name: "lever" }),
      named("B", b, GREEN, "bottom center"),
      named(loaded.centre, g, RED, "top center"),
    ], {
      margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false,
      xaxis: { range: [reach, -reach], visible: false, fixedrange: true, constrain: "domain" },
      yaxis: { range: [height - reach, height + reach], visible: false, fixedrange: true, scaleanchor: "x", constrain: "domain" },
    }, QUIET);
  }

  function draw() {
    const [loaded, k] = [scene.cases[cases.value], scene.heels.indexOf(Number(slider.value))];
    const [heel, lever] = [scene.heels[k], loaded.centre === "G" ? "GZ" : "KN"];
    const turn = turner((heel * Math.PI) / 180, loaded.pitch[k], loaded.water[k]);
    const [hull, b, g] = [scene.hull.points.map(turn), turn(loaded.b[k]), turn(loaded.g[k])];
    drawSection(loaded, hull, b, g, turn(middle)[2]);
    Plotly.react(curve, [
      { x: scene.heels, y: loaded.gz, mode: "lines", line: { color: "black", width: 1.5 }, hoverinfo: "x+y" },
      { x: [heel], y: [loaded.gz[k]], mode: "markers", marker: { color: RED, size: 10 }, hoverinfo: "skip" },
    ], {
      margin: { l: 50, r: 10, t: 10, b: 40 }, showlegend: false,
      xaxis: { title: { text: "Heel to starboard (°)" }, fixedrange: true },
      yaxis: { title: { text: `${lever} (m)` }, fixedrange: true },
    }, QUIET);
    const fixed = (value, places) => (Number(value.toFixed(places)) + 0).toFixed(places);
    const at = (point) => `(${point.map((value) => fixed(value, 2)).join(", ")})`;
    reading.textContent = `Heel ${heel}°, ${lever} ${fixed(loaded.gz[k], 3)} m, trim ${fixed(loaded.trim[k], 2)} m. `
      + `B at ${at(loaded.b[k])}, ${loaded.centre} at ${at(loaded.g[k])}.`;
    return drawView(loaded, turn, k, hull, b, g);
  }

  // In a narrow window, the eye steps back.
  const back = Math.max(1, (2.7 * view.clientHeight) / view.clientWidth);
  const eyes = {
    quarter: { x: -0.9 * back, y: -2.05 * back, z: 0.75 * back },
    aft: { x: -LONG * (0.5 + (2.2 * reach) / length), y: 0, z: 0.05 },
    side: { x: 0, y: -1.8 * back, z: 0.05 },
  };
  let camera = { eye: { ...eyes.quarter } };
  let isDue = false;
  function soon() {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  }
  function choose() {
    slider.value = Math.round(scene.cases[cases.value].rest);
    return draw();
  }

  scene.cases.forEach((each, k) => cases.add(new Option(each.name, k)));
  showSpaces.parentElement.hidden = !scene.spaces.length;
  cases.addEventListener("change", choose);
  for (const control of [slider, showHull, showSpaces]) control.addEventListener("input", soon);
  for (const button of document.querySelectorAll("[data-eye]")) {
    button.addEventListener("click", () => {
      camera = { eye: { ...eyes[button.dataset.eye] }, center: { x: 0, y: 0, z: 0 }, up: { x: 0, y: 0, z: 1 } };
      Plotly.relayout(view, { "scene.camera": camera });
    });
  }
  choose().then(() => view.on("plotly_relayouting", (change) => (camera = change["scene.camera"] ?? camera)));
})();
