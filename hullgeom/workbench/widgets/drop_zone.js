// Takes the files and the folders that are dropped anywhere on the page, or chosen in the dialogue, and uploads them.

// What the system keeps in a folder for itself, such as .DS_Store and the icon of macOS.
const HIDDEN = /^\.|\r$/;

async function filesIn(entry, found, most) {
  if (found.length > most || HIDDEN.test(entry.name)) return;
  if (entry.isFile) return found.push([entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]);
  const reader = entry.createReader();
  for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length;) {
    for (const child of batch) await filesIn(child, found, most);
  }
}

function put(address, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("PUT", address);
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onload = () => (request.status < 300 ? resolve() : reject(new Error(request.responseText)));
    request.onerror = () =>
      reject(new Error(`${file.name} could not be uploaded. Check that it can be read, and drop it again.`));
    request.send(file);
  });
}

export default {
  template: `
    <div>
      <input ref="input" id="file-input" type="file" multiple hidden @change="chosen" />
      <div v-if="isOver || share !== null" class="drop-veil">
        <div>{{ share === null ? "Drop to open" : "Uploading, " + Math.round(100 * share) + " %" }}</div>
      </div>
    </div>`,
  props: { uploads: String, mostBytes: Number, mostFiles: Number, tooMuch: String },
  data: () => ({ isOver: false, share: null, purpose: "" }),
  mounted() {
    window.addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      this.isOver = true;
    });
    window.addEventListener("dragleave", (event) => (this.isOver &&= event.relatedTarget !== null));
    window.addEventListener("drop", this.dropped);
  },
  methods: {
    choose(purpose) {
      this.purpose = purpose;
      this.$refs.input.click();
    },
    chosen() {
      const [files, purpose] = [[...this.$refs.input.files], this.purpose];
      this.$refs.input.value = this.purpose = "";
      this.upload(async () => files.map((file) => [file.name, file]), purpose);
    },
    dropped(event) {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      this.isOver = false;
      const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
      const taken = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
      this.upload(async () => {
        const found = [];
        for (const [entry, file] of taken) {
          if (entry?.isDirectory) await filesIn(entry, found, this.mostFiles);
          else found.push([file.name, file]);
        }
        return found;
      }, "");
    },
    async upload(gather, purpose) {
      const drop = [...crypto.getRandomValues(new Uint32Array(4))]
        .map((word) => word.toString(16).padStart(8, "0"))
        .join("");
      try {
        const files = await gather();
        const total = files.reduce((sum, [, file]) => sum + file.size, 0);
        if (files.length > this.mostFiles || total > this.mostBytes) throw new Error(this.tooMuch);
        let sent = 0;
        for (const [name, file] of files) {
          const address = `${this.uploads}${drop}?name=${encodeURIComponent(name)}`;
          await put(address, file, (bytes) => (this.share = (sent + bytes) / (total || 1)));
          sent += file.size;
        }
        this.$emit("arrived", { drop, purpose });
      } catch (error) {
        this.$emit("refused", error.message);
      } finally {
        this.share = null;
      }
    },
  },
};
