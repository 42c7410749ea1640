// Runs a WebAssembly program under Node, with its standard streams and nothing else.
const {WASI} = require('node:wasi');
const wasi = new WASI({version: 'preview1', returnOnExit: false});
const code = new WebAssembly.Module(require('node:fs').readFileSync(process.argv.at(-1)));
try {
  wasi.start(new WebAssembly.Instance(code, {wasi_snapshot_preview1: wasi.wasiImport}));
} catch (trap) {
  console.error(String(trap));
  process.exit(1);
}
