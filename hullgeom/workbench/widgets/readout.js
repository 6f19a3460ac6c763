// A table of figures. Vue sets each cell as text.

export default {
  template: `
    <table class="readout" :aria-label="name">
      <thead v-if="heads.length"><tr><th v-for="head in heads">{{ head }}</th></tr></thead>
      <tbody>
        <tr v-for="(row, k) in rows" :class="kinds?.[k]" :title="tips?.[k]"><td v-for="cell in row">{{ cell }}</td></tr>
      </tbody>
    </table>`,
  props: { name: String, heads: Array, rows: Array, kinds: Array, tips: Array },
};
