// A row for each tank. These are plain inputs, since hundreds of Quasar's would slow every change of the page.

export default {
  template: `
    <div>
      <div class="tank heads"><span></span><span></span><span>%</span><span>t/m³</span><span>Mass, t</span></div>
      <template v-for="(row, k) in rows" :key="row.name">
        <div v-if="row.group !== rows[k - 1]?.group" class="key group">
          <div class="swatch" :style="{ background: row.colour }"></div>{{ row.group }}
        </div>
        <div class="tank">
          <span class="name" :title="row.name">{{ row.name }}</span>
          <input type="range" min="0" max="100" :aria-label="row.name + ' fill slider'" :value="shown(row, 'percent')"
            @input="hold(row, 'percent', $event); send('move', row, 'percent')" @change="send('set', row, 'percent')" />
          <input v-for="(label, key) in { percent: 'fill', density: 'density' }" :aria-label="row.name + ' ' + label"
            :value="shown(row, key)" @input="hold(row, key, $event)" @change="send('set', row, key)" />
          <span class="mass">{{ row.mass }}</span>
        </div>
      </template>
    </div>`,
  props: { rows: Array },
  // What the user is dragging or typing stays in its field until the answer to it has come.
  data: () => ({ held: new Map() }),
  methods: {
    shown(row, key) {
      return this.held.get(key + row.name) ?? row[key];
    },
    hold(row, key, event) {
      this.held.set(key + row.name, event.target.value);
    },
    send(event, row, key) {
      this.$emit(event, { tank: row.name, key, text: this.shown(row, key) });
    },
    release(tank, key, text) {
      if (this.held.get(key + tank) === text) this.held.delete(key + tank);
    },
  },
};
